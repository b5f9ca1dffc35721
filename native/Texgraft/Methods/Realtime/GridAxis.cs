namespace Texgraft.Methods;

/// <summary>A grid's cells along one axis. So many of them span so many pixels, and then the spacing repeats.</summary>
/// <param name="Step">The length of a cell as analysed, in feature pixels. One may be cut a little shorter.</param>
/// <param name="Phases">After this many cells a regular pattern is in phase again.</param>
/// <param name="Tile">The pixels of output after which the texture repeats; 0 if it never does.</param>
internal sealed record GridAxis(int Step, int Phases, int Cells, int Length, int Tile)
{
    private const int MostPhases = 4;

    /// <summary>The layout's pixels for each of the output's.</summary>
    public double Stretch => Tile > 0 ? (double)Length / Tile : 1;

    /// <summary>For an irregular sample, whose cells close any tile exactly, some being a pixel shorter.</summary>
    public static GridAxis Free(int step, int downsampling, int tile)
    {
        if (tile == 0)
        {
            return new GridAxis(step, 1, 1, step * downsampling, 0);
        }

        // A chequerboard closes only on an even number of cells.
        int cells = 2 * Ceiling(tile, 2 * step * downsampling), length = Math.Max(tile, 2 * cells * downsampling);
        return new GridAxis(Ceiling(length, cells * downsampling), 1, cells, length, tile);
    }

    /// <summary>
    /// The cells that keep a regular pattern best in phase, stretching it as little as a tile allows.
    /// </summary>
    /// <param name="slip">How far out of phase the pattern is after a shift, in feature pixels.</param>
    public static GridAxis InPhase(int longest, int downsampling, int tile, Func<int, float> slip)
    {
        (GridAxis best, double least) = (Free(longest, downsampling, tile), double.MaxValue);
        for (int phases = 1; phases <= MostPhases; phases++)
        {
            for (int step = Math.Max(2, longest / 2); step <= longest; step++)
            {
                int round = phases % 2 == 0 ? phases : 2 * phases;
                int cells = tile == 0
                    ? 1
                    : round * Math.Max(1, (int)Math.Round((double)tile / (round * step * downsampling)));
                var axis = new GridAxis(step, phases, cells, cells * step * downsampling, tile);

                // In pixels of slip at each seam. Small cells mean more seams, and more phases fewer patches in each.
                double fault = slip(phases * step) / phases + 1.5 * (longest - step) / longest + 0.15 * phases
                    + 25 * Math.Abs(Math.Log(axis.Stretch));
                (best, least) = fault < least ? (axis, fault) : (best, least);
            }
        }

        return best.Stretch is > 0.7 and < 1.4 ? best : Free(longest, downsampling, tile);
    }

    public static int Wrap(long value, int period) => (int)(value - Floor(value, period) * period);

    /// <summary>The first pixel of a cell.</summary>
    public long Edge(long cell) => Cells == 1 ? cell * Length : Floor(cell * Length, Cells);

    /// <summary>The cell that holds a pixel.</summary>
    public long CellAt(long pixel) => Floor((pixel + 1) * Cells - 1, Length);

    /// <summary>The same number for cells that a tile makes alike.</summary>
    public long Name(long cell) => Tile > 0 ? Wrap(cell, Cells) : cell;

    private static long Floor(long value, int divisor) => (value - (value < 0 ? divisor - 1 : 0)) / divisor;

    private static int Ceiling(int value, int divisor) => (value + divisor - 1) / divisor;
}
