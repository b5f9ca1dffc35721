using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// A mesh with a plane frame in each face, and the turn from frame to frame across each edge. Seen from outside, a
/// frame has x to the right and y down, as an image has.
/// </summary>
public sealed class FramedMesh : Mesh
{
    private readonly Vector3[] rights;

    public FramedMesh(Mesh mesh, Workers workers)
        : base(mesh.Positions, mesh.Corners, mesh.Twins)
    {
        (Centres, Normals, rights) = (new Vector3[FaceCount], new Vector3[FaceCount], new Vector3[FaceCount]);
        (Areas, Flat, Across) = (new float[FaceCount], new Vector2[Corners.Length], new Vector2[Corners.Length]);
        workers.ForEach(FaceCount, Frame);
        workers.ForEach(Corners.Length, edge => Across[edge] = Twins[edge] == None
            ? Vector2.UnitX
            : (-Side(Twins[edge])).Unit().Against(Side(edge).Unit()));
    }

    public Vector3[] Centres { get; }

    public Vector3[] Normals { get; }

    public float[] Areas { get; }

    /// <summary>Each corner in its face's frame, measured from the face's centre.</summary>
    public Vector2[] Flat { get; }

    /// <summary>Turns a vector in a half-edge's face into the same vector, unfolded, in the face across it.</summary>
    public Vector2[] Across { get; }

    public Vector2 Side(int edge) => Flat[Next(edge)] - Flat[edge];

    public FlatTriangle FlatFace(int face) => new(Flat[3 * face], Flat[3 * face + 1], Flat[3 * face + 2]);

    /// <summary>From the centre of a half-edge's face to the centre of the unfolded face across it.</summary>
    public Vector2 Step(int edge) => Flat[edge] - Flat[Next(Twins[edge])].Against(Across[edge]);

    /// <summary>Takes points in a half-edge's face into the frame of the face across it, as if both lay flat.</summary>
    public Matrix3x2 Unfolding(int edge) => Turn.ToMatrix(Across[edge], Step(Twins[edge]));

    public Vector2 ToFrame(int face, Vector3 vector) =>
        new(Vector3.Dot(vector, rights[face]), Vector3.Dot(vector, Vector3.Cross(rights[face], Normals[face])));

    public Vector3 ToSpace(int face, Vector2 vector) =>
        rights[face] * vector.X + Vector3.Cross(rights[face], Normals[face]) * vector.Y;

    /// <summary>Some unit vector at right angles to <paramref name="unit"/>.</summary>
    public static Vector3 Square(Vector3 unit)
    {
        Vector3 axis = MathF.Abs(unit.Y) < 0.9f ? Vector3.UnitY : Vector3.UnitZ;
        return Vector3.Normalize(axis - unit * Vector3.Dot(axis, unit));
    }

    private void Frame(int face)
    {
        Triangle triangle = this[face];
        Vector3 right = Along(3 * face), area = triangle.AreaVector;
        right = right.LengthSquared() > 1e-30f ? Vector3.Normalize(right) : Vector3.UnitX;
        (Centres[face], Areas[face], rights[face]) = (triangle.Centre, area.Length() / 2, right);
        Normals[face] = Areas[face] > 1e-17f ? Vector3.Normalize(area) : Square(right);
        for (int corner = 3 * face; corner < 3 * face + 3; corner++)
        {
            Flat[corner] = ToFrame(face, Positions[Corners[corner]] - Centres[face]);
        }
    }
}
