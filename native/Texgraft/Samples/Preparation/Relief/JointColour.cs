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
        Vector3 grey = Standardized(new Vector3(1), colour, kept), hue = MainHue(colour, kept);
        FloatPlane[] detail = Array.ConvertAll(colour, plane => plane.Minus(plane.Blur(plane.LongSide / 40f)));
        FloatPlane brightness = Project(grey, colour);
        var found = new JointColour[Ways];
        workers.For(Ways, (way, _) =>
        {
            var (sine, cosine) = float.SinCosPi(2f * way / Ways);
            Vector3 axis = grey * cosine + hue * sine;
            FloatPlane along = Project(axis, colour), local = Project(axis, detail);
            float face = along.Quantile(0.55f, kept), joint = along.Quantile(0.9f, kept), span = joint - face + 1e-3f;
            FloatPlane net = local.Above(local.Quantile(1 - JointShare, kept)).Times(kept);
            float darkness = -local.Times(brightness).Mean(kept) / (local.Deviation(kept) + 1e-6f);
            found[way] = new JointColour(new Vector4(axis, -face) / span, Score(net), darkness > 0.3f);
        });

        // Gaps in shade have a hue too, so a net that is nearly as clear by its darkness is taken for a dark one.
        return found.MaxBy(joints => joints.Netness * (joints.IsDark ? 1.25f : 1))!;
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
    private static Vector3 MainHue(FloatPlane[] colour, FloatPlane kept)
    {
        var mean = new Vector3(colour[0].Mean(kept), colour[1].Mean(kept), colour[2].Mean(kept));
        Vector3 shade = Vector3.Normalize(mean + new Vector3(1e-3f));
        Vector3[] axes = [new(1, -1, 0), new(1, 0, -1), new(0, 1, -1)];
        Vector3 best = axes.Select(axis => Vector3.Normalize(axis - shade * Vector3.Dot(axis, shade)))
            .MaxBy(axis => Project(axis, colour).Deviation(kept));
        return Standardized(best, colour, kept);
    }

    /// <summary>Scaled so that the colours spread by 1 along it, unless they hardly spread at all.</summary>
    private static Vector3 Standardized(Vector3 axis, FloatPlane[] colour, FloatPlane kept) =>
        axis / MathF.Max(Project(axis, colour).Deviation(kept), 0.01f);

    private static FloatPlane Project(Vector3 axis, FloatPlane[] colour)
    {
        var sum = new FloatPlane(colour[0].Width, colour[0].Height);
        for (int channel = 0; channel < colour.Length; channel++)
        {
            FloatPlane.AddScaled(sum.Values, colour[channel].Values, axis[channel]);
        }

        return sum;
    }
}
