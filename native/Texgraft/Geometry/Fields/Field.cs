namespace Texgraft.Geometry;

/// <summary>Which way the texture lies on each face of a working mesh, and how large it is there.</summary>
/// <param name="Rights">The direction of the sample's x axis, in each face's frame.</param>
/// <param name="Ways">1, 2 or 4: how many turns of that direction are as good as each other.</param>
public sealed record Field(Vector2[] Rights, float[] Scales, int Ways)
{
    public const float SmallestScale = 1f / 16, LargestScale = 16;

    /// <summary>The ways in which a patch may run on past a jump in the field, for as far as its seam needs.</summary>
    public int Leeway { get; init; } = Ways;

    /// <summary>For each face, whether it lies in a flat face of the input; null if creases are ignored.</summary>
    public bool[]? Flat { get; init; }

    /// <summary>For each vertex, its place along the rows and up them, as lengths; NaN where that is not set.</summary>
    public Vector2[]? Places { get; init; }

    public bool IsFlat(int face) => Flat?[face] == true;

    /// <summary>The direction of the sample's top, in space.</summary>
    public Vector3 Up(FramedMesh mesh, int face) => mesh.ToSpace(face, Rights[face].Against(Turn.Quarter));
}
