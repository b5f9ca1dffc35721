namespace Texgraft.Samples;

/// <summary>A straight piece of an edge, in the camera's coordinates.</summary>
/// <param name="Direction">Of unit length.</param>
/// <param name="Tolerance">The angle, in radians, by which it may miss its line's direction.</param>
internal readonly record struct LineSegment(Vector2 Middle, Vector2 Direction, float Weight, float Tolerance)
{
    /// <summary>The homogeneous coordinates of its line.</summary>
    public Vector3 Line => Vector3.Cross(new Vector3(Middle, 1), new Vector3(Direction, 0));

    /// <summary>The squared sine of the angle by which it misses a vanishing point.</summary>
    public float Miss(Vector3 point)
    {
        float x = point.X - Middle.X * point.Z, y = point.Y - Middle.Y * point.Z;
        float across = Direction.X * y - Direction.Y * x;
        return across * across / (x * x + y * y + 1e-20f);
    }
}

/// <summary>
/// Finds segments as regions whose gradients point one way, after Burns, Hanson and Riseman, "Extracting Straight
/// Lines". It looks at several scales, since a joint is a rough band close up and a line from afar.
/// </summary>
internal sealed class LineSegments
{
    /// <summary>
    /// The cosine of the angle by which a pixel's gradient may differ from its region's: 22.5 degrees.
    /// </summary>
    private const float Agreement = 0.924f;

    /// <summary>In pixels. Past the longest, a line counts no more, so that one twig cannot outvote the rows.</summary>
    private const float Shortest = 8, Longest = 120;

    /// <summary>
    /// In radians: how far a joint that was laid by hand strays from its row, however well it is seen.
    /// </summary>
    private const float Wobble = 0.045f;

    private const int MostPerLevel = 1200, Strengths = 32;

    private readonly int width, height;
    private readonly Vector2[] gradients;
    private readonly FloatPlane sizes;
    private readonly List<int> region = [];

    private LineSegments(FloatPlane level)
    {
        FloatPlane plane = level.Blur(0.8f);
        (width, height) = (plane.Width, plane.Height);
        (gradients, sizes) = (new Vector2[width * height], new FloatPlane(width, height));
        for (int y = 1; y < height - 1; y++)
        {
            Span<float> above = plane.Row(y - 1), row = plane.Row(y), below = plane.Row(y + 1);
            for (int x = 1; x < width - 1; x++)
            {
                // Scharr's weights, which favour no direction.
                float falling = below[x + 1] - above[x - 1], rising = above[x + 1] - below[x - 1];
                var gradient = new Vector2(
                    3 * (falling + rising) + 10 * (row[x + 1] - row[x - 1]),
                    3 * (falling - rising) + 10 * (below[x] - above[x]));
                (gradients[y * width + x], sizes[x, y]) = (gradient, gradient.Length());
            }
        }
    }

    /// <param name="kept">The cells in which to look.</param>
    public static LineSegment[] Find(Proxy proxy, FloatPlane kept, Workers workers)
    {
        var found = new LineSegment[Math.Min(3, proxy.Levels.Count)][];
        workers.For(found.Length, (level, _) =>
        {
            Vector2 size = proxy.LogGrey.Size / (1 << level);
            List<LineSegment> all = new LineSegments(proxy.Levels[level]).Trace(kept, size);
            found[level] = [.. all.OrderByDescending(segment => segment.Weight).Take(MostPerLevel)];
        });
        return [.. found.SelectMany(segments => segments)];
    }

    /// <summary>Grows regions from the strongest gradients down. A pixel's size becomes 0 once it is taken.</summary>
    private List<LineSegment> Trace(FloatPlane kept, Vector2 size)
    {
        List<LineSegment> segments = [];
        float faint = MathF.Max(sizes.Quantile(0.55f), 0.02f);
        var ranks = new Groups(Strengths, Array.ConvertAll(sizes.Values, value =>
            value > 1.5f * faint ? (int)(Strengths * 1.49f * faint / value) : -1));
        for (int rank = 0; rank < Strengths; rank++)
        {
            foreach (int seed in ranks[rank])
            {
                if (sizes.Values[seed] > 0 && kept.At(sizes.Centre(seed)) > 0.9f
                    && Fit(Grow(seed, faint), size) is { } segment)
                {
                    segments.Add(segment);
                }
            }
        }

        return segments;
    }

    /// <summary>
    /// Collects a region, and returns the sum of its gradients. The plane's rim has none, and so stops it.
    /// </summary>
    private Vector2 Grow(int seed, float faint)
    {
        ReadOnlySpan<int> neighbours = [-1, 1, -width, width, -width - 1, -width + 1, width - 1, width + 1];
        float[] left = sizes.Values;
        Vector2 sum = gradients[seed];
        region.Clear();
        region.Add(seed);
        left[seed] = 0;
        for (int i = 0; i < region.Count; i++)
        {
            Vector2 direction = Vector2.Normalize(sum);
            int pixel = region[i];
            foreach (int step in neighbours)
            {
                // Both tests are made, since one branch that is seldom taken costs less than two that are a toss-up.
                int next = pixel + step;
                if (left[next] > faint & Vector2.Dot(gradients[next], direction) > Agreement * left[next])
                {
                    (sum, left[next]) = (sum + gradients[next], 0);
                    region.Add(next);
                }
            }
        }

        return sum;
    }

    private LineSegment? Fit(Vector2 gradient, Vector2 size)
    {
        if (region.Count < Shortest)
        {
            return null;
        }

        double total = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
        foreach (int pixel in region)
        {
            var (down, across) = Math.DivRem(pixel, width);
            double weight = gradients[pixel].Length();
            (total, x, y) = (total + weight, x + weight * across, y + weight * down);
            (xx, xy, yy) = (xx + weight * across * across, xy + weight * across * down, yy + weight * down * down);
        }

        (x, y) = (x / total, y / total);
        (xx, xy, yy) = (xx / total - x * x, xy / total - x * y, yy / total - y * y);
        double spread = Math.Sqrt((xx - yy) * (xx - yy) + 4 * xy * xy), angle = Math.Atan2(2 * xy, xx - yy) / 2;
        float length = (float)Math.Sqrt(6 * (xx + yy + spread));
        float thickness = (float)Math.Sqrt(6 * Math.Abs(xx + yy - spread));
        if (length < MathF.Max(Shortest, 2.5f * thickness))
        {
            return null;
        }

        // A short region's outline leans towards the pixel grid, and its gradients do not.
        Vector2 direction = length > 3 * Shortest
            ? new Vector2((float)Math.Cos(angle), (float)Math.Sin(angle))
            : Vector2.Normalize(new Vector2(-gradient.Y, gradient.X));
        Vector2 middle = Lens.Centred(new Vector2((float)x + 0.5f, (float)y + 0.5f), size);
        return new LineSegment(middle, direction, MathF.Min(length, Longest), Wobble + 0.9f / length);
    }
}
