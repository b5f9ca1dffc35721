using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// The tangents that renderers read a normal map with, after Mikkelsen, "Simulation of Wrinkled Surfaces Revisited"
/// (MikkTSpace). A face's own direction of u is averaged with those of its smooth neighbours at each corner, and
/// interpolated in between. Where the UVs bend, that is far from the face's own.
/// </summary>
internal sealed class TangentFrames
{
    /// <summary>
    /// The cosine of 40 degrees. Without given normals, a vertex is sharp if a face leans further than that from its
    /// mean normal, as at the edges of a box, which lean 45.
    /// </summary>
    private const float Sharp = 0.766f;

    public static readonly Stage<TangentFrames> Given = new(static run => new(
        run.Get(InputMesh.Given), run.Get(UvMap.Given), run.Find(BakeOptions.CornerNormals), run.Workers));

    private readonly InputMesh input;
    private readonly UvMap uvs;
    private readonly Vector3[] normals, tangents;

    private TangentFrames(InputMesh input, UvMap uvs, Raster? given, Workers workers)
    {
        if (given is not null && given.Height != input.TriangleCount)
        {
            throw new RefusalException(
                $"'corner_normals' has {given.Height} rows, but the mesh has {input.TriangleCount} triangles. "
                + "Give 3 x 3 for each.");
        }

        (this.input, this.uvs) = (input, uvs);
        int[] corners = input.Mesh.Corners;
        (normals, tangents) = (new Vector3[corners.Length], new Vector3[corners.Length]);
        Vector3[]? table = given is null ? null : InputMesh.Vectors(given);
        var fans = new Groups(input.Mesh.Positions.Length, corners);
        workers.ForEach(input.Mesh.Positions.Length, vertex =>
        {
            if (table is null)
            {
                ForEachRun(fans[vertex], input.CallerVertex, GuessNormals);
            }

            foreach (int corner in table is null ? [] : fans[vertex])
            {
                normals[corner] = Outwards(table![input.CallerCorner(corner)], corner);
            }

            ForEachRun(fans[vertex], Sharing, ShareTangent);
        });
    }

    /// <summary>The frames over a face of the input mesh.</summary>
    public FaceFrames Of(int face)
    {
        int first = 3 * face;
        Triangle Corners(Vector3[] vectors) => new(vectors[first], vectors[first + 1], vectors[first + 2]);
        Vector3 u = AlongU(first), normal = FaceNormal(first);
        Vector3 v = Vector3.Cross(normal, u) * MathF.Sign(uvs[face].Area);
        return new(u, v, normal, Corners(normals), Corners(tangents));
    }

    /// <summary>Sorts the corners round a vertex, and hands on each run of those with equal keys.</summary>
    private static void ForEachRun<TKey>(Span<int> corners, Func<int, TKey> keyOf, Action<Span<int>> action)
        where TKey : IComparable<TKey>
    {
        corners.Sort((a, b) => keyOf(a).CompareTo(keyOf(b)) is not 0 and var order ? order : a - b);
        for (int start = 0, end = 1; start < corners.Length; end++)
        {
            if (end == corners.Length || keyOf(corners[end]).CompareTo(keyOf(corners[start])) != 0)
            {
                action(corners[start..end]);
                start = end;
            }
        }
    }

    private static Vector3 Unit(Vector3 vector) =>
        vector.LengthSquared() is > 1e-36f and < float.MaxValue ? Vector3.Normalize(vector) : Vector3.Zero;

    private static Vector3 Across(Vector3 vector, Vector3 normal) =>
        Unit(vector - normal * Vector3.Dot(vector, normal));

    private Vector3 FaceNormal(int corner) => Unit(input.Mesh[corner / 3].AreaVector);

    /// <summary>The welder may have turned a face over. A normal that lies flat in its face tells nothing.</summary>
    private Vector3 Outwards(Vector3 normal, int corner)
    {
        float lean = Vector3.Dot(Unit(normal), FaceNormal(corner));
        return MathF.Abs(lean) < 1e-3f ? FaceNormal(corner) : Unit(normal) * MathF.Sign(lean);
    }

    /// <summary>Corners share a tangent if they have the same UV and normal, and are mirrored alike.</summary>
    private (float, float, bool, float, float, float) Sharing(int corner)
    {
        (FlatTriangle face, Vector3 normal) = (uvs[corner / 3], normals[corner]);
        return (face[corner % 3].X, face[corner % 3].Y, face.Area > 0, normal.X, normal.Y, normal.Z);
    }

    private void GuessNormals(Span<int> corners)
    {
        Vector3 sum = Vector3.Zero;
        foreach (int corner in corners)
        {
            sum += FaceNormal(corner) * Angle(corner, FaceNormal(corner));
        }

        bool isSharp = false;
        foreach (int corner in corners)
        {
            isSharp |= FaceNormal(corner) != Vector3.Zero && Vector3.Dot(FaceNormal(corner), Unit(sum)) < Sharp;
        }

        foreach (int corner in corners)
        {
            normals[corner] = isSharp ? FaceNormal(corner) : Unit(sum);
        }
    }

    private void ShareTangent(Span<int> corners)
    {
        Vector3 normal = normals[corners[0]], sum = Vector3.Zero;
        foreach (int corner in corners)
        {
            sum += Across(AlongU(corner), normal) * Angle(corner, normal);
        }

        foreach (int corner in corners)
        {
            tangents[corner] = Unit(sum);
        }
    }

    /// <summary>The direction in which u grows on a corner's face, or zero if its UVs have no area.</summary>
    private Vector3 AlongU(int corner)
    {
        (Triangle face, FlatTriangle uv) = (input.Mesh[corner / 3], uvs[corner / 3]);
        Vector3 along = (face.B - face.A) * (uv.C.Y - uv.A.Y) - (face.C - face.A) * (uv.B.Y - uv.A.Y);
        return Unit(along) * MathF.Sign(uv.Area);
    }

    /// <summary>The angle at a corner, as seen along a normal.</summary>
    private float Angle(int corner, Vector3 normal)
    {
        Vector3 Position(int at) => input.Mesh.Positions[input.Mesh.Corners[at]];
        Vector3 first = Across(Position(HalfEdge.Next(corner)) - Position(corner), normal);
        Vector3 second = Across(Position(HalfEdge.Previous(corner)) - Position(corner), normal);
        return MathF.Acos(Math.Clamp(Vector3.Dot(first, second), -1, 1));
    }
}
