namespace Texgraft.Samples;

/// <summary>
/// The sag and the waves of a pattern's rows. Their slope is read from the gradients, and summed along each row. That
/// needs no period, so it serves planks and rubble courses as well as bricks.
/// </summary>
/// <param name="Offsets">How far each place's row lies from where it should, as a share of the sample's side.</param>
/// <param name="Upright">Whether the rows run down the sample. The offsets are then transposed.</param>
/// <param name="Lean">The shift along the rows for each step across them, which makes their mean slope a turn.</param>
internal sealed record RowWaves(FloatPlane Offsets, bool Upright, float Lean)
{
    public static readonly SwitchOption StraightenRows = new(
        "straighten_rows", false, "Straighten Rows", "Bends rows that sag or wave until they are straight.");

    /// <summary>How much more gradient energy must lie across the rows than along them.</summary>
    public const float LeastContrast = 1.3f;

    /// <summary>Each round measures what the last left, since a slope is read too low from noisy gradients.</summary>
    private const int Rounds = 4;

    /// <summary>
    /// The window in which a slope is read, as shares of the side: short along the rows, and over several.
    /// </summary>
    private static readonly Vector2 Window = new(0.02f, 0.06f);

    /// <summary>The waves, and how much more gradient energy lies across the rows than along them.</summary>
    /// <param name="kept">The cells that show the material.</param>
    public static (RowWaves Waves, float Contrast) Find(Proxy proxy, FloatPlane kept, Progress progress)
    {
        FloatPlane grey = proxy.Levels[proxy.LogGrey.LongSide > 512 ? 1 : 0].Blur(1);
        var (across, down) = Slopes.Of(grey);
        float contrast = (proxy.InCells(down.Times(down)).Mean(kept) + 1e-9f)
            / (proxy.InCells(across.Times(across)).Mean(kept) + 1e-9f);
        bool upright = contrast < 1;
        (grey, kept) = upright ? (grey.Transposed(), kept.Transposed()) : (grey, kept);
        var offsets = new FloatPlane(kept.Width, kept.Height);
        for (int round = 0; round < Rounds; round++)
        {
            progress.ThrowIfCancelled();
            FloatPlane.AddScaled(offsets.Values, Sum(RowSlopes(grey, kept, offsets)).Values, 1);
        }

        float rise = Slopes.Of(offsets).Across.Mean(kept) * offsets.Width, squareness = (float)grey.Height / grey.Width;
        return (new RowWaves(offsets, upright, -rise * squareness * squareness), upright ? 1 / contrast : contrast);
    }

    public Vector2 Shift(Vector2 place) => Upright
        ? new Vector2(Offsets.At(new Vector2(place.Y, place.X)), Lean * (place.X - 0.5f))
        : new Vector2(Lean * (place.Y - 0.5f), Offsets.At(place));

    /// <summary>The slope of the rows in each cell, once the offsets so far are taken out.</summary>
    private static FloatPlane RowSlopes(FloatPlane grey, FloatPlane kept, FloatPlane offsets)
    {
        var (across, down) = Slopes.Of(FloatPlane.From(grey.Width, grey.Height, (x, y) =>
            grey.At(grey.Centre(x, y) + Vector2.UnitY * offsets.At(grey.Centre(x, y)))));
        FloatPlane products = new(kept.Width, kept.Height), squares = new(kept.Width, kept.Height);
        for (int y = 0; y < grey.Height; y++)
        {
            for (int x = 0; x < grey.Width; x++)
            {
                // An edge counts the less, the more it crosses the rows.
                float a = across[x, y], d = down[x, y], level = d * d / (a * a + d * d + 1e-12f);
                int column = x * kept.Width / grey.Width, row = y * kept.Height / grey.Height;
                products[column, row] -= kept[column, row] * level * level * a * d;
                squares[column, row] += kept[column, row] * level * level * d * d;
            }
        }

        float prior = 0.05f * squares.Mean() + 1e-12f;
        Vector2 window = Window * kept.LongSide;
        return products.Gather(window).Zip(squares.Gather(window), (product, square) => product / (square + prior));
    }

    /// <summary>Sums slopes along each row, so that it stays at its mean height.</summary>
    private static FloatPlane Sum(FloatPlane slopes)
    {
        var offsets = new FloatPlane(slopes.Width, slopes.Height);
        for (int y = 0; y < slopes.Height; y++)
        {
            float mean = 0;
            for (int x = 1; x < slopes.Width; x++)
            {
                offsets[x, y] = offsets[x - 1, y] + (slopes[x - 1, y] + slopes[x, y]) / (2 * slopes.Height);
                mean += offsets[x, y] / slopes.Width;
            }

            foreach (ref float offset in offsets.Row(y))
            {
                offset -= mean;
            }
        }

        return offsets;
    }
}
