using System.Runtime.InteropServices;

namespace Texgraft.Geometry;

/// <summary>
/// The caller's mesh, checked and stitched into a manifold. It is moved and scaled to about unit size, so that any
/// unit of length works alike. The caller's arrays never change.
/// </summary>
public sealed class InputMesh
{
    public static readonly Stage<InputMesh> Given = new(static run =>
    {
        run.Workers.Progress.Begin("Reading the mesh", 0, 0.05f);
        var input = new InputMesh(run.Get(MeshOptions.Positions), run.Get(MeshOptions.Triangles), run.Workers);
        input.Describe(run.Report);
        return input;
    });

    private readonly Vector3 centre;
    private readonly int[] vertices, callerCorners;
    private readonly int cutEdges, openEdges;

    public InputMesh(Raster positions, Raster triangles, Workers workers)
    {
        (VertexCount, TriangleCount) = (positions.Height, triangles.Height);
        vertices = CheckedIndices(triangles, VertexCount);
        Vector3[] points = Vectors(positions);
        (centre, Unit) = Bounds(points, vertices);
        workers.Progress.ThrowIfCancelled();
        points = Array.ConvertAll(points, ToUnits);
        (Mesh, callerCorners, cutEdges, openEdges) = VertexWelder.Stitch(points, vertices, workers.Progress);
        workers.Progress.ThrowIfCancelled();
        Area = (float)Enumerable.Range(0, Mesh.FaceCount).Sum(face => (double)Mesh[face].Area);
        if (Area < 1e-10f)
        {
            throw new RefusalException("The mesh has no area: every face is a line or a point. Give it real faces.");
        }
    }

    public Mesh Mesh { get; }

    /// <summary>The caller's length that is 1 here.</summary>
    public double Unit { get; }

    public float Area { get; }

    /// <summary>The caller's counts, which its other arrays must agree with.</summary>
    public int VertexCount { get; }

    public int TriangleCount { get; }

    /// <summary>The caller's corner, 3 x triangle + k, that a corner of <see cref="Mesh"/> is.</summary>
    public int CallerCorner(int corner) => callerCorners[corner];

    public int CallerTriangle(int face) => HalfEdge.Face(callerCorners[3 * face]);

    public int CallerVertex(int corner) => vertices[callerCorners[corner]];

    public Vector3 ToUnits(Vector3 point) => ToUnits(point, centre, Unit);

    public static Vector3 ToUnits(Vector3 point, Vector3 centre, double unit) => new(
        (float)(((double)point.X - centre.X) / unit),
        (float)(((double)point.Y - centre.Y) / unit),
        (float)(((double)point.Z - centre.Z) / unit));

    public double[] ToCaller(Vector3 point) =>
        [point.X * Unit + centre.X, point.Y * Unit + centre.Y, point.Z * Unit + centre.Z];

    /// <summary>The rows of a table of points, or null if it was not given.</summary>
    public Vector3[]? Points(Run run, ArrayOption option) => run.Find(option) is { } table
        ? Array.ConvertAll(Vectors(table), point => Vector3.Clamp(ToUnits(point), new(-1e6f), new(1e6f)))
        : null;

    /// <summary>A table that has a row for each vertex, or null if it was not given.</summary>
    public Raster? PerVertex(Run run, ArrayOption option) => run.Find(option) switch
    {
        { } table when table.Height != VertexCount => throw new RefusalException(
            $"'{option.Key}' has {table.Height} rows, but the mesh has {VertexCount} vertices. Give one for each."),
        var table => table,
    };

    /// <summary>A list of the caller's triangles, or null if it was not given.</summary>
    public int[]? Triangles(Run run, ArrayOption option)
    {
        int[]? listed = run.Find(option)?.All<int>().ToArray();
        int wrong = listed is null ? -1 : Array.FindIndex(listed, triangle => (uint)triangle >= (uint)TriangleCount);
        return wrong < 0 ? listed : throw new RefusalException(
            $"'{option.Key}' names triangle {listed![wrong]}, but they are numbered 0 to {TriangleCount - 1}.");
    }

    public static Vector3[] Vectors(Raster table) => MemoryMarshal.Cast<float, Vector3>(table.ToFloats()).ToArray();

    private static int[] CheckedIndices(Raster triangles, int vertexCount)
    {
        if (triangles.Height == 0)
        {
            throw new RefusalException("The mesh has no faces, so there is nothing to texture.");
        }

        int[] indices = triangles.All<int>().ToArray();
        int wrong = Array.FindIndex(indices, index => (uint)index >= (uint)vertexCount);
        return wrong < 0 ? indices : throw new RefusalException(
            $"Triangle {wrong / 3} of 'triangles' names vertex {indices[wrong]}, "
            + $"but 'positions' has {vertexCount} rows.");
    }

    public static (Vector3 Centre, double Unit) Bounds(Vector3[] points, ReadOnlySpan<int> used)
    {
        Vector3 low = new(float.MaxValue), high = new(float.MinValue);
        foreach (int vertex in used)
        {
            (low, high) = (Vector3.MinNative(low, points[vertex]), Vector3.MaxNative(high, points[vertex]));
        }

        double extent = Math.Max((double)high.X - low.X, Math.Max((double)high.Y - low.Y, (double)high.Z - low.Z));
        return (low / 2 + high / 2, extent > 0 ? extent : 1);
    }

    private void Describe(Report report)
    {
        int empty = TriangleCount - Enumerable.Range(0, Mesh.FaceCount).Count(face => Mesh[face].Area > 0);
        report.Set("empty_faces", empty);
        report.Set("cut_edges", cutEdges);
        if (empty > 0)
        {
            report.Warn($"{empty} of {TriangleCount} triangles have no area and take no texture.");
        }

        if (openEdges > 0)
        {
            report.Warn($"{openEdges} edges join more than two faces or twist the surface. A seam may show there.");
        }
    }
}
