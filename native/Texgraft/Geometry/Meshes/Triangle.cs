namespace Texgraft.Geometry;

/// <summary>A triangle in space. A point on it is named by its weights on the second and third corners.</summary>
public readonly record struct Triangle(Vector3 A, Vector3 B, Vector3 C)
{
    /// <summary>Along the normal, and twice as long as the area is large.</summary>
    public Vector3 AreaVector => Vector3.Cross(B - A, C - A);

    public float Area => AreaVector.Length() / 2;

    public Vector3 Centre => (A + B + C) / 3;

    /// <summary>From the centre to the furthest corner.</summary>
    public float Radius => MathF.Sqrt(MathF.Max(
        Vector3.DistanceSquared(A, Centre),
        MathF.Max(Vector3.DistanceSquared(B, Centre), Vector3.DistanceSquared(C, Centre))));

    public Vector3 At(Vector2 weights) => A + (B - A) * weights.X + (C - A) * weights.Y;

    /// <summary>A point at which it comes within a gap of another triangle, if there is one.</summary>
    public Vector3? Touch(Triangle other, float gap)
    {
        if (IsClearOf(other, gap) || other.IsClearOf(this, gap))
        {
            return null;
        }

        var (own, theirs) = (Approach(other), other.Approach(this));
        var (square, point) = own.Square <= theirs.Square ? own : theirs;
        return square <= gap * gap ? point : null;
    }

    /// <summary>The weights of a point's foot on the triangle's plane, which may lie outside the triangle.</summary>
    public Vector2 Weights(Vector3 point)
    {
        Vector3 first = B - A, second = C - A, offset = point - A, normal = Vector3.Cross(first, second);
        float square = normal.LengthSquared();
        return square > 1e-34f
            ? new Vector2(Vector3.Dot(Vector3.Cross(offset, second), normal),
                Vector3.Dot(Vector3.Cross(first, offset), normal)) / square
            : new Vector2(-1);
    }

    /// <summary>The weights of the triangle's nearest point.</summary>
    public Vector2 Nearest(Vector3 point)
    {
        Vector2 weights = Weights(point);
        if (weights.X >= 0 && weights.Y >= 0 && weights.X + weights.Y <= 1)
        {
            return weights;
        }

        var (onFirst, first) = OnSegment(point, A, B);
        var (onSecond, second) = OnSegment(point, A, C);
        var (onThird, third) = OnSegment(point, B, C);
        return first <= second && first <= third ? new Vector2(onFirst, 0)
            : second <= third ? new Vector2(0, onSecond)
            : new Vector2(1 - onThird, onThird);
    }

    /// <summary>Whether it lies wholly to one side of another's plane, by more than a gap.</summary>
    private bool IsClearOf(Triangle other, float gap)
    {
        Vector3 normal = Vector3.Normalize(other.AreaVector);
        var heights = new Vector3(Vector3.Dot(A, normal), Vector3.Dot(B, normal), Vector3.Dot(C, normal))
            - new Vector3(Vector3.Dot(other.A, normal));
        return Vector3.GreaterThanAll(heights, new(gap)) || Vector3.LessThanAll(heights, new(-gap));
    }

    /// <summary>
    /// Of its corners, and the points where its sides pass through another's plane, the nearest to that.
    /// </summary>
    private (float Square, Vector3 Point) Approach(Triangle other)
    {
        var best = (Square: float.MaxValue, Point: A);
        foreach (var (start, end) in (ReadOnlySpan<(Vector3, Vector3)>)[(A, B), (B, C), (C, A)])
        {
            float share = Vector3.Dot(other.A - start, other.AreaVector) / Vector3.Dot(end - start, other.AreaVector);
            foreach (Vector3 point in share is > 0 and < 1
                ? [start, start + (end - start) * share]
                : (ReadOnlySpan<Vector3>)[start])
            {
                float square = Vector3.DistanceSquared(point, other.At(other.Nearest(point)));
                best = square < best.Square ? (square, point) : best;
            }
        }

        return best;
    }

    private static (float Along, float DistanceSquared) OnSegment(Vector3 point, Vector3 start, Vector3 end)
    {
        Vector3 span = end - start;
        float along = Math.Clamp(Vector3.Dot(point - start, span) / (span.LengthSquared() + 1e-36f), 0, 1);
        return (along, Vector3.DistanceSquared(point, start + span * along));
    }
}

/// <summary>A point on a mesh: a face, and weights in it as <see cref="Triangle"/> names them.</summary>
public readonly record struct MeshPoint(int Face, Vector2 Weights);
