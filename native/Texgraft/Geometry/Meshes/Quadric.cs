namespace Texgraft.Geometry;

/// <summary>
/// The mean squared distance to a set of planes, after Garland and Heckbert, "Surface Simplification Using Quadric
/// Error Metrics". It is measured from its own vertex, which keeps single precision enough.
/// </summary>
internal struct Quadric
{
    private Vector3 diagonal, offDiagonal, linear;
    private float constant, weight;

    /// <summary>Adds a plane through the vertex.</summary>
    public void Add(Vector3 normal, float area)
    {
        diagonal += normal * normal * area;
        offDiagonal += normal * new Vector3(normal.Y, normal.Z, normal.X) * area;
        weight += area;
    }

    public void Add(in Quadric other)
    {
        (diagonal, offDiagonal, linear) =
            (diagonal + other.diagonal, offDiagonal + other.offDiagonal, linear + other.linear);
        (constant, weight) = (constant + other.constant, weight + other.weight);
    }

    public readonly float Error(Vector3 offset) => MathF.Max(0, Sum(offset)) / (weight + 1e-30f);

    /// <summary>The same planes, measured from the vertex once it has moved by <paramref name="offset"/>.</summary>
    public readonly Quadric Moved(Vector3 offset) =>
        this with { linear = linear + Times(offset), constant = Sum(offset) };

    private readonly float Sum(Vector3 offset) => Vector3.Dot(offset, Times(offset) + 2 * linear) + constant;

    private readonly Vector3 Times(Vector3 v) =>
        diagonal * v + offDiagonal * new Vector3(v.Y, v.Z, v.X)
        + new Vector3(offDiagonal.Z * v.Z, offDiagonal.X * v.X, offDiagonal.Y * v.Y);
}
