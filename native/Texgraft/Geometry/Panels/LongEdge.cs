namespace Texgraft.Geometry;

/// <summary>
/// The way that rows run on something level. Of equal ways, it is the one nearest a fixed direction, so that things
/// which lie alike agree.
/// </summary>
internal sealed class LongEdge
{
    /// <summary>Edges within this many radians are parallel.</summary>
    private const float Parallel = 0.01f;

    /// <summary>The advantage of the fixed direction, which outweighs rounding and nothing else.</summary>
    private const float Preference = 0.004f;

    private const int MostPoints = 1024, Degrees = 180;

    private readonly Vector3 x, y;

    public LongEdge(Vector3 axis)
    {
        y = FramedMesh.Square(axis);
        x = Vector3.Cross(y, axis);
    }

    /// <summary>The direction that most of an outline runs in.</summary>
    public Vector3 OfOutline(IEnumerable<Vector3> edges)
    {
        // Angles start a little before the fixed direction, lest rounding part its edges.
        (float Angle, float Length)[] sorted = [.. edges.Select(Flat)
            .Select(edge => ((edge.Angle() + MathF.Tau + 0.3f) % MathF.PI - 0.3f, edge.Length())).Order()];
        float best = 0, most = 0, length = 0, moment = 0;
        for (int last = 0, first = 0; last < sorted.Length; last++)
        {
            (length, moment) = (length + sorted[last].Length, moment + sorted[last].Length * sorted[last].Angle);
            for (; sorted[first].Angle < sorted[last].Angle - Parallel; first++)
            {
                (length, moment) = (length - sorted[first].Length, moment - sorted[first].Length * sorted[first].Angle);
            }

            float score = length * Preferred(sorted[last].Angle);
            (best, most) = score > most ? (moment / length, score) : (best, most);
        }

        return InSpace(best);
    }

    /// <summary>The long side of the smallest rectangle round some points.</summary>
    public Vector3 OfPoints(Vector3[] points)
    {
        Vector2[] flat = [.. points.Where((_, i) => i % (points.Length / MostPoints + 1) == 0).Select(Flat)];
        float Smallness(float angle)
        {
            Vector2 low = new(float.MaxValue), high = new(float.MinValue), turn = Turn.By(angle);
            foreach (Vector2 point in flat)
            {
                (low, high) = (Vector2.Min(low, point.Against(turn)), Vector2.Max(high, point.Against(turn)));
            }

            Vector2 size = high - low;
            return size.X < (1 - Preference) * size.Y ? 0 : Preferred(angle) / (size.X * size.Y + 1e-30f);
        }

        return InSpace(Enumerable.Range(0, Degrees).Select(step => step * MathF.PI / Degrees).MaxBy(Smallness));
    }

    /// <summary>Leans a little to one side, so that no two directions tie.</summary>
    private static float Preferred(float angle) => 1 + Preference * MathF.Cos(2 * angle - 0.02f);

    private Vector2 Flat(Vector3 vector) => new(Vector3.Dot(vector, x), Vector3.Dot(vector, y));

    private Vector3 InSpace(float angle) => x * MathF.Cos(angle) + y * MathF.Sin(angle);
}
