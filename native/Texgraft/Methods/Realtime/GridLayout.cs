using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// A chequerboard as patches and masks, for what <see cref="RowCopier"/> leaves to the shared renderer. It is laid a
/// band at a time, since masks take more memory than the picture.
/// </summary>
internal sealed unsafe class GridLayout(Chequerboard board)
{
    private const int BandPixels = 8 << 20, BandCells = 32768;

    public void Render(Run run, SampleSet samples, int map, Raster target)
    {
        foreach (var (layout, band) in Bands(target, run.Workers))
        {
            Renderer.Render(run, layout, new Painter(layout.Patches, samples, map, evenTone: false, run.Workers), band);
        }
    }

    public void RenderCoordinates(SampleSet samples, Raster target, Workers workers)
    {
        foreach (var (layout, band) in Bands(target, workers))
        {
            Renderer.RenderCoordinates(layout, samples, band, workers);
        }
    }

    private IEnumerable<(Layout Layout, Raster Band)> Bands(Raster target, Workers workers)
    {
        double step = (double)board.Size.Y / target.Height;
        float pixels = MathF.Min(
            BandPixels / board.Size.X,
            (float)BandCells / board.Columns * board.Grid.Down.Step * board.Grid.Downsampling);
        for (int start = 0, rows = (int)Math.Clamp(pixels / step, 1, target.Height); start < target.Height;
            start += rows)
        {
            Raster band = target.Rows(start, Math.Min(rows, target.Height - start));
            yield return (Lay(start * step, band.Height * step, workers), band);
        }
    }

    private Layout Lay(double top, double height, Workers workers)
    {
        long first = board.RowAt((int)top - board.Reach - 1), last = board.RowAt((int)(top + height) + board.Reach + 1);
        var rows = new Patch[last - first + 1][];
        workers.For(rows.Length, (index, _) =>
        {
            var cells = new Cell[board.Columns + 1];
            board.ChooseRow(first + index, cells);
            rows[index] =
                [.. Enumerable.Range(0, board.Columns).Select(i => Cut(cells, i, first + index, top, height))];
        });
        return new Layout(board.Size with { Y = (float)height }, Tiling.None, [.. rows.SelectMany(row => row)]);
    }

    /// <summary>
    /// Patches lie in reading order, each over its left and upper neighbours. Under its right neighbour's soft corner a
    /// patch gives way a little more, so that the two together cover the row above as one.
    /// </summary>
    private Patch Cut(Cell[] cells, int column, long row, double bandTop, double bandHeight)
    {
        (Cell before, Cell cell, Cell next) = (cells[Math.Max(0, column - 1)], cells[column], cells[column + 1]);
        int reach = board.Reach, top = board.Top(row), width = next.Left - cell.Left;

        // The mask holds only the rows that the band can see, counted from the cell's top.
        int bottom = board.Top(row + 1) - top + reach, start = Math.Clamp((int)bandTop - 1 - top, -reach, bottom);
        int rows = Math.Clamp((int)(bandTop + bandHeight) + 2 - top, start, bottom) - start;
        var origin = new Vector2(cell.Left - reach, (float)(top + start - bandTop));
        int columns = width + 2 * reach;
        var all = new byte[columns * rows];
        Ramp ramp = board.Ramp;
        Span<int> levels = new int[columns];
        for (int x = -reach; x < width + reach; x++)
        {
            // Past its cell, a patch follows its neighbour's top seam.
            Cell owner = x < 0 ? before : x < width ? cell : next;
            levels[x + reach] = board.Offset(owner.TopSeam, board.Along(cell.Left + x - owner.Left, board.Grid.Across));
        }

        for (int y = start; y < start + rows; y++)
        {
            var along = board.Along(y, board.Grid.Down);
            int left = reach + board.Offset(cell.LeftSeam, along);
            int right = reach + width + board.Offset(next.LeftSeam, along);
            Span<byte> weights = all.AsSpan((y - start) * columns, columns);
            int end = y < reach ? right + ramp.Radius : left + ramp.Radius;
            weights[end..(y < reach ? end : ^0)].Fill(Mask.Opaque);
            for (int x = left - ramp.Radius; x < end; x++)
            {
                int own = ramp.Weight(x - left), down = y < reach ? ramp.Weight(y - levels[x]) : Mask.Opaque;
                int over = down < Mask.Opaque ? ramp.Weight(x - right) : 0;
                int open = Mask.Opaque * Mask.Opaque - down * over;
                weights[x] = (byte)(over == 0
                    ? (own * down + 127) / 255
                    : (own * down * (Mask.Opaque - over) + open / 2) / open);
            }
        }

        LibraryPatch piece = cell.Piece;
        Vector2 inSource = new Vector2(piece.X, piece.Y) * board.Grid.Downsampling + new Vector2(0, reach + start);
        var toSource = Matrix3x2.CreateTranslation(inSource - origin);
        var mask = new Mask(columns, rows, all, origin, 1);
        return new Patch(piece.Sample, toSource.Then(board.Library.Sources[piece.Source].ToSample), mask);
    }
}
