using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>
/// The caller's triangles one by one, at about unit size. Stitching a large scan takes longer than healing it, so only
/// a part is stitched.
/// </summary>
internal sealed class TriangleSoup
{
    /// <summary>As far as <see cref="UvMap"/> lets UVs reach.</summary>
    private const float MostUv = 1e4f;

    private readonly Vector3[] points;
    private readonly Raster triangles, uvs;
    private readonly Raster? normals;

    public TriangleSoup(Run run)
    {
        run.Workers.Progress.Begin("Reading the mesh", 0, 0.05f);
        (triangles, uvs) = (run.Get(MeshOptions.Triangles), run.Get(MeshOptions.Uvs));
        (points, normals) = (InputMesh.Vectors(run.Get(MeshOptions.Positions)), run.Find(BakeOptions.CornerNormals));
        if (!IsSound(run))
        {
            // Each fault has its refusal where the whole mesh is read.
            run.Get(TangentFrames.Given);
            run.Get(InputMesh.Given).Triangles(run, SurfaceOptions.RedoFaces);
            run.Get(InputMesh.Given).Triangles(run, Heal.SourceFaces);
        }

        uvs = uvs.Type == ElementType.Float32
            ? uvs
            : Raster.From<float>(uvs.ToFloats(), uvs.Shape with { Type = ElementType.Float32 });
        var (centre, unit) = InputMesh.Bounds(points, triangles.All<int>());
        run.Workers.ForEach(points.Length, vertex => points[vertex] = InputMesh.ToUnits(points[vertex], centre, unit));
    }

    public int Count => triangles.Height;

    public Triangle this[int triangle] =>
        triangles.Row<int>(triangle) is [var a, var b, var c] ? new(points[a], points[b], points[c]) : default;

    public FlatTriangle UvsOf(int triangle)
    {
        static Vector2 Held(Vector2 uv) => Vector2.ClampNative(uv, new(-MostUv), new(MostUv));
        Span<Vector2> row = uvs.Row<Vector2>(triangle);
        return new(Held(row[0]), Held(row[1]), Held(row[2]));
    }

    /// <summary>A run that sees some of the triangles as the whole mesh, numbered in the order given.</summary>
    public Run Part(Run whole, int[] chosen)
    {
        int[] corners = RowsOf(triangles, chosen).All<int>().ToArray();
        int[] used = [.. corners.Distinct()], numbers = EditableMesh.Inverse(used, points.Length);
        var settings = new Settings(Surface.Method);
        settings.SetArray(MeshOptions.Positions.Key, Raster.From<Vector3>(
            Array.ConvertAll(used, vertex => points[vertex]), new(3, used.Length, 1, ElementType.Float32)));
        settings.SetArray(MeshOptions.Triangles.Key, Raster.From<int>(
            Array.ConvertAll(corners, vertex => numbers[vertex]), triangles.Shape with { Height = chosen.Length }));
        settings.SetArray(MeshOptions.Uvs.Key, RowsOf(uvs, chosen));
        if (normals is not null)
        {
            settings.SetArray(BakeOptions.CornerNormals.Key, RowsOf(normals, chosen));
        }

        return new Run(settings, whole.Workers, whole.Outputs);
    }

    private static Raster RowsOf(Raster table, int[] rows)
    {
        var part = new Raster(table.Shape with { Height = rows.Length });
        for (int row = 0; row < rows.Length; row++)
        {
            table.Row<byte>(rows[row]).CopyTo(part.Row<byte>(row));
        }

        return part;
    }

    private bool IsSound(Run run)
    {
        static bool IsWithin(Raster? indices, int count) =>
            indices is null || !indices.All<int>().ContainsAnyExceptInRange(0, count - 1);
        return Count > 0 && points.Length > 0 && uvs.Height == Count && (normals?.Height ?? Count) == Count
            && IsWithin(triangles, points.Length) && IsWithin(run.Get(SurfaceOptions.RedoFaces), Count)
            && IsWithin(run.Find(Heal.SourceFaces), Count);
    }
}
