namespace Texgraft.Geometry;

/// <summary>A triangle in a plane: a face as it lies in a chart, in the UVs, or in its parent.</summary>
public readonly record struct FlatTriangle(Vector2 A, Vector2 B, Vector2 C)
{
    /// <summary>The triangle whose points are their own weights.</summary>
    public static FlatTriangle Unit => new(Vector2.Zero, Vector2.UnitX, Vector2.UnitY);

    /// <summary>Signed: negative where the triangle is mirrored.</summary>
    public float Area => (B - A).Cross(C - A) / 2;

    public Vector2 Centre => (A + B + C) / 3;

    public Vector2 Low => Vector2.Min(A, Vector2.Min(B, C));

    public Vector2 High => Vector2.Max(A, Vector2.Max(B, C));

    public Vector2 this[int corner] => corner == 0 ? A : corner == 1 ? B : C;

    public Vector2 At(Vector2 weights) => A + (B - A) * weights.X + (C - A) * weights.Y;

    public FlatTriangle Transformed(Matrix3x2 map) => new(map.Apply(A), map.Apply(B), map.Apply(C));

    /// <summary>The affine map that takes this triangle's corners to the other's. This one must have an area.</summary>
    public Matrix3x2 MapTo(FlatTriangle other)
    {
        Vector2 first = B - A, second = C - A, toFirst = other.B - other.A, toSecond = other.C - other.A;
        float scale = 1 / first.Cross(second);
        Vector2 x = (toFirst * second.Y - toSecond * first.Y) * scale,
            y = (toSecond * first.X - toFirst * second.X) * scale;
        Vector2 shift = other.A - x * A.X - y * A.Y;
        return new Matrix3x2(x.X, x.Y, y.X, y.Y, shift.X, shift.Y);
    }
}
