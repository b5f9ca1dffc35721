namespace Texgraft.Samples;

/// <summary>Takes a sample's uneven lighting out, for methods that are given it unprepared.</summary>
internal static class Lighting
{
    /// <summary>Light is measured on a grid of at most this many cells along the long side.</summary>
    private const int Cells = 48;

    /// <summary>The standard deviation of the smoothing, as a share of the photo's mean side.</summary>
    private const float Spread = 0.11f;

    /// <param name="amount">From 0, which changes nothing, to 1.</param>
    public static Raster Even(Sample sample, float amount, Workers workers)
    {
        Raster image = sample.Image, even = new(image.Shape);
        var (light, white) = Measure(sample, workers);
        var rows = workers.Scratch(() => new Vector4[image.Width]);
        workers.For(image.Height, (y, worker) =>
        {
            Span<Vector4> row = rows[worker];
            image.Read(0, y, row);
            light.Even(row, (y + 0.5f) / image.Height, image.Channels, white, amount);
            even.Write(0, y, row);
        });
        return even;
    }

    private static (Illumination Light, float White) Measure(Sample sample, Workers workers)
    {
        Raster image = sample.Image;
        int cell = Math.Max(1, Math.Max(image.Width, image.Height) / Cells);
        var grid = new Shape(Math.Max(1, image.Width / cell), Math.Max(1, image.Height / cell), 1, ElementType.Float32);
        Raster means = Filter.Shrink(image, grid with { Channels = image.Channels }, workers);
        Raster? excluded = sample.Exclude is { } mask
            ? Filter.Shrink(mask, grid with { Channels = mask.Channels }, workers)
            : null;
        FloatPlane weights = FloatPlane.From(grid.Width, grid.Height, (x, y) =>
            excluded is null || excluded.Read(x, y).X == 0 ? Math.Clamp(Rgba(x, y).W, 0, 1) : 0);
        float white = RawPhoto.WhiteOf(sample.Maps[0]);
        FloatPlane[] colour = [.. Enumerable.Range(0, 3).Select(channel =>
            FloatPlane.From(grid.Width, grid.Height, (x, y) => Proxy.Clamped(Rgba(x, y) / white)[channel]))];
        return (new Illumination(colour, null, weights, Spread), white);

        Vector4 Rgba(int x, int y) => Channels.ToRgba(means.Read(x, y), image.Channels);
    }
}
