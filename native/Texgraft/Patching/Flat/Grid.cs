using System.Drawing;

namespace Texgraft.Patching;

/// <summary>
/// How sites of one size are spaced, in cells: each has a core of up to a step, and reaches past it all round.
/// </summary>
public readonly record struct Spacing(int Cell, int Step, int Reach)
{
    /// <summary>
    /// The spacing of patches of a size and an overlap in pixels, within the room that their poses have.
    /// </summary>
    public static Spacing Of(PatchPlan plan, int size, int overlap, int room, int largestCell = int.MaxValue)
    {
        size = Math.Min(Math.Max(size, 3 * plan.Downsampling), room);
        int cell = Math.Min(plan.CellFor(Math.Max(1, size)), largestCell), cells = size / cell;
        if (cells < 3)
        {
            throw new RefusalException("Too little of the sample is left to copy. Exclude less, or shrink it less.");
        }

        int reach = Math.Clamp((overlap + cell) / (2 * cell), 1, Math.Max(1, cells / 4));
        return new Spacing(cell, cells - 2 * reach, reach);
    }

    public int Cells(int pixels) => (pixels + Cell - 1) / Cell;
}

/// <summary>Lays sites out in rows, whose cores cover a layout with no gap.</summary>
public static class Grid
{
    /// <summary>
    /// The most patches on one image; each takes a few hundred bytes, and some microseconds, at least.
    /// </summary>
    public const int MostSites = 1_500_000;

    /// <summary>Each row is shifted by this much more of a step, the golden section, so that no two line up.</summary>
    private const double Stagger = 0.381966;

    /// <summary>
    /// Round a layout that tiles there are at least this many cells, so that its seams have room too.
    /// </summary>
    private const int FewestRound = 16;

    /// <summary>Sites over the whole layout.</summary>
    public static List<Site> Sites(PatchPlan plan, Size size, Tiling tiling)
    {
        var spacing = Spacing.Of(plan, plan.PatchSize, plan.Overlap, plan.Room(), LargestCell(size, tiling));
        bool wraps = tiling.HasFlag(Tiling.Y);
        var rows = Spans(spacing.Cells(size.Height), spacing.Step, wraps);
        int reach = ReachRound(spacing.Cells(size.Height), spacing, wraps);
        return Sites(size, tiling, [.. rows.Select(row => (row.Start * spacing.Cell, row.Length, reach, spacing, 0))]);
    }

    /// <summary>
    /// Sites along some rows, each by its top in pixels, and its height and upward reach in its own cells.
    /// </summary>
    public static List<Site> Sites(
        Size size, Tiling tiling, IReadOnlyList<(int Top, int Height, int Reach, Spacing Spacing, int Group)> rows)
    {
        if (rows.Sum(row => (long)row.Spacing.Cells(size.Width) / row.Spacing.Step) > MostSites)
        {
            throw new RefusalException(
                $"{size.Width} x {size.Height} pixels would take more than {MostSites:N0} patches of this size. Use a "
                + "larger sample or 'patch_size', or make a smaller result that tiles.");
        }

        // A last column that wraps waits for the first of the next row. Laid in scan order it would hold that row up.
        bool wraps = tiling.HasFlag(Tiling.X);
        List<Site> sites = [], closing = [];
        foreach (var (index, (top, height, reach, spacing, group)) in rows.Index())
        {
            int across = spacing.Cells(size.Width);
            var spans = Spans(across, spacing.Step, wraps, index * Stagger % 1);
            foreach (var (column, (left, width)) in spans.Index())
            {
                Site site = Site.Round(
                    new Rectangle(left, 0, width, height), new Size(ReachRound(across, spacing, wraps), reach),
                    spacing.Cell, group);
                site = site with { Box = site.Box with { Y = site.Box.Y + top }, Core = site.Core with { Y = top } };
                (wraps && column == spans.Length - 1 ? closing : sites).Add(site);
            }
        }

        return [.. sites, .. closing];
    }

    public static int LargestCell(Size size, Tiling tiling)
    {
        int shortest = Math.Min(
            tiling.HasFlag(Tiling.X) ? size.Width : int.MaxValue,
            tiling.HasFlag(Tiling.Y) ? size.Height : int.MaxValue);
        return 1 << BitOperations.Log2((uint)(shortest / FewestRound));
    }

    /// <summary>The fewest even spans, none longer than a step, that cover a length.</summary>
    /// <param name="shift">
    /// Moves them along by a share of their length. Unless they wrap, a short one fills the gap.
    /// </param>
    public static (int Start, int Length)[] Spans(int length, int step, bool wraps, double shift = 0)
    {
        // Round a loop, no span may meet itself.
        int count = Math.Max(wraps ? Math.Min(2, length) : 1, (length + step - 1) / step);
        shift = wraps ? shift : shift == 0 || count < 3 ? 0 : Math.Clamp(shift, 0.25, 0.75) - 1;
        int Border(int index) =>
            (int)Math.Clamp((index + shift) * length / count + 1e-6, 0, wraps ? int.MaxValue : length);
        return [.. Enumerable.Range(0, shift < 0 ? count + 1 : count)
            .Select(i => (Start: Border(i), Length: Border(i + 1) - Border(i))).Where(span => span.Length > 0)];
    }

    /// <summary>The reach, shortened where a window would otherwise meet itself round a loop.</summary>
    private static int ReachRound(int length, Spacing spacing, bool wraps) =>
        wraps ? Math.Min(spacing.Reach, length / 4) : spacing.Reach;
}
