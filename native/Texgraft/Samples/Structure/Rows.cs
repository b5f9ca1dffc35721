namespace Texgraft.Samples;

/// <summary>
/// Courses of bricks, boards or wires: joints that run on along one axis, at a spacing that holds only loosely. Where
/// they lie is measured all over the sample, by demodulating the strength of long edges at their frequency.
/// </summary>
public sealed class Rows
{
    /// <summary>Edges are averaged along strips this share of the sample long, in which grain cancels out.</summary>
    private const int Strips = 4;

    /// <summary>Closer joints are grain, and fewer are no pattern.</summary>
    private const int ShortestPeriod = 5, FewestRows = 3;

    /// <summary>
    /// Neighbouring strips agree by up to 0.35 in bark and wood, and by 0.5 or more where joints run on.
    /// </summary>
    private const float LeastAgreement = 0.42f;

    /// <summary>A profile repeats by up to this much by luck, and by the second more for each row too few.</summary>
    private const float Luck = 0.2f, LuckInFewRows = 0.6f;

    /// <summary>
    /// The rows over which a phase is measured: enough to quiet a missing joint, and few enough to follow.
    /// </summary>
    private const float Span = 4;

    private readonly Vector2[,] waves;
    private readonly Vector2 size;
    private readonly float measuredPeriod;

    private Rows(float[][] profiles, int period, float regularity, bool isUpright, Vector2 size, int downsampling)
    {
        (Regularity, IsUpright, this.size, measuredPeriod) = (regularity, isUpright, size, period * downsampling);
        waves = new Vector2[Strips, profiles[0].Length / period + 2];
        Vector2 advance = default;
        for (int strip = 0; strip < Strips; strip++)
        {
            for (int node = 0; node < waves.GetLength(1); node++)
            {
                waves[strip, node] = Demodulate(profiles[strip], node * period, period);
                advance += node > 0 ? waves[strip, node].Against(waves[strip, node - 1]) : default;
            }
        }

        Period = measuredPeriod / (1 + advance.Angle() / MathF.Tau);
    }

    /// <summary>The mean distance from one joint to the next, in the sample's pixels.</summary>
    public float Period { get; }

    /// <summary>How alike the joints' profile is to itself one period on, from 0 to 1.</summary>
    public float Regularity { get; }

    /// <summary>Whether the joints run down the sample, and not across it.</summary>
    public bool IsUpright { get; }

    /// <summary>Null if the plane has no rows that run that way.</summary>
    public static Rows? Find(FeaturePlane plane, int downsampling, bool isUpright)
    {
        var (along, across) = isUpright ? (plane.Height, plane.Width) : (plane.Width, plane.Height);
        if (along < 8 * Strips || across <= (FewestRows + 1) * ShortestPeriod)
        {
            return null;
        }

        float[][] profiles = [.. Enumerable.Range(0, Strips).Select(
            strip => Profile(plane, strip * along / Strips, along / Strips, across, isUpright))];
        float[] repeats = [.. Enumerable.Range(0, across / FewestRows + 2).Select(lag => Likeness(profiles, 0, lag))];
        int[] peaks = [.. Enumerable.Range(ShortestPeriod, repeats.Length - 1 - ShortestPeriod).Where(lag =>
            repeats[lag] > repeats[lag - 1] && repeats[lag] >= repeats[lag + 1] && repeats[..lag].Min() < 0
            && repeats[lag] > Luck + LuckInFewRows * lag / across)];
        if (peaks.Length == 0 || Likeness(profiles, 1, 0) < LeastAgreement)
        {
            return null;
        }

        // Multiples of the period repeat about as well as it does.
        int period = peaks.First(lag => repeats[lag] >= 0.75f * peaks.Max(other => repeats[other]));
        return new Rows(
            profiles, period, repeats[period], isUpright, new Vector2(along, across) * downsampling, downsampling);
    }

    /// <summary>How far a point of the sample is past a joint, in rows. Only its fraction has a meaning.</summary>
    public float PhaseAt(Vector2 point)
    {
        var (along, across) = IsUpright ? (point.Y, point.X) : (point.X, point.Y);
        float strip = Math.Clamp(along / size.X * Strips - 0.5f, 0, Strips - 1.001f);
        float inside = Math.Clamp(across, 0, size.Y) / measuredPeriod;
        float node = MathF.Min(inside, waves.GetLength(1) - 1.001f);
        Vector2 Between(int at) =>
            waves[at, (int)node] + (waves[at, (int)node + 1] - waves[at, (int)node]) * (node - (int)node);
        Vector2 wave = Between((int)strip) + (Between((int)strip + 1) - Between((int)strip)) * (strip - (int)strip);
        return inside + wave.Angle() / MathF.Tau + (across - inside * measuredPeriod) / Period;
    }

    /// <summary>
    /// For each line of a strip, the mean step to the next line, less that of the lines round it. It is a logarithm,
    /// so that faint joints count beside loud ones.
    /// </summary>
    private static float[] Profile(FeaturePlane plane, int start, int length, int lines, bool isUpright)
    {
        var steps = new float[lines - 1];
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
        return [.. levels.Zip(Smooth(levels, lines / 8), (level, around) => level - around)];
    }

    private static float[] Smooth(float[] values, int radius) => [.. values.Select((_, i) =>
        values[Math.Max(0, i - radius)..Math.Min(values.Length, i + radius + 1)].Average())];

    /// <summary>The correlation of the profiles with those some strips along and some lines on.</summary>
    private static float Likeness(float[][] profiles, int strips, int lines)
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

    /// <summary>
    /// A complex number whose angle is the profile's phase at a place, which is a whole number of periods.
    /// </summary>
    private static Vector2 Demodulate(float[] profile, int middle, int period)
    {
        Vector2 sum = default;
        int reach = (int)(Span * period / 2);
        for (int at = Math.Max(1, middle - reach); at <= Math.Min(profile.Length, middle + reach); at++)
        {
            // The step from one line to the next lies on the border between them.
            float taper = 1 - MathF.Abs(at - middle) / (reach + 1);
            sum += Turn.By(-MathF.Tau * at / period) * (profile[at - 1] * taper);
        }

        return sum;
    }
}
