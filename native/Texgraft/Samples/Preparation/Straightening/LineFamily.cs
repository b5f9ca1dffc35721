namespace Texgraft.Samples;

/// <summary>Lines that are parallel on the surface, and so meet at one vanishing point in the photo.</summary>
/// <param name="Support">The weight of the segments that aim at the point, less what chance would give.</param>
/// <param name="Significance">The support, in standard deviations of chance.</param>
/// <param name="Share">The support, over the weight of all the segments.</param>
internal readonly record struct LineFamily(Vector3 Point, float Support, float Significance, float Share)
{
    /// <summary>
    /// Chance is judged among segments that miss by up to this many tolerances, so grain is no family.
    /// </summary>
    private const float Surround = 4;

    private const int Trials = 256;

    public static LineFamily At(Vector3 point, LineSegment[] segments)
    {
        float support = 0, squares = 1e-9f, total = 1e-9f;
        foreach (LineSegment segment in segments)
        {
            float miss = segment.Miss(point) / (segment.Tolerance * segment.Tolerance);
            float vote = segment.Weight * (Biweight(miss) - Biweight(miss / (Surround * Surround)) / Surround);
            (support, squares, total) = (support + vote, squares + vote * vote, total + segment.Weight);
        }

        return new LineFamily(point, support, support / MathF.Sqrt(squares), support / total);
    }

    /// <summary>The weight of the segments that aim at a point: what a fit makes the most of.</summary>
    public static float Aim(Vector3 point, LineSegment[] segments)
    {
        float sum = 0;
        foreach (LineSegment segment in segments)
        {
            sum += segment.Weight * Biweight(segment.Miss(point) / (segment.Tolerance * segment.Tolerance));
        }

        return sum;
    }

    /// <summary>The best supported family, tried where pairs of segments meet.</summary>
    public static LineFamily Strongest(LineSegment[] segments, Workers workers)
    {
        if (segments.Length < 2)
        {
            return new LineFamily(Vector3.UnitX, 0, 0, 0);
        }

        LineSegment[] longest = [.. segments.OrderByDescending(segment => segment.Weight)];
        var trials = new LineFamily[Trials];
        workers.For(Trials, (trial, _) =>
        {
            var random = new RandomStream(0, trial);
            Vector3 point = Vector3.Cross(Pick(random.Fraction()).Line, Pick(random.Fraction()).Line);
            trials[trial] = At(point.Length() > 1e-6f ? Vector3.Normalize(point) : Vector3.UnitX, segments);
        });
        Vector3 start = trials.MaxBy(family => family.Support).Point;
        Vector3 best = CompassSearch.Maximize(point => Aim(point, segments), start, new Vector3(0.02f), 5);
        return At(Vector3.Normalize(best), segments);

        LineSegment Pick(float fraction) => longest[(int)(fraction * fraction * fraction * longest.Length)];
    }

    /// <summary>The segments that cross this family's lines, by 20 degrees or more.</summary>
    public LineSegment[] Crossing(LineSegment[] segments)
    {
        const float SquaredSine = 0.117f;
        Vector3 point = Point;
        return Array.FindAll(segments, segment => segment.Miss(point) > SquaredSine);
    }

    private static float Biweight(float squared) => squared < 1 ? (1 - squared) * (1 - squared) : 0;
}
