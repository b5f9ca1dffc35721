using System.Drawing;
using System.Runtime.CompilerServices;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// What a candidate's seams would cost, from a minimum path along each side on a coarse grid. Two windows that differ
/// everywhere but along one line join well, which their summed distance cannot tell. One instance serves one worker.
/// </summary>
internal sealed class SeamForecast(QuiltPlan plan)
{
    /// <summary>
    /// A block's side is a power of two, such that a strip is from this many blocks deep to twice as many.
    /// </summary>
    private const int Blocks = 7;

    private readonly List<Strip> strips = [];
    private int[] costs = [], line = [];
    private (int Left, int Right, int Top, int Bottom) depths;
    private int block, columns, rows;

    // What a block costs where old or new is missing, so that no seam can run; and that cost for each empty block.
    private int barred;
    private int[] empty = [];

    /// <summary>Notes which sides of the canvas have something to join. Returns whether any has.</summary>
    public bool Prepare(Canvas canvas)
    {
        int depth = canvas.Site.Depth * plan.Stride;
        block = 1 << BitOperations.Log2(
            (uint)Math.Clamp(depth / Blocks, 1, Math.Min(32, Math.Min(canvas.Width, canvas.Height))));
        (columns, rows) = (canvas.Width / block, canvas.Height / block);
        int across = Math.Clamp(depth / block, 1, columns), down = Math.Clamp(depth / block, 1, rows);
        var (left, right, top, bottom) = depths = (
            canvas.IsKnown(-1, canvas.Rows / 2) ? across : 0,
            canvas.IsKnown(canvas.Columns, canvas.Rows / 2) ? across : 0,
            canvas.IsKnown(canvas.Columns / 2, -1) ? down : 0,
            canvas.IsKnown(canvas.Columns / 2, canvas.Rows) ? down : 0);

        // Where two strips cross, the seam turns about half-way.
        int tall = rows - top / 2 - bottom / 2, wide = columns - left / 2 - right / 2;
        strips.Clear();
        strips.Add(new Strip(top / 2 * columns, columns, 1, tall, left));
        strips.Add(new Strip(top / 2 * columns + columns - 1, columns, -1, tall, right));
        strips.Add(new Strip(left / 2, 1, columns, wide, top));
        strips.Add(new Strip((rows - 1) * columns + left / 2, 1, -columns, wide, bottom));
        strips.RemoveAll(strip => strip.Depth == 0 || strip.Length == 0);
        (costs, empty) =
            costs.Length < columns * rows ? (new int[columns * rows], new int[columns * rows]) : (costs, empty);
        barred = (int)(8 * plan.Variance) * block * ((block + 1) / 2);
        for (int i = 0; i < columns * rows; i++)
        {
            int x = i % columns * block + block / 2, y = i / columns * block + block / 2;
            empty[i] = canvas.Known[y * canvas.Width + x] == 0 ? barred : 0;
        }

        line = line.Length < canvas.Width + WindowDistance.Step ? new int[canvas.Width + WindowDistance.Step] : line;
        return strips.Count > 0;
    }

    /// <summary>The mean squared distance along the seams of the window.</summary>
    public float Rate(Canvas canvas, Candidate window)
    {
        FeaturePlane plane = window.Source.Surround;
        int corner = window.Y * plane.Width + window.X;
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

        BarOutside(Overhang.Inside(plan, canvas, window));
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
        int side = block, width = canvas.Width, stride = plane.Width, lanes = Vector<int>.Count;
        int length = (end - start) * side;
        if (length == 0)
        {
            return;
        }

        ref uint values = ref canvas.Values[(row * width + start) * side];
        ref uint known = ref canvas.Known[(row * width + start) * side];
        ref uint theirs = ref plane.Values[corner + (row * stride + start) * side];
        ref int sums = ref line[0];
        for (int x = 0; x < length; x += lanes)
        {
            Vector<int> sum = default;
            for (int y = 0; y < side; y += 2)
            {
                Vector<uint> keep = Vector.LoadUnsafe(ref known, (nuint)(y * width + x));
                sum += WindowDistance.Distances(
                    Vector.LoadUnsafe(ref values, (nuint)(y * width + x)) & keep,
                    Vector.LoadUnsafe(ref theirs, (nuint)(y * stride + x)) & keep);
            }

            sum.StoreUnsafe(ref sums, (nuint)x);
        }

        // Neighbours are added in pairs until each block is one number.
        for (; length > end - start; length /= 2)
        {
            for (int x = 0; x < length; x += 2 * lanes)
            {
                var first = Vector.AsVectorInt64(Vector.LoadUnsafe(ref sums, (nuint)x));
                var second = Vector.AsVectorInt64(Vector.LoadUnsafe(ref sums, (nuint)(x + lanes)));
                Vector.Narrow(first + (first >>> 32), second + (second >>> 32)).StoreUnsafe(ref sums, (nuint)x / 2);
            }
        }

        Span<int> target = costs.AsSpan(row * columns + start, length);
        ReadOnlySpan<int> floors = empty.AsSpan(row * columns + start, length);
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = Unsafe.Add(ref sums, i) + floors[i];
        }
    }

    /// <summary>Bars the blocks that hang over the source's border.</summary>
    private void BarOutside(Rectangle cells)
    {
        int grain = plan.Stride, left = (cells.Left * grain + block - 1) / block, right = cells.Right * grain / block;
        int top = (cells.Top * grain + block - 1) / block, bottom = cells.Bottom * grain / block;
        for (int row = 0; row < rows; row++)
        {
            Span<int> blocks = costs.AsSpan(row * columns, columns);
            blocks[..(row < top || row >= bottom ? columns : Math.Min(left, columns))].Fill(barred);
            blocks[right..].Fill(barred);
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
