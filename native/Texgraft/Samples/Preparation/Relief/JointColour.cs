namespace Texgraft.Samples;

/// <summary>
/// The colour of masonry's joints. Mortar may be paler than its bricks, darker, or only greyer, so it is known by its
/// shape: of all ways to set a quarter of the colours apart, the one that leaves a thin, connected net.
/// </summary>
/// <param name="Ramp">
/// With a colour whose last lane is 1, its product runs from 0 on the faces to 1 in the joints.
/// </param>
/// <param name="Netness">From 0 to 1: how much of that quarter is thin and hangs together.</param>
/// <param name="IsDark">Whether the joints are mainly the darker parts.</param>
internal sealed record JointColour(Vector4 Ramp, float Netness, bool IsDark)
{
    /// <summary>The netness from which joints are believed.</summary>
    public const float ClearNet = 0.27f;

    /// <summary>Patches that fill so little of a picture stay apart, unless they form a net.</summary>
    private const float JointShare = 0.27f;

    private const int Ways = 8;

    /// <summary>Whether there are joints which the rule that dark is deep would miss.</summary>
    public bool IsPaleNet => Netness >= ClearNet && !IsDark;

    public static JointColour Find(FloatPlane[] colour, FloatPlane kept, Workers workers)
    {
        var spread = new ColourSpread(colour, kept);
        Vector3 grey = Standardized(new Vector3(1), spread), hue = MainHue(spread);
        FloatPlane[] detail = [.. colour];
        workers.For(detail.Length, (channel, _) =>
            detail[channel] = colour[channel].Minus(colour[channel].Blur(colour[channel].LongSide / 40f)));
        var detailSpread = new ColourSpread(detail, kept);
        FloatPlane brightness = FloatPlane.Project(colour, grey);
        Vector3 withBrightness = new(Array.ConvertAll(detail, plane => plane.Times(brightness).Mean(kept)));
        var found = new (Vector3 Axis, float Netness, bool IsDark)[Ways];
        workers.For(Ways, (way, _) =>
        {
            var (sine, cosine) = float.SinCosPi(2f * way / Ways);
            Vector3 axis = grey * cosine + hue * sine;
            float darkness = -Vector3.Dot(axis, withBrightness) / (detailSpread.Along(axis) + 1e-6f);
            found[way] = (axis, Score(Net(FloatPlane.Project(detail, axis), kept)), darkness > 0.3f);
        });

        // Gaps in shade have a hue too, so a net that is nearly as clear by its darkness is taken for a dark one.
        var best = found.MaxBy(joints => joints.Netness * (joints.IsDark ? 1.25f : 1));
        FloatPlane along = FloatPlane.Project(colour, best.Axis);
        float face = along.Quantile(0.55f, kept), span = along.Quantile(0.9f, kept) - face + 1e-3f;
        return new JointColour(new Vector4(best.Axis, -face) / span, best.Netness, best.IsDark);
    }

    /// <summary>Turns a plane into the mask of its highest values.</summary>
    private static FloatPlane Net(FloatPlane plane, FloatPlane kept)
    {
        float least = plane.Quantile(1 - JointShare, kept);
        float[] values = plane.Values, weights = kept.Values;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = weights[i] * Convert.ToInt32(values[i] > least);
        }

        return plane;
    }

    /// <summary>The mean extent of the part that a pixel belongs to, times the share of pixels near a rim.</summary>
    private static float Score(FloatPlane net)
    {
        List<int[]> parts = net.Components();
        float area = parts.Sum(part => part.Length) + 1e-6f;
        float connected = parts.Sum(part => part.Length / area * MathF.Sqrt(part.Length / area));

        // Opening costs the most, and can only lower a score that is too low already.
        return connected < 0.1f ? 0 : connected * (1 - net.Open(net.LongSide / 80f).Values.Sum() / area);
    }

    /// <summary>
    /// The way in which colours differ most apart from their brightness, among red to green and to blue.
    /// </summary>
    private static Vector3 MainHue(ColourSpread spread)
    {
        Vector3 shade = Vector3.Normalize(spread.Mean + new Vector3(1e-3f));
        Vector3[] axes = [new(1, -1, 0), new(1, 0, -1), new(0, 1, -1)];
        Vector3 best = axes.Select(axis => Vector3.Normalize(axis - shade * Vector3.Dot(axis, shade)))
            .MaxBy(spread.Along);
        return Standardized(best, spread);
    }

    /// <summary>Scaled so that the colours spread by 1 along it, unless they hardly spread at all.</summary>
    private static Vector3 Standardized(Vector3 axis, ColourSpread spread) =>
        axis / MathF.Max(spread.Along(axis), 0.01f);

    /// <summary>The mean and the covariance of colours, which give their deviation along any axis.</summary>
    private sealed class ColourSpread
    {
        private readonly Vector3 withRed, withGreen, withBlue;

        public ColourSpread(FloatPlane[] colour, FloatPlane kept)
        {
            Mean = new Vector3(Array.ConvertAll(colour, plane => plane.Mean(kept)));
            float[] red = colour[0].Values, green = colour[1].Values, blue = colour[2].Values;
            float share = 1 / (kept.Values.Sum() + 1e-9f);
            for (int i = 0; i < red.Length; i++)
            {
                Vector3 offset = new Vector3(red[i], green[i], blue[i]) - Mean;
                Vector3 weighted = offset * (kept.Values[i] * share);
                withRed += weighted * offset.X;
                withGreen += weighted * offset.Y;
                withBlue += weighted * offset.Z;
            }
        }

        public Vector3 Mean { get; }

        public float Along(Vector3 axis) =>
            MathF.Sqrt(MathF.Abs(Vector3.Dot(axis, withRed * axis.X + withGreen * axis.Y + withBlue * axis.Z)));
    }
}
