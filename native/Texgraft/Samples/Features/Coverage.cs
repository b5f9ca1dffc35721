namespace Texgraft.Samples;

/// <summary>Reads a user's mask, in which whatever is not zero in the first channel is set.</summary>
public static class Coverage
{
    /// <summary>For each cell of a grid, row after row, whether it touches a set pixel of the mask.</summary>
    /// <param name="image">What the mask lies over, at any resolution.</param>
    /// <param name="cell">The image's pixels along one side of a cell.</param>
    public static bool[] Of(Raster mask, Raster image, int columns, int rows, int cell, Workers workers)
    {
        var step = (X: (double)mask.Width * cell / image.Width, Y: (double)mask.Height * cell / image.Height);
        var touched = new bool[columns * rows];
        var lines = workers.Scratch(() => Tuple.Create(new Vector4[mask.Width], new byte[mask.Width]));
        workers.For(rows, (row, worker) =>
        {
            Span<bool> cells = touched.AsSpan(row * columns, columns);
            for (int y = (int)(row * step.Y); y < Math.Min((row + 1) * step.Y, mask.Height); y++)
            {
                // Masks come in long runs, so each run is marked at once.
                ReadOnlySpan<byte> flags = Flags(mask, y, lines[worker]);
                for (int start = 0, end, column = 0; start < flags.Length; start = end)
                {
                    end = flags.EndOfRun(start);
                    for (; flags[start] != 0 && column < columns && (int)(column * step.X) < end; column++)
                    {
                        cells[column] |= (column + 1) * step.X > start;
                    }
                }
            }
        });
        return touched;
    }

    /// <summary>A byte for each pixel of a row, which is zero unless it is set. A clear row may have none.</summary>
    private static ReadOnlySpan<byte> Flags(Raster mask, int y, Tuple<Vector4[], byte[]> room)
    {
        if (mask.Shape.PixelBytes == 1)
        {
            return mask.Row<byte>(y);
        }

        if (!mask.Row<byte>(y).ContainsAnyExcept((byte)0))
        {
            return [];
        }

        var (colours, flags) = room;
        mask.Read(0, y, colours);
        for (int x = 0; x < flags.Length; x++)
        {
            flags[x] = colours[x].X != 0 ? (byte)1 : (byte)0;
        }

        return flags;
    }
}
