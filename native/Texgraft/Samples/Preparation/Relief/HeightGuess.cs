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
    private readonly float middleGrey, photoWhite, scale = 1;

    /// <summary>
    /// Wavelengths, as shares of the long side: that of the material's elements, and the proxy's shortest.
    /// </summary>
    private readonly float element, finest;

    private HeightGuess(Run run)
    {
        Proxy proxy = run.Get(Straightening.View);
        var pyramid = new Pyramid(run.Workers, run.Get(Straightening.Found).IsFinished);
        FloatPlane cells = run.Get(Exclusion.Found).Kept;
        FloatPlane[] colour = run.Get(Shading.Found).Light is { } light ? Evened(proxy.Colour, light) : proxy.Colour;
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
        ForRows(colour, (y, row) => ReadCues(row, 3, cue.Row(y), 1));
        finest = 2f / cue.LongSide;
        element = ElementSize(pyramid.Levels(cue, 16), cells, pyramid);
        Shape(cue, pyramid);

        // A faint texture is taken to be a flat one, and noise is not raised into hills.
        float slope = Preset.Slope * MathF.Min(1, MathF.Sqrt(contrast / 0.1f));
        scale = slope / (Slopes.Steepness(cue, Resized(cells, cue)) * cue.LongSide + 1e-3f);
    }

    public ReliefPreset Preset { get; }

    public float Confidence { get; }

    /// <summary>The cues of a row of the prepared sample.</summary>
    public void ReadCues(ReadOnlySpan<Vector4> colours, int channels, Span<float> cues) =>
        ReadCues(colours, channels, cues, photoWhite);

    private void ReadCues(ReadOnlySpan<Vector4> colours, int channels, Span<float> cues, float white)
    {
        Vector4 scaled = new(1 / white), ramp = jointRamp ?? default;
        for (int x = 0; x < cues.Length; x++)
        {
            Vector4 colour = Channels.ToRgba(Proxy.Tame(colours[x] * scaled), channels);

            // Brightness counts the less, the brighter it is: a white pebble is no higher than a grey one.
            float sum = colour.X + colour.Y + colour.Z, cue = sum / (sum + 3 * middleGrey);
            if (jointRamp is not null)
            {
                Vector4 terms = colour * ramp;
                float joint = float.ClampNative(terms.X + terms.Y + terms.Z + ramp.W, 0, 1);
                cue -= JointDepth * joint * joint * (3 - 2 * joint);
            }

            cues[x] = cue;
        }
    }

    /// <summary>Turns a plane of cues into heights, as shares of its long side.</summary>
    public void Shape(FloatPlane cues, Pyramid pyramid)
    {
        List<FloatPlane> levels = pyramid.Levels(cues, 4);
        var heights = new FloatPlane(levels[^1].Width, levels[^1].Height);
        FloatPlane coarser = levels[^1];
        for (int level = levels.Count - 2; level >= 0; level--)
        {
            // The heights so far, and this level's gain on what it has beyond the coarser one.
            float gain = scale * Gain((2f * (1 << level)) / cues.LongSide);
            FloatPlane.AddScaled(heights.Values, coarser.Values, -gain);
            coarser = levels[level];
            FloatPlane finer = level > 0 ? coarser.Copy() : cues;
            pyramid.AddDoubled(finer, gain, heights);
            heights = finer;
        }
    }

    private static FloatPlane Resized(FloatPlane cells, FloatPlane like)
    {
        int[] columns = [.. Enumerable.Range(0, like.Width).Select(x => x * cells.Width / like.Width)];
        int[] rows = [.. Enumerable.Range(0, like.Height).Select(y => y * cells.Height / like.Height)];
        return FloatPlane.From(like.Width, like.Height, (x, y) => cells[columns[x], rows[y]]);
    }

    private static FloatPlane[] Evened(FloatPlane[] colour, Illumination light)
    {
        FloatPlane[] even = Array.ConvertAll(colour, plane => new FloatPlane(plane.Width, plane.Height));
        ForRows(colour, (y, row) =>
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

    private static void ForRows(FloatPlane[] colour, RowSink sink)
    {
        var row = new Vector4[colour[0].Width];
        for (int y = 0; y < colour[0].Height; y++)
        {
            Span<float> red = colour[0].Row(y), green = colour[1].Row(y), blue = colour[2].Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = new Vector4(red[x], green[x], blue[x], 1);
            }

            sink(y, row);
        }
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
