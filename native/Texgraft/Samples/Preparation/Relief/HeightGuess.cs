using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Texgraft.Samples;

/// <summary>
/// Guesses height from colour. Each pixel gives a cue: dark is deep, or a joint is. The octaves of the cue are then
/// weighted so that a broad feature is higher than a fine one. All is set on the proxy, so every resolution gets the
/// same relief.
/// </summary>
internal sealed class HeightGuess
{
    public static readonly Stage<HeightGuess> Found = new(static run => new HeightGuess(run));

    /// <summary>How far a joint lowers the cue: more than the palest mortar's brightness raises it.</summary>
    private const float JointDepth = 0.5f;

    private readonly Vector4? jointRamp;
    private readonly float middleGrey, photoWhite, scale;

    /// <summary>
    /// Wavelengths, as shares of the long side: that of the material's elements, and the proxy's shortest.
    /// </summary>
    private readonly float element, finest;

    private HeightGuess(Run run)
    {
        Proxy proxy = run.Get(Straightening.View);
        var pyramid = new Pyramid(run.Workers, run.Get(Straightening.Found).IsFinished);
        FloatPlane cells = run.Get(Exclusion.Found).Kept;
        FloatPlane[] colour =
            run.Get(Shading.Found).Light is { } light ? Evened(proxy.Colour, light, run.Workers) : proxy.Colour;
        FloatPlane[] small = Array.ConvertAll(colour, plane => pyramid.Levels(plane, 400)[^1]);
        FloatPlane kept = Resized(cells, small[0]);
        ReliefKind kind = run.Get(ReliefPreset.Choice);
        JointColour? joints =
            kind is ReliefKind.Auto or ReliefKind.Masonry ? JointColour.Find(small, kept, run.Workers) : null;
        float contrast = proxy.CellDetail.Sum(detail => detail.Mean(cells));
        bool masonry = kind == ReliefKind.Masonry || joints is { IsPaleNet: true };
        bool wood = kind == ReliefKind.Auto && IsWood(proxy, cells, contrast);
        Preset = ReliefPreset.Of(masonry ? ReliefKind.Masonry : wood ? ReliefKind.Wood : kind);

        // One photo cannot prove its relief, so this is never sure. Joints that form a net come nearest.
        Confidence = masonry ? Math.Clamp(Finding.Weigh(joints!.Netness, JointColour.ClearNet), 0.5f, 0.8f) : 0.55f;
        jointRamp = masonry ? joints!.Ramp : null;
        photoWhite = run.Get(RawPhoto.Given).White;
        middleGrey = Proxy.Dark + small.Sum(plane => plane.Quantile(0.5f, kept)) / 3;

        var cue = new FloatPlane(colour[0].Width, colour[0].Height);
        ForRows(colour, run.Workers, (y, row) => ReadCues(row, 3, cue.Row(y), 1));
        finest = 2f / cue.LongSide;
        element = ElementSize(pyramid.Levels(cue, 16), cells, pyramid);
        WeighOctaves(cue, pyramid, Gain);

        // A faint texture is taken to be a flat one, and noise is not raised into hills.
        float slope = Preset.Slope * MathF.Min(1, MathF.Sqrt(contrast / 0.1f));
        scale = slope / (Slopes.Steepness(cue, Resized(cells, cue)) * cue.LongSide + 1e-3f);
    }

    public ReliefPreset Preset { get; }

    public float Confidence { get; }

    /// <summary>The cues of a row of the prepared sample.</summary>
    public void ReadCues(ReadOnlySpan<Vector4> colours, int channels, Span<float> cues) =>
        ReadCues(colours, channels, cues, photoWhite);

    /// <summary>Turns a plane of cues into heights, as shares of its long side.</summary>
    public void Shape(FloatPlane cues, Pyramid pyramid) => WeighOctaves(
        cues, pyramid, wavelength => scale * Gain(wavelength) * wavelength / (wavelength + Preset.Speckle * finest));

    /// <summary>Multiplies each octave of a plane by the gain for its wavelength, and drops the mean.</summary>
    private static void WeighOctaves(FloatPlane plane, Pyramid pyramid, Func<float, float> gainAt)
    {
        // An octave is a level less the next, so each level counts by its own gain less that of the finer one.
        List<FloatPlane> levels = pyramid.Levels(plane, 4);
        FloatPlane sum = levels[^1].Select(value => -GainOf(levels.Count - 2) * value);
        for (int level = levels.Count - 2; level >= 0; level--)
        {
            pyramid.AddDoubled(levels[level], GainOf(level) - GainOf(level - 1), sum);
            sum = levels[level];
        }

        float GainOf(int level) => level < 0 ? 0 : gainAt(2f * (1 << level) / plane.LongSide);
    }

    private void ReadCues(ReadOnlySpan<Vector4> colours, int channels, Span<float> cues, float white)
    {
        ReadOnlySpan<Matrix4x4> fours = MemoryMarshal.Cast<Vector4, Matrix4x4>(colours);
        Span<Vector4> results = MemoryMarshal.Cast<float, Vector4>(cues);
        for (int i = 0; i < fours.Length; i++)
        {
            results[i] = Cues(fours[i], channels, 1 / white);
        }

        for (int x = 4 * fours.Length; x < cues.Length; x++)
        {
            cues[x] = Cues(new Matrix4x4 { X = colours[x] }, channels, 1 / white).X;
        }
    }

    /// <summary>The cues of four pixels, one in each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Cues(in Matrix4x4 pixels, int channels, float exposure)
    {
        var lanes = Matrix4x4.Transpose(pixels);
        Vector4 red = Proxy.Clamped(lanes.X * exposure);
        Vector4 green = channels > 2 ? Proxy.Clamped(lanes.Y * exposure) : red;
        Vector4 blue = channels > 2 ? Proxy.Clamped(lanes.Z * exposure) : red;

        // Brightness counts the less, the brighter it is: a white pebble is no higher than a grey one.
        Vector4 sum = red + green + blue, cues = sum / (sum + new Vector4(3 * middleGrey));
        if (jointRamp is not { } ramp)
        {
            return cues;
        }

        Vector4 joint = red * ramp.X + green * ramp.Y + blue * ramp.Z + new Vector4(ramp.W);
        joint = Vector4.ClampNative(joint, Vector4.Zero, Vector4.One);
        return cues - JointDepth * joint * joint * (new Vector4(3) - 2 * joint);
    }

    private static FloatPlane Resized(FloatPlane cells, FloatPlane like)
    {
        int[] columns = [.. Enumerable.Range(0, like.Width).Select(x => x * cells.Width / like.Width)];
        int[] rows = [.. Enumerable.Range(0, like.Height).Select(y => y * cells.Height / like.Height)];
        return FloatPlane.From(like.Width, like.Height, (x, y) => cells[columns[x], rows[y]]);
    }

    private static FloatPlane[] Evened(FloatPlane[] colour, Illumination light, Workers workers)
    {
        FloatPlane[] even = Array.ConvertAll(colour, plane => new FloatPlane(plane.Width, plane.Height, false));
        ForRows(colour, workers, (y, row) =>
        {
            light.Even(row, colour[0].Centre(0, y).Y, 3, 1);
            Span<float> red = even[0].Row(y), green = even[1].Row(y), blue = even[2].Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                (red[x], green[x], blue[x]) = (row[x].X, row[x].Y, row[x].Z);
            }
        });
        return even;
    }

    private static void ForRows(FloatPlane[] colour, Workers workers, RowSink sink)
    {
        var rows = workers.Scratch(() => new Vector4[colour[0].Width]);
        workers.For(colour[0].Height, (y, worker) =>
        {
            Vector4[] row = rows[worker];
            Span<float> red = colour[0].Row(y), green = colour[1].Row(y), blue = colour[2].Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = new Vector4(red[x], green[x], blue[x], 1);
            }

            sink(y, row);
        });
    }

    /// <summary>Whether steps are far larger one way than the other, and yet too faint for furrows.</summary>
    private static bool IsWood(Proxy proxy, FloatPlane cells, float contrast)
    {
        var (across, down) = Slopes.Of(proxy.Levels[1]);
        float ratio = proxy.InCells(across, true).Mean(cells) / (proxy.InCells(down, true).Mean(cells) + 1e-9f);
        return ratio is > 1.8f or < 1 / 1.8f && contrast < 0.15f;
    }

    /// <summary>The mean wavelength of the octaves, in which the strongest count by far the most.</summary>
    /// <remarks>Broad octaves get a lead, or the thin gaps between stones would be taken for the elements.</remarks>
    private static float ElementSize(List<FloatPlane> levels, FloatPlane cells, Pyramid pyramid)
    {
        double sum = 0, total = 1e-30;
        for (int level = 0; level + 1 < levels.Count; level++)
        {
            FloatPlane detail = pyramid.Detail(levels[level], levels[level + 1]);
            double weight = Math.Pow(detail.Deviation(Resized(cells, detail)), 4) * Math.Pow(2.5, level);
            (sum, total) = (sum + weight * level, total + weight);
        }

        return 2 * MathF.Pow(2, (float)(sum / total)) / levels[0].LongSide;
    }

    private float Gain(float wavelength)
    {
        float broadness = wavelength / (element * Preset.Reach);
        float gain = MathF.Pow(MathF.Max(wavelength, finest) / element, Preset.Roundness) / (1 + broadness * broadness);

        // Detail finer than the proxy's is no steeper than its finest, or a large photo would come out as sandpaper.
        return gain * MathF.Min(1, wavelength / finest);
    }
}
