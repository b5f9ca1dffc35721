using System.Drawing;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>Lays sites out over the holes of an image.</summary>
internal static class Holes
{
    /// <summary>
    /// Sites round each hole, with a margin to match on. Those that see most of the image come first.
    /// </summary>
    /// <param name="holes">For each cell, row after row, whether it is empty.</param>
    public static IEnumerable<Site> Sites(QuiltPlan plan, bool[] holes, Progress progress)
    {
        var whole = new Rectangle(0, 0, Grid.Cells(plan, plan.Width), Grid.Cells(plan, plan.Height));
        int size = Grid.FittingSize(plan, plan.PatchSize, plan.Room);
        int overlap = Math.Clamp(plan.Overlap / plan.Cell, 1, size / 2), margin = (2 * overlap + 2) / 3;
        bool[] waiting = [.. holes];
        List<(Site Site, float Empty)> sites = [];
        for (int next = 0; (next = Array.IndexOf(waiting, true, next)) >= 0;)
        {
            Rectangle box = Rectangle.Intersect(Rectangle.Inflate(Extent(waiting, next, whole), margin, margin), whole);
            foreach (var (top, height) in Grid.Spans(box.Height, size, overlap, false))
            {
                progress.ThrowIfCancelled();
                foreach (var (left, width) in Grid.Spans(box.Width, size, overlap, false))
                {
                    var cells = new Rectangle(box.X + left, box.Y + top, width, height);
                    Rectangle core = Core(cells, whole, overlap / 2);
                    if (Count(waiting, core, whole.Width) > 0)
                    {
                        float empty = (float)Count(holes, cells, whole.Width) / (width * height);
                        sites.Add((Grid.Site(plan, cells, overlap, Purpose.Plug), empty));
                        for (int row = core.Top; row < core.Bottom; row++)
                        {
                            Array.Clear(waiting, row * whole.Width + core.X, core.Width);
                        }
                    }
                }
            }
        }

        return sites.OrderBy(site => site.Empty).Select(site => site.Site);
    }

    /// <summary>The part of a window that it alone answers for. The cores of one hole's windows leave no gap.</summary>
    private static Rectangle Core(Rectangle cells, Rectangle whole, int inset) => Rectangle.FromLTRB(
        cells.Left + (cells.Left > 0 ? inset : 0), cells.Top + (cells.Top > 0 ? inset : 0),
        cells.Right - (cells.Right < whole.Right ? inset : 0),
        cells.Bottom - (cells.Bottom < whole.Bottom ? inset : 0));

    /// <summary>A box round one hole: it grows from the hole's first cell until no empty cell touches it.</summary>
    private static Rectangle Extent(bool[] holes, int first, Rectangle whole)
    {
        var box = new Rectangle(first % whole.Width, first / whole.Width, 1, 1);
        bool Touches(int x, int y, int width, int height) =>
            Count(holes, Rectangle.Intersect(new Rectangle(x, y, width, height), whole), whole.Width) > 0;
        for (Rectangle before = default; box != before;)
        {
            before = box;
            box = Rectangle.FromLTRB(
                box.Left - (Touches(box.Left - 1, box.Top, 1, box.Height + 1) ? 1 : 0), box.Top,
                box.Right + (Touches(box.Right, box.Top, 1, box.Height + 1) ? 1 : 0),
                box.Bottom + (Touches(box.Left - 1, box.Bottom, box.Width + 2, 1) ? 1 : 0));
        }

        return box;
    }

    private static int Count(bool[] flags, Rectangle cells, int columns)
    {
        int count = 0;
        for (int row = cells.Top; row < cells.Bottom && cells.Width > 0; row++)
        {
            count += flags.AsSpan(row * columns + cells.X, cells.Width).Count(true);
        }

        return count;
    }
}
