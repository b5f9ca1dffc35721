using System.Drawing;

namespace Texgraft.Patching;

/// <summary>Finds where seams stand out from the rest, such as through a pebble, and puts a site over each.</summary>
internal static class WorstSeams
{
    /// <summary>How many times the mean cost a stretch of seam must have to be worth another patch.</summary>
    private const float Outstanding = 1.6f;

    /// <summary>
    /// A site's side, as a share of the first patches'. A short ring is easier to match than a long one.
    /// </summary>
    private const float Share = 0.24f;

    /// <summary>The most sites in a pass, for each of the first.</summary>
    private const int Most = 2;

    public static List<Site> Sites(QuiltPlan plan, IReadOnlyList<Piece?> pieces, int firstSites, Workers workers)
    {
        int across = Grid.Cells(plan, plan.Width), down = Grid.Cells(plan, plan.Height);
        int pixels = Math.Max((int)(plan.PatchSize * Share), Math.Min(plan.PatchSize / 2, 32 * plan.Downsampling));
        int size = Math.Min(Grid.FittingSize(plan, pixels, plan.Room), Math.Min(across, down) - 2);
        long cells = pieces.Sum(piece => (long)(piece?.Seam.Length ?? 0));
        if (size < 8 || cells == 0)
        {
            return [];
        }

        double mean = (double)pieces.Sum(piece => piece?.Seam.Sum(cell => (long)cell.Cost) ?? 0) / cells;
        var spots = new (Point Cell, int Excess)[pieces.Count][];
        workers.For(pieces.Count, (index, _) =>
            spots[index] =
                pieces[index] is { } piece ? Spots(piece, plan.Cell, size / 2, (int)(mean * Outstanding)) : []);
        var taken = new SiteIndex(plan);
        List<Neighbour> near = [];
        foreach (var (cell, _) in spots.SelectMany(some => some).OrderByDescending(spot => spot.Excess))
        {
            workers.Progress.ThrowIfCancelled();
            int left = Start(cell.X - size / 2, size, across, plan.Tiling.HasFlag(Tiling.X));
            int top = Start(cell.Y - size / 2, size, down, plan.Tiling.HasFlag(Tiling.Y));
            Site site = Grid.Site(plan, new Rectangle(left, top, size, size), size * 3 / 8, Purpose.Mend);
            taken.Find(site.Box, -site.Box.Width * 2 / 5, taken.Count, near);
            if (near.Count == 0 && taken.Count < firstSites * Most)
            {
                taken.Add(site);
            }
        }

        return [.. Enumerable.Range(0, taken.Count).Select(index => taken[index])];
    }

    /// <summary>
    /// The squares of a piece whose seam costs more than a limit for each cell, each by its dearest cell.
    /// </summary>
    private static (Point Cell, int Excess)[] Spots(Piece piece, int cellSize, int side, int limit)
    {
        Rectangle box = piece.Site.Box;
        int columns = box.Width / cellSize / side + 1;
        var squares = new (int Excess, SeamCell Dearest)[columns * (box.Height / cellSize / side + 1)];
        foreach (SeamCell cell in piece.Seam)
        {
            ref var square = ref squares[cell.Row / side * columns + cell.Column / side];
            square = (square.Excess + cell.Cost - limit, cell.Cost > square.Dearest.Cost ? cell : square.Dearest);
        }

        return [.. squares.Where(square => square.Excess > limit).Select(square => (
            new Point(box.X / cellSize + square.Dearest.Column, box.Y / cellSize + square.Dearest.Row),
            square.Excess))];
    }

    private static int Start(int start, int size, int length, bool wraps) =>
        wraps ? (start % length + length) % length : Math.Clamp(start, 0, length - size);
}
