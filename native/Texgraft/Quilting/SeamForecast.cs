using System.Drawing;
using System.Runtime.CompilerServices;
using Texgraft.Matching;
using Texgraft.Seams;

namespace Texgraft.Quilting;

/// <summary>
/// What a candidate's seams would cost, from a minimum path along each side on a coarse grid. Two windows that differ
/// everywhere but along one line join well, which their summed distance cannot tell. One instance serves one worker.
/// </summary>
internal sealed class SeamForecast(QuiltPlan plan)
{
    /// <summary>About how many blocks a strip is deep.</summary>
    private const int Blocks = 10;

    private readonly List<Strip> strips = [];
    private int[] costs = [], line = [];
    private (int Left, int Right, int Top, int Bottom) depths;
    private int block, columns, rows;

    // The blocks of the window that lie on its source.
    private Rectangle usable;

    /// <summary>Notes which sides of the canvas have something to join. Returns whether any has.</summary>
    public bool Prepare(Canvas canvas)
    {
        int depth = canvas.Site.Depth * plan.Grain;
        block = Math.Clamp((depth + Blocks / 2) / Blocks, 1, Math.Min(canvas.Width, canvas.Height));
        (columns, rows) = (canvas.Width / block, canvas.Height / block);
        int across = Math.Clamp(depth / block, 1, columns), down = Math.Clamp(depth / block, 1, rows);
        var (left, right, top, bottom) = depths = (
            canvas.IsKnown(-1, canvas.Rows / 2) ? across : 0, canvas.IsKnown(canvas.Columns, canvas.Rows / 2) ? across : 0,
            canvas.IsKnown(canvas.Columns / 2, -1) ? down : 0, canvas.IsKnown(canvas.Columns / 2, canvas.Rows) ? down : 0);

        // Where two strips cross, the seam turns about half-way.
        int tall = rows - top / 2 - bottom / 2, wide = columns - left / 2 - right / 2;
        strips.Clear();
        strips.Add(new Strip(top / 2 * columns, columns, 1, tall, left));
        strips.Add(new Strip(top / 2 * columns + columns - 1, columns, -1, tall, right));
        strips.Add(new Strip(left / 2, 1, columns, wide, top));
        strips.Add(new Strip((rows - 1) * columns + left / 2, 1, -columns, wide, bottom));
        strips.RemoveAll(strip => strip.Depth == 0 || strip.Length == 0);
        costs = costs.Length < columns * rows ? new int[columns * rows] : costs;
        line = line.Length < canvas.Width + WindowDistance.Step ? new int[canvas.Width + WindowDistance.Step] : line;
        return strips.Count > 0;
    }

    /// <summary>The mean squared distance along the seams of the window.</summary>
    public float Rate(Canvas canvas, Candidate window)
    {
        FeaturePlane plane = window.Source.Surround;
        int corner = window.Y * plane.Width + window.X, grain = plan.Grain;
        Rectangle cells = Overhang.Inside(plan, canvas, window);
        usable = Rectangle.FromLTRB(
            (cells.Left * grain + block - 1) / block, (cells.Top * grain + block - 1) / block,
            cells.Right * grain / block, cells.Bottom * grain / block);
        for (int row = 0; row < rows; row++)
        {
            if (row < depths.Top || row >= rows - depths.Bottom)
            {
                Measure(canvas, plane, corner, row, 0, columns);
            }
            else
            {
                Measure(canvas, plane, corner, row, 0, depths.Left);
                Measure(canvas, plane, corner, row, columns - depths.Right, columns);
            }
        }

        long total = 0, steps = 0;
        foreach (Strip strip in strips)
        {
            (total, steps) = (total + Cheapest(strip), steps + strip.Length);
        }

        return total / (float)(steps * block * ((block + 1) / 2));
    }

    /// <summary>Sums the distances in some blocks of one row, over every other row of pixels.</summary>
    private void Measure(Canvas canvas, FeaturePlane plane, int corner, int row, int start, int end)
    {
        int side = block, width = canvas.Width, stride = plane.Width;
        int barred = (int)(8 * plan.Variance) * side * ((side + 1) / 2);
        ref uint values = ref canvas.Values[row * side * width], known = ref canvas.Known[row * side * width];
        ref uint theirs = ref plane.Values[corner + row * side * stride];
        for (int x = start * side; x < end * side; x += Vector<uint>.Count)
        {
            Vector<int> sum = default;
            for (int y = 0; y < side; y += 2)
            {
                Vector<uint> keep = Vector.LoadUnsafe(ref known, (nuint)(y * width + x));
                sum += WindowDistance.Distances(
                    Vector.LoadUnsafe(ref values, (nuint)(y * width + x)) & keep,
                    Vector.LoadUnsafe(ref theirs, (nuint)(y * stride + x)) & keep);
            }

            sum.StoreUnsafe(ref line[x]);
        }

        for (int column = start; column < end; column++)
        {
            int sum = 0;
            foreach (int distance in line.AsSpan(column * side, side))
            {
                sum += distance;
            }

            // No seam can run where old or new is missing.
            bool both = usable.Contains(column, row) && Unsafe.Add(ref known, side / 2 * width + column * side + side / 2) != 0;
            costs[row * columns + column] = both ? sum : barred;
        }
    }

    private long Cheapest(Strip strip)
    {
        Span<long> totals = stackalloc long[strip.Depth + 1];
        totals[^1] = long.MaxValue;
        int[] all = costs;
        for (int step = 0; step < strip.Length; step++)
        {
            long before = long.MaxValue;
            for (int inward = 0, cell = strip.Cell(step, 0); inward < totals.Length - 1; inward++, cell += strip.Inward)
            {
                long here = totals[inward];
                totals[inward] = all[cell] + Least(Least(before, here), totals[inward + 1]);
                before = here;
            }
        }

        long least = long.MaxValue;
        foreach (long total in totals)
        {
            least = Least(least, total);
        }

        return least;
    }

    // Without a branch, which these values would defeat. Neither is negative.
    private static long Least(long a, long b) => b + ((a - b) & ((a - b) >> 63));
}
