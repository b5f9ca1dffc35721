namespace Texgraft.Geometry;

/// <summary>The loose parts of the input, as the faces of a working mesh see them.</summary>
internal sealed class Shells
{
    /// <summary>
    /// How open a solid may be: the area of its holes over its own. A tube, or a box without a bottom, has an inside; a
    /// leaf or a meadow has none.
    /// </summary>
    private const float MostOpen = 0.45f;

    /// <summary>
    /// The least volume of a solid, over that of a cube whose face has its area. Cards back to back have none.
    /// </summary>
    private const float LeastVolume = 1e-4f;

    /// <summary>A crowd of tiny parts would take quadratic time, so no more faces than this count as near.</summary>
    private const int MostNear = 256;

    private readonly FramedMesh mesh;
    private readonly int[] shells;
    private readonly bool[] solids;
    private readonly PointIndex index;

    /// <param name="parts">The part of each face of the input.</param>
    public Shells(WorkingMesh working, int[] parts, Progress progress)
    {
        int count = parts.Max() + 1;
        var faces = new Groups(count, parts);
        mesh = working.Mesh;
        solids = [.. Enumerable.Range(0, count).Select(part => Encloses(working.Input.Mesh, faces[part]))];
        shells = [.. Enumerable.Range(0, mesh.FaceCount).Select(face => parts[working.InputFaceNear(face)])];
        index = new PointIndex(mesh.Centres, progress);
    }

    public int Of(int face) => shells[face];

    public bool IsSolid(int face) => solids[shells[face]];

    /// <summary>The faces of other shells whose centres lie within a reach of a face's.</summary>
    public List<int> Others(int face, float reach)
    {
        List<int> found = [];
        index.Within(mesh.Centres[face], reach, found, MostNear);
        found.RemoveAll(other => shells[other] == shells[face]);
        return found;
    }

    private static bool Encloses(Mesh mesh, ReadOnlySpan<int> part)
    {
        var (open, moment, area, volume) = (Vector3.Zero, Vector3.Zero, 1e-30f, 0f);
        foreach (int face in part)
        {
            Triangle triangle = mesh[face];
            (open, moment, area) =
                (open + triangle.AreaVector / 2, moment + triangle.Centre * triangle.Area, area + triangle.Area);
        }

        foreach (int face in part)
        {
            volume += Vector3.Dot(mesh[face].Centre - moment / area, mesh[face].AreaVector) / 6;
        }

        return open.Length() < MostOpen * area && volume > LeastVolume * area * MathF.Sqrt(area);
    }
}
