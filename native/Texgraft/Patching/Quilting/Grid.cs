using System.Drawing;

namespace Texgraft.Patching;

/// <summary>Lays sites out in overlapping rows.</summary>
public static class Grid
{
    /// <summary>
    /// The most patches in one quilt; each takes a few hundred bytes, and some microseconds, at least.
    /// </summary>
    public const int MostSites = 1_500_000;

    /// <summary>Sites over the whole layout.</summary>
    public static List<Site> Sites(QuiltPlan plan)
    {
        int size = FittingSize(plan, plan.PatchSize, plan.Room);
        int overlap = Math.Clamp(plan.Overlap / plan.Cell, 1, size / 2);
        var rows = Spans(Cells(plan, plan.Height), size, overlap, plan.Tiling.HasFlag(Tiling.Y));
        return Sites(plan, [.. rows.Select(row => (row.Start, row.Length, size, overlap))]);
    }

    /// <summary>Sites along the given rows, each with its own largest width and overlap. All are in cells.</summary>
    public static List<Site> Sites(QuiltPlan plan, IReadOnlyList<(int Top, int Height, int Size, int Overlap)> rows)
    {
        int across = Cells(plan, plan.Width);
        if (rows.Sum(row => (long)across / (row.Size - row.Overlap)) > MostSites)
        {
            throw new RefusalException(
                $"{plan.Width} x {plan.Height} pixels would take more than {MostSites:N0} patches of this size. Use a "
                + "larger sample or 'patch_size', or make a smaller result that tiles.");
        }

        // A last column that wraps waits for the first of the next row. Laid in scan order it would hold that row up.
        bool wraps = plan.Tiling.HasFlag(Tiling.X);
        List<Site> sites = [], closing = [];
        foreach (var (index, (top, height, size, overlap)) in rows.Index())
        {
            var spans = Stagger(Spans(across, size, overlap, wraps), index, across, overlap, wraps);
            foreach (var (column, (left, width)) in spans.Index())
            {
                Site site = Site(plan, new Rectangle(left, top, width, height), overlap, Purpose.Cover);
                (wraps && column == spans.Length - 1 ? closing : sites).Add(site);
            }
        }

        return [.. sites, .. closing];
    }

    /// <summary>
    /// Shifts a row by a part of a step that seldom recurs. Large patches all hold the middle of the sample, which in
    /// straight columns would show as stripes. A few columns cannot, and are spared the extra seam.
    /// </summary>
    private static (int Start, int Length)[] Stagger(
        (int Start, int Length)[] spans, int row, int length, int overlap, bool wraps)
    {
        if (spans.Length < 4)
        {
            return spans;
        }

        int shift = (int)(row * 0.381966 % 1 * spans[1].Start);
        if (wraps)
        {
            return [.. spans.Select(span => (span.Start + shift, span.Length))];
        }

        // A short span fills the gap at the start, and the last is cut off at the border. Neither is a sliver.
        shift = shift == 0 ? 0 : Math.Clamp(shift, spans[1].Start / 4, spans[1].Start * 3 / 4);
        return shift == 0 ? spans :
            [(0, shift + overlap),
                .. spans.Select(span => (span.Start + shift, Math.Min(span.Length, length - span.Start - shift)))];
    }

    /// <summary>The fewest even spans, none longer than <paramref name="size"/>, that cover a length.</summary>
    public static (int Start, int Length)[] Spans(int length, int size, int overlap, bool wraps)
    {
        // Round a loop, no span may meet itself.
        overlap = Math.Min(overlap, wraps ? Math.Max(1, length / 4) : length - 1);
        int stretch = wraps ? length : length - overlap;
        int count = Math.Max(wraps ? Math.Min(2, length) : 1, (stretch + size - overlap - 1) / (size - overlap));
        int Start(int index) => (int)((long)index * stretch / count);
        return [.. Enumerable.Range(0, count).Select(i => (Start(i), Start(i + 1) - Start(i) + overlap))];
    }

    /// <summary>A side in pixels as whole cells, within the room, in feature pixels, that the sources have.</summary>
    public static int FittingSize(QuiltPlan plan, int pixels, int room) =>
        room / plan.Stride >= 2
            ? Math.Clamp(pixels / plan.Cell, 2, room / plan.Stride)
            : throw new RefusalException("Too little of the sample is left to copy. Exclude less, or shrink it less.");

    public static int Cells(QuiltPlan plan, int pixels) => (pixels + plan.Cell - 1) / plan.Cell;

    public static Site Site(QuiltPlan plan, Rectangle cells, int depth, Purpose purpose) => new(
        new Rectangle(cells.X * plan.Cell, cells.Y * plan.Cell, cells.Width * plan.Cell, cells.Height * plan.Cell),
        depth, purpose);
}
