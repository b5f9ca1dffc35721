using System.Drawing;
using System.Runtime.CompilerServices;

namespace Texgraft.Methods;

/// <summary>
/// Poisson's equation on any set of pixels, solved by multigrid. Pixels that lie side by side are linked, and each may
/// also be tied to zero. Each coarser membrane joins 2 x 2 pixels.
/// </summary>
internal sealed class Membrane
{
    /// <summary>
    /// Coarser pixels lie twice as far apart, which halves a link; a rim recedes less. With the exact half, a ragged
    /// outline can make the correction overshoot.
    /// </summary>
    private const float CoarserLink = 0.54f, CoarserAnchor = 0.7f;

    /// <summary>The nodes of a block of this many stay in the cache.</summary>
    private const int LeastBlock = 4096;

    private readonly Point[] pixels;
    private readonly Workers workers;

    // Longer than a row, so that a pixel's neighbours lie in its own block or the next.
    private readonly int block;

    // A raster, for its huge pages: faulting in small ones took longer than the solve.
    private readonly Raster table;
    private Membrane? coarser;

    /// <param name="pixels">Row after row, from left to right.</param>
    /// <param name="rim">How many fixed pixels lie beside one, and the sum of their values.</param>
    /// <param name="screening">How firmly every pixel is tied to zero: a load fades over 1 / its root.</param>
    public Membrane(Point[] pixels, int width, Func<Point, (float, Vector4)> rim, float screening, Workers workers)
        : this(pixels, Math.Max(LeastBlock, width + 2), workers) =>
        workers.ForBlocks(pixels.Length, block, (start, end) =>
        {
            Span<Unknown> nodes = Nodes;
            for (int i = start; i < end; i++)
            {
                ref Unknown node = ref nodes[i];
                (node.ToRight, node.Screening) = (HasRight(i) ? 1 : 0, screening);
                (node.ToAbove, node.ToBelow) = (node.Above != i ? 1 : 0, node.Below != i ? 1 : 0);
                bool isInside = i > 0 && HasRight(i - 1) && HasRight(i) && node.Above != i && node.Below != i;
                (node.Anchor, node.Load) = isInside ? default : rim(pixels[i]);
            }
        });

    private Membrane(Point[] pixels, int block, Workers workers)
    {
        (this.pixels, this.block, this.workers) = (pixels, block, workers);
        table = new Raster(new Shape(Unsafe.SizeOf<Unknown>(), pixels.Length, 1, ElementType.UInt8));
        workers.ForBlocks(pixels.Length, block, FindNeighbours);
    }

    private Span<Unknown> Nodes => table.All<Unknown>();

    /// <summary>A pixel's value, once it is solved for.</summary>
    public Vector4 this[int pixel] => Nodes[pixel].Value;

    /// <summary>
    /// Runs over blocks of pixels: every other one, and then the rest. So a block may change its pixels' neighbours,
    /// and the order of all changes is fixed.
    /// </summary>
    public void Sweep(Action<int, int> range)
    {
        int blocks = (pixels.Length + block - 1) / block;
        void Each(int index) => range(index * block, Math.Min(pixels.Length, (index + 1) * block));
        workers.For((blocks + 1) / 2, (half, _) => Each(2 * half));
        workers.For(blocks / 2, (half, _) => Each(2 * half + 1));
    }

    /// <summary>Asks for steps from a pixel to the next ones to be taken out. Call it in a sweep.</summary>
    public void Level(int pixel, Vector4 toRight, Vector4 toBelow)
    {
        Span<Unknown> nodes = Nodes;
        ref Unknown node = ref nodes[pixel];
        node.Load += toRight * node.ToRight + toBelow * node.ToBelow;
        nodes[pixel + (int)node.ToRight].Load -= toRight * node.ToRight;
        nodes[node.Below].Load -= toBelow * node.ToBelow;
    }

    /// <summary>Finds the values at which each pixel's links and ties balance its load.</summary>
    /// <param name="cycles">Each leaves about a quarter of the error.</param>
    public void Solve(int cycles)
    {
        for (Membrane finer = this; finer.pixels.Length > 1; finer = finer.coarser)
        {
            finer.coarser = finer.Coarsen();
        }

        for (int cycle = 0; cycle < cycles; cycle++)
        {
            Cycle();
        }
    }

    /// <summary>A node's load with the pull of its neighbours, and the sum of its links and ties.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector4 Pull, float Stiffness) Forces(Span<Unknown> nodes, int i)
    {
        ref readonly Unknown node = ref nodes[i], left = ref nodes[Math.Max(i - 1, 0)];
        float toLeft = i > 0 ? left.ToRight : 0;
        return (
            node.Load + (left.Value * toLeft + nodes[Math.Min(i + 1, nodes.Length - 1)].Value * node.ToRight)
                + (nodes[node.Above].Value * node.ToAbove + nodes[node.Below].Value * node.ToBelow),
            toLeft + node.ToRight + (node.ToAbove + node.ToBelow) + (node.Anchor + node.Screening));
    }

    private bool HasRight(int i) => i + 1 < pixels.Length && pixels[i + 1] == new Point(pixels[i].X + 1, pixels[i].Y);

    /// <summary>The first pixel from one on that does not come before a place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Seek(int pixel, int x, int y)
    {
        while (pixel < pixels.Length && (pixels[pixel].Y < y || (pixels[pixel].Y == y && pixels[pixel].X < x)))
        {
            pixel++;
        }

        return pixel;
    }

    private void FindNeighbours(int start, int end)
    {
        Span<Unknown> nodes = Nodes;
        for (int i = start, above = Math.Max(0, start - block), below = start; i < end; i++)
        {
            var (x, y) = (pixels[i].X, pixels[i].Y);
            (above, below) = (Seek(above, x, y - 1), Seek(below, x, y + 1));
            nodes[i].Above = pixels[above] == new Point(x, y - 1) ? above : i;
            nodes[i].Below = below < pixels.Length && pixels[below] == new Point(x, y + 1) ? below : i;
        }
    }

    private Membrane Coarsen()
    {
        var joined = new Membrane(JoinPixels(), block, workers);
        Sweep((start, end) =>
        {
            Span<Unknown> nodes = Nodes, parents = joined.Nodes;
            for (int i = start; i < end; i++)
            {
                // Only the links that leave a square of four are left.
                ref Unknown node = ref nodes[i], parent = ref parents[node.Parent];
                parent.ToRight += CoarserLink * node.ToRight * (pixels[i].X & 1);
                parent.ToAbove += CoarserLink * node.ToAbove * (~pixels[i].Y & 1);
                parent.ToBelow += CoarserLink * node.ToBelow * (pixels[i].Y & 1);
                parent.Anchor += CoarserAnchor * node.Anchor;
                parent.Screening += node.Screening;
            }
        });
        return joined;
    }

    /// <summary>Merges each pair of rows into one, and gives each node its parent in that.</summary>
    private Point[] JoinPixels()
    {
        Span<Unknown> nodes = Nodes;
        List<Point> joined = new(pixels.Length / 3);
        for (int upper = 0, end; upper < pixels.Length; upper = end)
        {
            int row = pixels[upper].Y / 2, split = Seek(upper, 0, 2 * row + 1);
            end = Seek(split, 0, 2 * row + 2);
            for (int lower = split; upper < split || lower < end;)
            {
                int next = lower == end || (upper < split && pixels[upper].X <= pixels[lower].X) ? upper++ : lower++;
                var parent = new Point(pixels[next].X / 2, row);
                if (joined.Count == 0 || joined[^1] != parent)
                {
                    joined.Add(parent);
                }

                nodes[next].Parent = joined.Count - 1;
            }
        }

        return [.. joined];
    }

    // The recursion halves the coordinates, so it is only as deep as they have bits.
    private void Cycle()
    {
        Sweep(Relax);
        if (coarser is not null)
        {
            Sweep(PassResiduals);
            coarser.Cycle();
            workers.ForBlocks(pixels.Length, block, TakeCorrection);
            workers.ForBlocks(coarser.pixels.Length, block, coarser.Clear);
            Sweep(Relax);
        }
    }

    /// <summary>Gauss-Seidel over every other pixel, and then over the rest.</summary>
    private void Relax(int start, int end)
    {
        Span<Unknown> nodes = Nodes;
        for (int first = start; first < start + 2; first++)
        {
            for (int i = first; i < end; i += 2)
            {
                var (pull, stiffness) = Forces(nodes, i);
                nodes[i].Value = pull / stiffness;
            }
        }
    }

    private void PassResiduals(int start, int end)
    {
        Span<Unknown> nodes = Nodes, parents = coarser!.Nodes;
        for (int i = start; i < end; i++)
        {
            var (pull, stiffness) = Forces(nodes, i);
            parents[nodes[i].Parent].Load += pull - nodes[i].Value * stiffness;
        }
    }

    private void TakeCorrection(int start, int end)
    {
        Span<Unknown> parents = coarser!.Nodes;
        foreach (ref Unknown node in Nodes[start..end])
        {
            node.Value += parents[node.Parent].Value;
        }
    }

    private void Clear(int start, int end)
    {
        foreach (ref Unknown node in Nodes[start..end])
        {
            (node.Value, node.Load) = (default, default);
        }
    }

    /// <summary>
    /// A pixel's neighbours, the weights of its links to them, and its ties to zero, in one line of the cache. Those to
    /// its left and right come before and after it, and one that is missing is the pixel itself.
    /// </summary>
    private struct Unknown
    {
        public Vector4 Value, Load;
        public int Above, Below, Parent;
        public float ToRight, ToAbove, ToBelow, Anchor, Screening;
    }
}
