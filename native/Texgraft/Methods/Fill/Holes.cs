using System.Drawing;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>Lays sites out over the holes of an image.</summary>
internal static class Holes
{
    /// <summary>
    /// Sites round each hole, with a margin to match on. Those that see most of the image come first.
    /// </summary>
    public static IEnumerable<Site> Sites(Backdrop backdrop, Size size, Spacing spacing, Progress progress)
    {
        var (cell, step, reach) = spacing;
        var whole = new Rectangle(0, 0, spacing.Cells(size.Width), spacing.Cells(size.Height));
        bool[] Cells(Func<Rectangle, bool> isSet) => [.. Enumerable.Range(0, whole.Width * whole.Height)
            .Select(i => isSet(new Rectangle(i % whole.Width * cell, i / whole.Width * cell, cell, cell)))];
        bool[] blank = Cells(backdrop.TouchesBlank), waiting = Cells(backdrop.TouchesHole);
        List<(Site Site, float Empty)> sites = [];
        for (int next = 0; (next = Array.IndexOf(waiting, true, next)) >= 0;)
        {
            Rectangle box = Extent(waiting, next, whole);
            foreach (var (top, height) in Grid.Spans(box.Height, step, false))
            {
                progress.ThrowIfCancelled();
                foreach (var (left, width) in Grid.Spans(box.Width, step, false))
                {
                    var core = new Rectangle(box.X + left, box.Y + top, width, height);
                    if (Count(waiting, core, whole.Width) > 0)
                    {
                        var seen = Rectangle.Intersect(Rectangle.Inflate(core, reach, reach), whole);
                        float empty = (float)Count(blank, seen, whole.Width) / (seen.Width * seen.Height);
                        sites.Add((Site.Round(core, new Size(reach, reach), cell), empty));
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
