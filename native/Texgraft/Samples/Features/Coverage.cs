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
        var lines = workers.Scratch(() => new Vector4[mask.Width]);
        workers.For(rows, (row, worker) =>
        {
            Vector4[] line = lines[worker];
            for (int y = (int)(row * step.Y); y < Math.Min((row + 1) * step.Y, mask.Height); y++)
            {
                if (!mask.Row<byte>(y).ContainsAnyExcept((byte)0))
                {
                    continue;
                }

                mask.Read(0, y, line);
                for (int column = 0; column < columns; column++)
                {
                    double end = Math.Min((column + 1) * step.X, mask.Width);
                    for (int x = (int)(column * step.X); x < end; x++)
                    {
                        touched[row * columns + column] |= line[x].X != 0;
                    }
                }
            }
        });
        return touched;
    }
}
