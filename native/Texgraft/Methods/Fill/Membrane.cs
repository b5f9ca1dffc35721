using System.Drawing;
using System.Runtime.CompilerServices;

namespace Texgraft.Methods;

/// <summary>
/// Poisson's equation on any set of pixels, solved by multigrid. Pixels that lie side by side are linked, and each may
/// also be tied to zero. Each coarser membrane joins 2 x 2 pixels.
/// </summary>
internal sealed class Membrane
{
    /// <summary>Each cycle leaves about a quarter of the error, so these leave about a level of 8 bits.</summary>
    private const int Cycles = 4;

    /// <summary>
    /// Coarser pixels lie twice as far apart, which halves a link; a rim recedes less. With the exact half, a ragged
    /// outline can make the correction overshoot.
    /// </summary>
    private const float CoarserLink = 0.54f, CoarserAnchor = 0.7f;

    private readonly Point[] pixels;
    private readonly Unknown[] nodes;
    private readonly Vector4[] values, loads;
    private readonly Membrane? coarser;

    /// <param name="pixels">Row after row, from left to right.</param>
    /// <param name="anchors">For each pixel, how many fixed pixels lie beside it.</param>
    /// <param name="screening">How firmly every pixel is tied to zero: a load fades over 1 / its root.</param>
    public Membrane(Point[] pixels, float[] anchors, float screening, Progress progress)
        : this(pixels, Linked(pixels, anchors, screening), progress)
    {
    }

    // The recursion halves the coordinates, so it is only as deep as they have bits.
    private Membrane(Point[] pixels, Unknown[] nodes, Progress progress)
    {
        progress.ThrowIfCancelled();
        (this.pixels, this.nodes) = (pixels, nodes);
        (values, loads) = (new Vector4[nodes.Length], new Vector4[nodes.Length]);
        foreach (ref Unknown node in nodes.AsSpan())
        {
            node.Stiffness = node.ToLeft + node.ToRight + node.ToAbove + node.ToBelow + node.Anchor + node.Screening;
        }

        coarser = nodes.Length > 1 ? Coarsen(progress) : null;
    }

    /// <summary>Each pixel's load, to be filled in before <see cref="Solve"/>.</summary>
    public Span<Vector4> Loads => loads;

    /// <summary>The pixel to the right of one; itself if there is none.</summary>
    public int RightOf(int pixel) => nodes[pixel].Right;

    /// <summary>The pixel under one; itself if there is none.</summary>
    public int Below(int pixel) => nodes[pixel].Below;

    /// <summary>The values at which each pixel's links and ties balance its load.</summary>
    public Vector4[] Solve(Progress progress)
    {
        for (int cycle = 0; cycle < Cycles; cycle++)
        {
            Cycle(progress);
        }

        return values;
    }

    private static Unknown[] Linked(Point[] pixels, float[] anchors, float screening)
    {
        Unknown[] nodes = Neighbours(pixels);
        for (int i = 0; i < nodes.Length; i++)
        {
            ref Unknown node = ref nodes[i];
            (node.ToLeft, node.ToRight) = (node.Left != i ? 1 : 0, node.Right != i ? 1 : 0);
            (node.ToAbove, node.ToBelow) = (node.Above != i ? 1 : 0, node.Below != i ? 1 : 0);
            (node.Anchor, node.Screening) = (anchors[i], screening);
        }

        return nodes;
    }

    private static Unknown[] Neighbours(Point[] pixels)
    {
        var nodes = new Unknown[pixels.Length];
        for (int i = 0, above = 0; i < nodes.Length; i++)
        {
            var (x, y) = (pixels[i].X, pixels[i].Y);
            nodes[i] = new Unknown { Left = i, Right = i, Above = i, Below = i };
            if (i > 0 && pixels[i - 1] == new Point(x - 1, y))
            {
                (nodes[i].Left, nodes[i - 1].Right) = (i - 1, i);
            }

            while (pixels[above].Y < y - 1 || (pixels[above].Y == y - 1 && pixels[above].X < x))
            {
                above++;
            }

            if (pixels[above] == new Point(x, y - 1))
            {
                (nodes[i].Above, nodes[above].Below) = (above, i);
            }
        }

        return nodes;
    }

    private Membrane Coarsen(Progress progress)
    {
        Point[] halved = JoinPixels();
        Unknown[] joined = Neighbours(halved);
        foreach (ref readonly Unknown node in nodes.AsSpan())
        {
            ref Unknown parent = ref joined[node.Parent];
            parent.ToLeft += nodes[node.Left].Parent != node.Parent ? CoarserLink * node.ToLeft : 0;
            parent.ToRight += nodes[node.Right].Parent != node.Parent ? CoarserLink * node.ToRight : 0;
            parent.ToAbove += nodes[node.Above].Parent != node.Parent ? CoarserLink * node.ToAbove : 0;
            parent.ToBelow += nodes[node.Below].Parent != node.Parent ? CoarserLink * node.ToBelow : 0;
            parent.Anchor += CoarserAnchor * node.Anchor;
            parent.Screening += node.Screening;
        }

        return new Membrane(halved, joined, progress);
    }

    /// <summary>Merges each pair of rows into one, and gives each node its parent in that.</summary>
    private Point[] JoinPixels()
    {
        List<Point> joined = new(pixels.Length / 3);
        for (int upper = 0, end; upper < pixels.Length; upper = end)
        {
            int row = pixels[upper].Y / 2, split = After(upper, 2 * row);
            end = After(split, 2 * row + 1);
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

    /// <summary>The first pixel from one on that lies under a row.</summary>
    private int After(int pixel, int row)
    {
        while (pixel < pixels.Length && pixels[pixel].Y <= row)
        {
            pixel++;
        }

        return pixel;
    }

    private void Cycle(Progress progress)
    {
        Relax(progress);
        if (coarser is not null)
        {
            Array.Clear(coarser.values);
            Array.Clear(coarser.loads);
            for (int i = 0; i < nodes.Length; i++)
            {
                coarser.loads[nodes[i].Parent] += Pull(i) - values[i] * nodes[i].Stiffness;
            }

            coarser.Cycle(progress);
            for (int i = 0; i < nodes.Length; i++)
            {
                values[i] += coarser.values[nodes[i].Parent];
            }

            Relax(progress);
        }
    }

    /// <summary>A sweep of Gauss-Seidel over every other pixel, and one over the rest.</summary>
    private void Relax(Progress progress)
    {
        for (int first = 0; first < 2; first++)
        {
            progress.ThrowIfCancelled();
            for (int i = first; i < nodes.Length; i += 2)
            {
                values[i] = Pull(i) / nodes[i].Stiffness;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Pull(int pixel)
    {
        ref readonly Unknown node = ref nodes[pixel];
        return loads[pixel] + (values[node.Left] * node.ToLeft + values[node.Right] * node.ToRight)
            + (values[node.Above] * node.ToAbove + values[node.Below] * node.ToBelow);
    }

    /// <summary>A pixel's neighbours, the weights of its links to them, and its ties to zero.</summary>
    private struct Unknown
    {
        public int Left, Right, Above, Below, Parent;
        public float ToLeft, ToRight, ToAbove, ToBelow, Anchor, Screening, Stiffness;
    }
}
