using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>
/// Chooses each patch's <see cref="Tone"/> in one map, from the bottom patch up. A patch is first pulled towards its
/// mix of samples, or as a whole towards what it is grafted on. The step that remains along its seam is then removed
/// by an offset that fades inwards, so that tone neither steps nor drifts from patch to patch.
/// </summary>
internal sealed class ToneSolver(IReadOnlyList<Patch> patches, SampleSet samples, int map, bool evenSeams)
{
    // Contrast is lowered further than it is raised, since raising it brings out noise.
    private const float LeastContrast = 0.35f, MostContrast = 1.25f;
    private const float MostGraftGain = 2.5f, HueSensitivity = 4;

    /// <summary>A mean step whose square is this many times its own variance is removed by half.</summary>
    private const float Doubt = 9;

    private readonly Tone?[] tones = new Tone?[patches.Count];
    private readonly Map[] sources = Array.ConvertAll(samples.Samples, sample => sample.Maps[map]);

    private bool IsNormal => sources[0].IsNormal;

    /// <summary>
    /// The lanes that have a tone. Alpha and masks have none, and a normal's height follows from its tilt.
    /// </summary>
    private Vector4 Lanes { get; set; }

    /// <summary>
    /// Those, and the lanes that have one value for each sample: these pass from sample to sample too.
    /// </summary>
    private Vector4 MixedLanes { get; set; }

    public Tone?[] Solve(Workers workers)
    {
        if (patches.Any(patch => patch.Shares is not null || ComparesSeam(patch)))
        {
            Lanes = IsNormal
                ? Texels.Lanes(2)
                : sources.Aggregate(Vector4.Zero, (lanes, source) => Vector4.Max(lanes, source.GradedLanes));
            Vector4 spread = sources.Aggregate(Vector4.Zero, (most, source) => Vector4.Max(most, source.Deviation));
            Vector4 all = Texels.Lanes(IsNormal ? 2 : sources[0].Image.Channels - (sources[0].HasAlpha ? 1 : 0));
            MixedLanes = Vector4.Max(Lanes, Vector4.Equals(spread, Vector4.Zero) & all);
            workers.InOrder([.. patches.Select(Beneath)], (index, _) => tones[index] = Choose(patches[index]));
        }

        return tones;
    }

    /// <summary>
    /// Adds the steps' local mean, weighted by closeness to each probe, fading with the nearest one's.
    /// </summary>
    private static void Level(Tone tone, Patch patch, Vector4[] steps)
    {
        float reach = 0.1f * (patch.Mask.Size.X + patch.Mask.Size.Y), falloff = 1 / (reach * reach);
        SeamProbe[] probes = patch.Probes;
        float[] squares = Array.ConvertAll(steps, step => Square(step));
        float noise = Noise(probes, steps);
        for (int node = 0; node < tone.Offsets.Length; node += 4)
        {
            // Four nodes at a time, one in each lane.
            Vector2 a = tone.NodePoint(node), b = tone.NodePoint(node + 1);
            Vector2 c = tone.NodePoint(node + 2), d = tone.NodePoint(node + 3);
            Vector4 xs = new(a.X, b.X, c.X, d.X), ys = new(a.Y, b.Y, c.Y, d.Y), total = default, nearest = default;
            Vector4 first = default, second = default, third = default;
            Vector4 fourth = default, power = default, focus = default;
            for (int i = 0; i < probes.Length; i++)
            {
                Vector4 across = xs - new Vector4(probes[i].At.X), down = ys - new Vector4(probes[i].At.Y);
                Vector4 closeness = Vector4.One / (Vector4.One + (across * across + down * down) * falloff);
                Vector4 weight = closeness * closeness * closeness, step = steps[i];
                (total, nearest) = (total + weight, Vector4.MaxNative(nearest, closeness));
                (first, second) = (first + step * weight.X, second + step * weight.Y);
                (third, fourth) = (third + step * weight.Z, fourth + step * weight.W);
                (power, focus) = (power + weight * squares[i], focus + weight * weight);
            }

            ReadOnlySpan<Vector4> sums = [first, second, third, fourth];
            for (int lane = 0; lane < Math.Min(4, tone.Offsets.Length - node); lane++)
            {
                // Texture alone gives the mean step this much of a square, which is not tone and is left.
                Vector4 mean = sums[lane] / total[lane];
                float scatter = MathF.Max(noise, power[lane] / total[lane] - Square(mean));
                float chance = Doubt * scatter * focus[lane] / (total[lane] * total[lane]);
                tone.Offsets[node + lane] += mean * (nearest[lane] * Square(mean) / (Square(mean) + chance + 1e-20f));
            }
        }
    }

    /// <summary>
    /// The variance that texture alone gives a step. Tone changes slowly, so it is half the mean squared difference
    /// between each probe's step and the nearest other's.
    /// </summary>
    private static float Noise(SeamProbe[] probes, Vector4[] steps)
    {
        float sum = 0;
        for (int i = 0; i < probes.Length; i++)
        {
            var (nearest, least) = (i, float.MaxValue);
            for (int other = 0; other < probes.Length; other++)
            {
                float square = Vector2.DistanceSquared(probes[i].At, probes[other].At);
                (nearest, least) = other != i && square < least ? (other, square) : (nearest, least);
            }

            sum += Square(steps[i] - steps[nearest]);
        }

        return sum / (2 * probes.Length);
    }

    private static float Square(Vector4 v) => v.X * v.X + v.Y * v.Y + (v.Z * v.Z + v.W * v.W);

    private static Vector4 Mean(Vector4[] colours) => colours.Aggregate((sum, next) => sum + next) / colours.Length;

    private bool ComparesSeam(Patch patch) => !IsNormal && patch.Probes.Length > 0 && (evenSeams || patch.Graft > 0);

    private int[] Beneath(Patch patch) =>
        ComparesSeam(patch) ? [.. patch.Probes.Select(probe => probe.Under).Distinct()] : [];

    private Tone? Choose(Patch patch)
    {
        var tone = new Tone(patch.Mask);
        if (patch.Shares is not null)
        {
            PullTowardsMix(tone, patch);
        }

        if (ComparesSeam(patch))
        {
            Vector4[] own = Array.ConvertAll(patch.Probes, probe => Colour(patch, probe.At, patch.ProbeReach));
            Vector4[] under = Array.ConvertAll(patch.Probes, probe => Under(probe, patch.ProbeReach));
            if (patch.Graft > 0)
            {
                Graft(tone, Mean(own), Mean(under), patch.Graft);
            }

            if (evenSeams)
            {
                Vector4 lanes = Lanes * (patch.Graft > 0 ? patch.Graft : 1);
                for (int i = 0; i < under.Length; i++)
                {
                    under[i] = lanes * (under[i] - tone.Apply(own[i], patch.Probes[i].At));
                }

                Level(tone, patch, under);
            }
        }

        bool changes = tone.Saturation < 1 || tone.Gain != Vector4.One
            || Array.Exists(tone.Offsets, offset => offset != default);
        return changes ? tone : null;
    }

    private void PullTowardsMix(Tone tone, Patch patch)
    {
        Map own = sources[patch.Sample];
        var (mean, contrast) = Mix(patch, patch.Mask.Origin + patch.Mask.Size / 2);
        float ratio = Contrast(own) > 1e-6f ? Math.Clamp(contrast / Contrast(own), LeastContrast, MostContrast) : 1;
        tone.Gain = Vector4.One + Lanes * (ratio - 1);
        tone.Saturation = Saturation(own.Mean, mean, ratio);
        Vector4 middle = tone.Saturation < 1 ? tone.Desaturate(own.Mean) : own.Mean;
        for (int node = 0; node < tone.Offsets.Length; node++)
        {
            tone.Offsets[node] = MixedLanes * (Mix(patch, tone.NodePoint(node)).Mean - middle * ratio);
        }
    }

    private (Vector4 Mean, float Contrast) Mix(Patch patch, Vector2 point)
    {
        Span<float> shares = stackalloc float[sources.Length];
        patch.Shares!(point, shares);
        (Vector4 mean, float contrast, float total) = (default, 0, 0);
        for (int i = 0; i < shares.Length; i++)
        {
            if (shares[i] > 0)
            {
                mean += sources[i].Mean * shares[i];
                (contrast, total) = (contrast + Contrast(sources[i]) * shares[i], total + shares[i]);
            }
        }

        Map own = sources[patch.Sample];
        return total > 0 ? (mean / total, contrast / total) : (own.Mean, Contrast(own));
    }

    private float Contrast(Map source)
    {
        Vector4 deviation = source.Deviation * Lanes;
        return deviation.X + deviation.Y + deviation.Z + deviation.W;
    }

    /// <summary>
    /// A patch shifted to another hue would show its own colours' spread as tints that neither sample has: moss and
    /// brown as green and purple on grey. So the further the hue moves, the less of that spread is kept.
    /// </summary>
    private float Saturation(Vector4 own, Vector4 wanted, float gain)
    {
        static Vector3 Hue(Vector4 colour) => colour.AsVector3() / MathF.Max(Channels.Grey(colour), 1e-3f);
        float shift = HueSensitivity * Vector3.Distance(Hue(own), Hue(wanted));
        return sources[0] is { Kind: MapKind.Colour, Image.Channels: > 2 }
            ? 1 / (1 + shift * shift) / MathF.Max(gain, 1)
            : 1;
    }

    /// <summary>Colour is partly scaled, so that a dark hollow stays dark. Other maps are shifted.</summary>
    private void Graft(Tone tone, Vector4 own, Vector4 under, float strength)
    {
        Vector4 wanted = own + (under - own) * Lanes * strength;
        if (sources[0].Kind == MapKind.Colour)
        {
            float ratio = MathF.Max(Vector4.Sum(wanted * Lanes), 1e-4f) / MathF.Max(Vector4.Sum(own * Lanes), 1e-4f);
            float gain = ratio > 1 ? MathF.Min(MathF.Sqrt(ratio), MostGraftGain) : ratio;
            (tone.Gain, tone.Saturation) = (Vector4.One + Lanes * (gain - 1), Saturation(own, wanted, gain));
        }

        Array.Fill(tone.Offsets, Lanes * (wanted - (tone.Saturation < 1 ? tone.Desaturate(own) : own) * tone.Gain));
    }

    private Vector4 Under(SeamProbe probe, float reach)
    {
        Vector4 colour = Colour(patches[probe.Under], probe.UnderAt, reach);
        return tones[probe.Under]?.Apply(colour, probe.UnderAt) ?? colour;
    }

    /// <summary>The mean of four look-ups round a point, which spares a large sample a shrunken level.</summary>
    private Vector4 Colour(Patch patch, Vector2 point, float reach)
    {
        Vector2 at = patch.ToSample.Apply(point);
        Vector2 falling = new(reach * patch.Scale), rising = falling * new Vector2(1, -1);
        Span<Vector4> colours = stackalloc Vector4[4];
        Span<Vector2> points = [at + falling, at - falling, at + rising, at - rising];
        sources[patch.Sample].Sample(points, 0, colours, patch.Wraps);
        return (colours[0] + colours[1] + (colours[2] + colours[3])) / 4;
    }
}
