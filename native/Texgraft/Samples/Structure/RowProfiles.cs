namespace Texgraft.Samples;

/// <summary>
/// How strongly each line of a plane is a long edge, in a few strips side by side. Rows show as a comb that
/// neighbouring strips agree on.
/// </summary>
internal sealed class RowProfiles
{
    /// <summary>Edges are averaged along strips this share of the sample long, in which grain cancels out.</summary>
    public const int Strips = 4;

    /// <summary>Closer joints are grain, and fewer are no pattern.</summary>
    private const int ShortestPeriod = 5, FewestRows = 3;

    /// <summary>Strips agree by up to 0.35 in bark and wood, and by 0.5 or more where joints run on.</summary>
    private const float LeastAgreement = 0.42f;

    /// <summary>A profile repeats by this much by luck, and by this much more over the number of its rows.</summary>
    private const float Luck = 0.2f, LuckInFewRows = 0.6f;

    /// <summary>
    /// The rows that a phase is measured over: enough to quiet a missing joint, and few enough to follow.
    /// </summary>
    private const float Span = 4;

    private readonly float[][] profiles;

    /// <param name="isUpright">Whether the lines run down the plane, and not across it.</param>
    public RowProfiles(FeaturePlane plane, bool isUpright)
    {
        (int along, Lines) = isUpright ? (plane.Height, plane.Width) : (plane.Width, plane.Height);
        profiles = [.. Enumerable.Range(0, Strips).Select(
            strip => Profile(plane, strip * along / Strips, along / Strips, isUpright))];
    }

    public int Lines { get; }

    /// <summary>
    /// The spacing of the rows to the nearest line, and how well they repeat; null if there are none.
    /// </summary>
    public (int Period, float Regularity)? FindPeriod()
    {
        float[] repeats = [.. Enumerable.Range(0, Lines / FewestRows + 2).Select(lag => Correlate(0, lag))];
        int[] peaks = [.. Enumerable.Range(0, repeats.Length - 1).Skip(ShortestPeriod).Where(lag =>
            repeats[lag] > repeats[lag - 1] && repeats[lag] >= repeats[lag + 1] && repeats[..lag].Min() < 0
            && repeats[lag] > Luck + LuckInFewRows * lag / Lines)];
        if (peaks.Length == 0 || Correlate(1, 0) < LeastAgreement)
        {
            return null;
        }

        // Multiples of the period repeat about as well as it does.
        int period = peaks.First(lag => repeats[lag] >= 0.75f * peaks.Max(other => repeats[other]));
        return (period, repeats[period]);
    }

    /// <summary>A complex number whose angle tells how far the joints round a line are before whole periods.</summary>
    public Vector2 Demodulate(int strip, float middle, float period)
    {
        Vector2 sum = default;
        float reach = Span * period / 2;
        for (int line = Math.Max(1, (int)(middle - reach) + 1); line < Math.Min(Lines, middle + reach); line++)
        {
            sum += Turn.By(-MathF.Tau * line / period) * (At(strip, line) * (1 - MathF.Abs(line - middle) / reach));
        }

        return sum;
    }

    /// <summary>How sharply the joints stand out when all rows are laid over each other.</summary>
    /// <param name="phase">A line's place among the rows, by its strip and its number.</param>
    public float Sharpness(int bins, Func<int, int, float> phase)
    {
        var sums = new Vector2[bins];
        for (int strip = 0; strip < Strips; strip++)
        {
            for (int line = 1; line < Lines; line++)
            {
                float periods = phase(strip, line), at = (periods - MathF.Floor(periods)) * bins, part = at - (int)at;
                sums[(int)at % bins] += new Vector2(At(strip, line), 1) * (1 - part);
                sums[((int)at + 1) % bins] += new Vector2(At(strip, line), 1) * part;
            }
        }

        return sums.Sum(sum => sum.X * sum.X / (sum.Y + 1));
    }

    private static float[] Smooth(float[] values, int radius) => [.. values.Select((_, i) =>
        values[Math.Max(0, i - radius)..Math.Min(values.Length, i + radius + 1)].Average())];

    /// <summary>The step from one line to the next lies on the border between them.</summary>
    private float At(int strip, int line) => profiles[strip][line - 1];

    /// <summary>
    /// For each line of a strip, the mean step to the next line, less that of the lines round it. It is a logarithm,
    /// so that faint joints count beside loud ones.
    /// </summary>
    private float[] Profile(FeaturePlane plane, int start, int length, bool isUpright)
    {
        var steps = new float[Lines - 1];
        for (int line = 0; line < steps.Length; line++)
        {
            Vector4 sum = default;
            for (int i = start; i < start + length; i++)
            {
                var (x, y, right, down) = isUpright ? (line, i, 1, 0) : (i, line, 0, 1);
                sum += plane.IsClear(x, y, 1 + right, 1 + down)
                    ? Feature.Unpack(plane[x + right, y + down]) - Feature.Unpack(plane[x, y])
                    : default;
            }

            steps[line] = sum.Length() / length;
        }

        float floor = steps.Average() / 2 + 0.1f;
        float[] levels = Array.ConvertAll(Smooth(steps, 1), step => MathF.Log(step + floor));
        return [.. levels.Zip(Smooth(levels, Lines / 8), (level, around) => level - around)];
    }

    /// <summary>The correlation of the profiles with those some strips along and some lines on.</summary>
    private float Correlate(int strips, int lines)
    {
        float both = 0, first = 0, second = 0;
        for (int strip = 0; strip + strips < Strips; strip++)
        {
            for (int line = 0; line + lines < profiles[strip].Length; line++)
            {
                float a = profiles[strip][line], b = profiles[strip + strips][line + lines];
                (both, first, second) = (both + a * b, first + a * a, second + b * b);
            }
        }

        return both / MathF.Sqrt(first * second + 1e-6f);
    }
}
