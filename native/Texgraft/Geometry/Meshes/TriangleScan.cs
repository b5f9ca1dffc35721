using System.Runtime.CompilerServices;

namespace Texgraft.Geometry;

/// <summary>The pixels of a grid whose centres lie in a triangle, row by row. Nothing is clipped to a size.</summary>
public readonly struct TriangleScan
{
    private const float Far = 1e9f;

    // Each side bounds x from the left or from the right, at slope * y + offset. The fourth lane is idle.
    private readonly Vector4 slopes = Vector4.Zero, lefts = new(-Far), rights = new(Far);
    private readonly Vector2 origin;

    /// <param name="slack">How far outside, in pixels, still counts: a little above 0 leaves no cracks.</param>
    public TriangleScan(FlatTriangle triangle, float slack)
    {
        origin = triangle.A;
        float area = triangle.Area, low = triangle.Low.Y - slack, high = triangle.High.Y + slack;
        for (int side = 0; side < 3; side++)
        {
            Vector2 start = triangle[side] - origin, along = triangle[(side + 1) % 3] - triangle[side];
            if (MathF.Abs(along.Y) > 1e-6f * MathF.Abs(along.X))
            {
                float slope = slopes[side] = along.X / along.Y, offset = start.X - slope * start.Y;
                float sideways = slack * along.Length() / MathF.Abs(along.Y);
                if (along.Y > 0 == area > 0)
                {
                    rights[side] = MathF.Min(offset + sideways, Far);
                }
                else
                {
                    lefts[side] = MathF.Max(offset - sideways, -Far);
                }
            }
        }

        (lefts.W, rights.W) = (triangle.Low.X - origin.X - slack, triangle.High.X - origin.X + slack);
        (Top, Bottom) = area is > 0 or < 0 ? (Ceiling(low), Ceiling(high)) : (0, 0);
    }

    /// <summary>The first row, and the one after the last.</summary>
    public int Top { get; }

    public int Bottom { get; }

    /// <summary>The first column in a row, and the one after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int End) Row(int y)
    {
        Vector4 shift = slopes * (y + 0.5f - origin.Y), left = lefts + shift, right = rights + shift;
        return (
            Ceiling(origin.X + float.MaxNative(float.MaxNative(left.X, left.Y), float.MaxNative(left.Z, left.W))),
            Ceiling(origin.X + float.MinNative(float.MinNative(right.X, right.Y), float.MinNative(right.Z, right.W))));
    }

    /// <summary>The first pixel whose centre is at or past a coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Ceiling(float coordinate) =>
        float.ConvertToIntegerNative<int>(MathF.Ceiling(float.ClampNative(coordinate, -Far, Far) - 0.5f));
}
