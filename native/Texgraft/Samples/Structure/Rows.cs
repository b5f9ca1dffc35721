namespace Texgraft.Samples;

/// <summary>
/// Courses of bricks, boards or wires: joints that run on along one axis, at a spacing that holds only loosely. How
/// far they stray from even, level ones is measured all over the sample. Lengths are in its pixels.
/// </summary>
public sealed class Rows
{
    private const int Strips = RowProfiles.Strips;

    /// <summary>Shorter strips hold too little to tell a joint from grain.</summary>
    private const int ShortestStrip = 8;

    /// <summary>
    /// How much sharper the joints must stand out for a drift to be believed. Following mere noise gains less, and
    /// would bend rows that were straight.
    /// </summary>
    private const float Believable = 1.15f;

    /// <summary>
    /// Joints that repeat less well than this are too faint among the grain to be followed one by one.
    /// </summary>
    private const float Clear = 0.45f;

    /// <summary>The rows that a sag is averaged over: one more than a phase is measured over.</summary>
    private const int SagRows = 5;

    private readonly Vector2 size;
    private readonly Tiling wraps;

    // How far before its even place a joint lies, for each strip, at evenly spaced nodes from one border to the other.
    private readonly float[,] drifts;

    /// <param name="size">Along the rows and across them, as the axes of <paramref name="wraps"/> are.</param>
    private Rows(RowProfiles profiles, int lines, float regularity, Vector2 size, Tiling wraps, int downsampling)
    {
        (this.size, this.wraps, Regularity) = (size, wraps, regularity);
        float rough = lines * downsampling;
        int nodes = (int)(size.Y / rough) + 2;
        Vector2 Wave(int strip, int node, float period) =>
            profiles.Demodulate(strip, node * size.Y / (nodes - 1) / downsampling, period / downsampling);
        float Sharpness(float period, float[,]? drift) => profiles.Sharpness(lines, (strip, line) =>
            (line * downsampling + (drift is null ? 0 : Between(drift, strip, line * downsampling))) / period);

        // The phase runs ahead by as much as the rough period is too long. Round a loop, rows are a whole number.
        Vector2 advance = Enumerable.Range(0, Strips * (nodes - 1)).Aggregate(Vector2.Zero, (sum, i) =>
            sum + Wave(i % Strips, i / Strips + 1, rough).Against(Wave(i % Strips, i / Strips, rough)));
        float count = size.Y / rough + advance.Angle() / MathF.Tau * (nodes - 1);
        float measured = size.Y / (wraps.HasFlag(Tiling.Y) ? MathF.Round(count) : count);
        float even = wraps.HasFlag(Tiling.Y)
            ? measured
            : Enumerable.Range(-8, 17).Select(i => size.Y / (count + i / 24f)).MaxBy(period => Sharpness(period, null));

        float[,] drift = Unwrap(nodes, (strip, node) => Wave(strip, node, measured), measured, out float origin);
        bool isEven = regularity < Clear || Sharpness(measured, drift) < Believable * Sharpness(even, null);
        (Period, drifts) = isEven ? (even, new float[Strips, nodes]) : (measured, drift);
        Origin = !isEven ? origin : -even / MathF.Tau * Enumerable.Range(0, Strips * nodes)
            .Aggregate(Vector2.Zero, (sum, i) => sum + Wave(i % Strips, i / Strips, even)).Angle();
        MostDrift = drifts.Cast<float>().Max(MathF.Abs);
    }

    /// <summary>The distance from one joint to the next, once they are even.</summary>
    public float Period { get; }

    /// <summary>How far across the sample one of those even joints lies.</summary>
    public float Origin { get; }

    /// <summary>How far a joint strays at most; 0 if the rows are even as they are.</summary>
    public float MostDrift { get; }

    /// <summary>How alike the joints' profile is to itself one period on, from 0 to 1.</summary>
    public float Regularity { get; }

    /// <summary>The unit step across the rows.</summary>
    public Vector2 Across { get; private init; }

    /// <summary>Null if the sample has no rows that run that way.</summary>
    /// <param name="isUpright">Whether they run down the sample, and not across it.</param>
    public static Rows? Find(FeaturePlane plane, int downsampling, Vector2 size, Tiling wraps, bool isUpright)
    {
        if (Math.Min(plane.Width, plane.Height) < ShortestStrip * Strips)
        {
            return null;
        }

        var profiles = new RowProfiles(plane, isUpright);
        Tiling turned = !isUpright ? wraps : wraps switch { Tiling.X => Tiling.Y, Tiling.Y => Tiling.X, _ => wraps };
        Vector2 sides = isUpright ? new(size.Y, size.X) : size, across = isUpright ? Vector2.UnitX : Vector2.UnitY;
        return profiles.FindPeriod() is var (period, regularity)
            ? new Rows(profiles, period, regularity, sides, turned, downsampling) { Across = across }
            : null;
    }

    /// <summary>The step from a point of the sample to where it would lie if the rows were even.</summary>
    public Vector2 Drift(Vector2 point)
    {
        Vector2 at = wraps.Wrap(Across.X > 0 ? new Vector2(point.Y, point.X) : point, size);
        float strip = at.X / size.X * Strips - 0.5f;

        // Past the outer strips' middles a tilt runs on, unless the rows come round again.
        int first = wraps.HasFlag(Tiling.X) ? (int)MathF.Floor(strip) : Math.Clamp((int)strip, 0, Strips - 2);
        float before = Between(drifts, (first + Strips) % Strips, at.Y),
            after = Between(drifts, (first + 1) % Strips, at.Y);
        return Across * (before + (after - before) * Math.Clamp(strip - first, -0.5f, 1.5f));
    }

    private float Between(float[,] values, int strip, float across)
    {
        int last = values.GetLength(1) - 1;
        float node = Math.Clamp(across / size.Y * last, 0, last - 0.001f), before = values[strip, (int)node];
        return before + (values[strip, (int)node + 1] - before) * (node - (int)node);
    }

    /// <summary>The drifts that the waves' angles amount to, less their mean, which places the even joints.</summary>
    private float[,] Unwrap(int nodes, Func<int, int, Vector2> wave, float period, out float origin)
    {
        // All strips together carry the angle from node to node, and each then differs a little from the one before.
        var drift = new float[Strips, nodes];
        var (before, angle) = (new Vector2[Strips], wave(0, 0).Angle());
        for (int node = 0; node < nodes; node++)
        {
            Vector2[] waves = [.. Enumerable.Range(0, Strips).Select(strip => wave(strip, node))];
            angle += waves.Zip(before, Turn.Against).Aggregate((sum, next) => sum + next).Unit().Angle();
            angle += waves[0].Against(Turn.By(angle)).Angle();
            float own = angle;
            for (int strip = 0; strip < Strips; strip++)
            {
                own += waves[strip].Against(Turn.By(own)).Angle();
                drift[strip, node] = own / MathF.Tau * period;
            }

            before = waves;
        }

        float mean = drift.Cast<float>().Average();
        for (int strip = 0; strip < Strips; strip++)
        {
            // Round a loop, the drift must end as it began.
            float gap = wraps.HasFlag(Tiling.Y) ? drift[strip, nodes - 1] - drift[strip, 0] : 0;
            (drift[strip, 0], drift[strip, nodes - 1]) = (drift[strip, 0] + gap / 2, drift[strip, nodes - 1] - gap / 2);
            for (int node = 0; node < nodes; node++)
            {
                drift[strip, node] -= mean;
            }
        }

        origin = -mean;
        return WithSagsCarried(drift);
    }

    /// <summary>
    /// Each row rests on the one below, so a real sag runs through many. What one strip alone gains on the others over
    /// a row or two is a thick joint or an odd brick, and following it would tilt rows that were level.
    /// </summary>
    private float[,] WithSagsCarried(float[,] drift)
    {
        int last = drift.GetLength(1) - 1;
        float Mean(int node) => Enumerable.Range(0, Strips).Average(strip => drift[strip, node]);
        int Near(int node) => wraps.HasFlag(Tiling.Y) ? (node + SagRows * last) % last : Math.Clamp(node, 0, last);
        var carried = new float[Strips, last + 1];
        for (int i = 0; i < carried.Length; i++)
        {
            var (node, strip) = Math.DivRem(i, Strips);
            carried[strip, node] = Mean(node) + Enumerable.Range(node - SagRows / 2, SagRows).Select(Near)
                .Average(near => drift[strip, near] - Mean(near));
        }

        return carried;
    }
}
