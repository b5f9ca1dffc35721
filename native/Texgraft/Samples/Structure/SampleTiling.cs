namespace Texgraft.Samples;

/// <summary>
/// The user's word on whether the samples tile. Each number but the first is one more than its tiling's.
/// </summary>
public enum TilingChoice
{
    Auto = 0,
    None = 1,
    X = 2,
    Y = 3,
    XY = 4,
}

/// <summary>
/// Recognises a sample that already tiles, as downloaded materials do, by the step across its borders.
/// </summary>
public static class SampleTiling
{
    public static readonly ChoiceOption<TilingChoice> Choice = new(
        "sample_tiles", TilingChoice.Auto, "Sample Tiles",
        "Whether the sample's own borders join. If they do, patches run on across them and all of it is used alike.",
        (TilingChoice.Auto, "auto", "Judged from the sample."),
        (TilingChoice.None, "none", "No patch crosses a border."),
        (TilingChoice.X, "x", "Its left and right borders join."),
        (TilingChoice.Y, "y", "Its top and bottom borders join."),
        (TilingChoice.XY, "xy", "All four borders join."));

    /// <summary>One for each sample.</summary>
    public static readonly Stage<Tiling[]> OfSamples = new(static run =>
    {
        TilingChoice choice = run.Get(Choice);
        int downsampling = run.Get(Features.OfSamples).Downsampling;
        Tiling[] found = [.. run.Get(SampleSet.Given).Samples.Zip(run.Get(Traits.OfSamples), (sample, traits) =>
            choice == TilingChoice.Auto
                ? Judge(sample.Image, Pattern.Exact(traits.Lattice, downsampling))
                : (Tiling)(choice - TilingChoice.None))];
        run.Report.Set(Choice.Key, found[0].ToString().ToLowerInvariant());
        return found;
    });

    /// <summary>
    /// The most mismatch of borders that join, where a crop has about 1. Luck takes one crop in thirty below 0.3, so
    /// the better the other borders join, the more is allowed.
    /// </summary>
    private const float Certain = 0.15f, Sure = 0.3f, Likely = 0.5f, Possible = 0.85f;

    /// <summary>The share of a period by which a pattern may fail to close round a sample that tiles.</summary>
    private const float MostSlip = 0.15f;

    /// <summary>
    /// How many times the step between neighbours that between distant lines must be, to tell anything.
    /// </summary>
    private const float Telling = 1.15f;

    private const int Points = 512, FarLines = 12;

    private static Tiling Judge(Raster image, Pattern? pattern)
    {
        float across = Mismatch(image, pattern, Vector2.UnitX), down = Mismatch(image, pattern, Vector2.UnitY);
        bool Joins(float own, float other) =>
            own < (other < Sure ? Possible : other < Likely ? Likely : other < Possible ? Sure : Certain);
        return (Joins(across, down) ? Tiling.X : 0) | (Joins(down, across) ? Tiling.Y : 0);
    }

    /// <summary>
    /// The step across a border: 0 if it is like those beside it, and 1 if like that between distant lines.
    /// </summary>
    private static float Mismatch(Raster image, Pattern? pattern, Vector2 axis)
    {
        var (lines, length) = axis.X > 0 ? (image.Width, image.Height) : (image.Height, image.Width);

        // Blocks of 2 x 2 pixels quiet the noise of a JPEG, which differs from border to border.
        Vector4 Block(int line, int at) => axis.X > 0
            ? image.Read(line, at) + image.Read(line + 1, at) + image.Read(line, at + 1) + image.Read(line + 1, at + 1)
            : image.Read(at, line) + image.Read(at, line + 1) + image.Read(at + 1, line) + image.Read(at + 1, line + 1);
        float Step(int first, int second) => Enumerable.Range(0, Points).Select(i => i * (length - 1) / Points)
            .Average(at => Vector4.Sum(Vector4.Abs(Block(first, at) - Block(second, at))));
        float beside = (Step(0, 2) + Step(lines - 2, lines - 4)) / 2;
        float far = Enumerable.Range(0, FarLines).Select(i => lines / 8 + i * (3 * lines / 8) / FarLines)
            .Select((apart, i) => i % 2 == 0 ? Step(0, apart) : Step(lines - 2, lines - 2 - apart))
            .Order().ElementAt(FarLines / 2);
        Vector2 periods = pattern is { Lattice.Regularity: >= Pattern.Even }
            ? pattern.Lattice.Periods(axis * lines)
            : default;
        bool closes = Vector2.LessThanAll(Vector2.Abs(periods - Vector2.Round(periods)), new Vector2(MostSlip));
        float across = Step(0, lines - 2);

        // In pure noise, or where a joint runs along the border, distant lines are no worse and say nothing.
        return !closes ? 1
            : far > Telling * beside + 1e-6f ? (across - beside) / (far - beside)
            : across < Telling * beside ? (Likely + Possible) / 2
            : 1;
    }
}
