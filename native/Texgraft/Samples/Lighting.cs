namespace Texgraft.Samples;

/// <summary>Takes a photo's uneven lighting out, by dividing it by a smooth estimate of its brightness.</summary>
internal static class Lighting
{
    /// <summary>Brightness is measured on a grid of at most this many cells a side.</summary>
    private const int Cells = 24;

    /// <summary>The standard deviation of the smoothing, as a share of the photo's mean side.</summary>
    private const float Spread = 0.11f;

    /// <param name="amount">From 0, which changes nothing, to 1.</param>
    public static Raster Even(Sample sample, float amount, Workers workers)
    {
        Raster image = sample.Image, gains = Gains(sample, amount, workers), even = new(image.Shape);
        Vector4 lit = Texels.Lanes(image.Channels > 2 ? 3 : 1);
        var toGrid = new Vector2(gains.Width - 1, gains.Height - 1) / new Vector2(image.Width, image.Height);
        var rows = workers.Scratch(() => new Vector4[image.Width]);
        workers.For(image.Height, (y, worker) =>
        {
            Span<float> line = stackalloc float[gains.Width];
            for (int x = 0; x < line.Length; x++)
            {
                line[x] = Filter.Linear(gains, new Vector2(x + 0.5f, (y + 0.5f) * toGrid.Y + 0.5f)).X - 1;
            }

            Span<Vector4> row = rows[worker];
            image.Read(0, y, row);
            for (int x = 0; x < row.Length; x++)
            {
                float at = (x + 0.5f) * toGrid.X;
                int node = Math.Min((int)at, line.Length - 2);
                Vector4 gain = Vector4.One + lit * (line[node] + (line[node + 1] - line[node]) * (at - node));
                row[x] = Vector4.Clamp(row[x] * gain, new Vector4(float.MinValue), new Vector4(float.MaxValue));
            }

            even.Write(0, y, row);
        });
        return even;
    }

    /// <summary>The factor on brightness at each corner of the grid's cells.</summary>
    private static Raster Gains(Sample sample, float amount, Workers workers)
    {
        Raster image = sample.Image;
        var grid = new Shape(Math.Min(Cells, image.Width), Math.Min(Cells, image.Height), 1, ElementType.Float32);
        Raster means = Filter.Shrink(image, grid with { Channels = image.Channels }, workers);
        Raster? excluded = sample.Exclude is { } mask ? Filter.Shrink(mask, grid, workers) : null;
        var cell = new Vector2((float)image.Width / grid.Width, (float)image.Height / grid.Height)
            / (Spread * MathF.Sqrt((float)image.Width * image.Height));
        List<(Vector2 At, float Level, float Weight)> cells = [];
        for (int i = 0; i < grid.Count; i++)
        {
            int x = i % grid.Width, y = i / grid.Width;
            Vector4 greyAndAlpha = Channels.FromRgba(Channels.ToRgba(means.Read(x, y), image.Channels), 2);
            float weight = excluded is null || excluded.Read(x, y).X == 0 ? Math.Clamp(greyAndAlpha.Y, 0, 1) : 0;
            cells.Add((new Vector2(x + 0.5f, y + 0.5f) * cell, MathF.Max(greyAndAlpha.X, 0), weight + 1e-6f));
        }

        double mean = cells.Sum(c => (double)c.Level * c.Weight) / cells.Sum(c => c.Weight);
        var gains = new Raster(grid with { Width = grid.Width + 1, Height = grid.Height + 1 });
        workers.For(gains.Height, (y, _) =>
        {
            for (int x = 0; x < gains.Width; x++)
            {
                double local = LocalLevel(cells, new Vector2(x, y) * cell);
                double gain = mean > 0 ? mean / Math.Clamp(local, mean / 8, mean * 8) : 1;
                gains.Row<float>(y)[x] = (float)(1 + (gain - 1) * amount);
            }
        });
        return gains;
    }

    /// <summary>A plane fitted round a point, which unlike a blur follows a slope right up to the border.</summary>
    private static double LocalLevel(List<(Vector2 At, float Level, float Weight)> cells, Vector2 point)
    {
        double total = 1e-30, level = 0, x = 0, y = 0, xx = 0, yy = 0, xLevel = 0, yLevel = 0;
        foreach (var cell in cells)
        {
            Vector2 offset = cell.At - point;
            double weight = cell.Weight * Math.Exp(-offset.LengthSquared() / 2);
            double across = weight * offset.X, down = weight * offset.Y;
            (total, level, x, y) = (total + weight, level + weight * cell.Level, x + across, y + down);
            (xx, yy) = (xx + across * offset.X, yy + down * offset.Y);
            (xLevel, yLevel) = (xLevel + across * cell.Level, yLevel + down * cell.Level);
        }

        (level, x, y) = (level / total, x / total, y / total);
        return level - x * (xLevel / total - x * level) / (xx / total - x * x + 0.02)
            - y * (yLevel / total - y * level) / (yy / total - y * y + 0.02);
    }
}
