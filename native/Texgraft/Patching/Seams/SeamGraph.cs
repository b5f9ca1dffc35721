using System.Runtime.CompilerServices;

namespace Texgraft.Patching;

/// <summary>One value for each side of a cell: left, right, up and down. Xor 1 gives the opposite side.</summary>
[InlineArray(4)]
internal struct Sides
{
    private int left;
}

/// <summary>A cell that a seam may still pass.</summary>
internal struct GraphCell
{
    /// <summary>Its column and row among the cells of its own size, and the window's cell that it lies in.</summary>
    public int X, Y, InWindow;

    /// <summary>
    /// What lies on each side: another cell's index, or one of the <see cref="SeamGraph"/>'s constants.
    /// </summary>
    public Sides Links;

    /// <summary>
    /// A seam between two cells costs the sum of theirs, and one beside a claimed cell twice its own.
    /// </summary>
    public int Cost;

    /// <summary>What taking it saves; it may be negative.</summary>
    public int Gain;

    public bool IsTaken;
}

/// <summary>
/// The free cells of an overlap, or those of a band along its seam. Halving the cells of ever narrower bands takes a
/// seam down to single pixels in time that goes with its length, after Lombaert, Sun, Grady and Xu, "A Multilevel
/// Banded Graph Cuts Method for Fast Image Segmentation". One instance is reused from patch to patch.
/// </summary>
internal sealed class SeamGraph
{
    /// <summary>A link to what stays old, to what the patch has, and past the window's border.</summary>
    public const int Old = -1, New = -2, Border = -3;

    private readonly List<int> band = [];
    private GraphCell[] cells = [];
    private int[] slots = [];
    private int count;

    public Span<GraphCell> Cells => cells.AsSpan(0, count);

    /// <summary>Takes the free cells of an overlap.</summary>
    public void Read(Overlap overlap)
    {
        Reserve(overlap.Count);
        count = 0;
        for (int cell = 0; cell < overlap.Count; cell++)
        {
            slots[cell] = overlap.Claims[cell] switch { Claim.Old => Old, Claim.New => New, _ => count++ };
        }

        for (int y = 0, at = 0, width = overlap.Width; y < overlap.Height; y++)
        {
            for (int x = 0; x < width; x++, at++)
            {
                if (slots[at] >= 0)
                {
                    ref GraphCell cell = ref cells[slots[at]];
                    (cell.X, cell.Y, cell.InWindow, cell.IsTaken) = (x, y, at, overlap.IsTaken(at));
                    (cell.Cost, cell.Gain) = (overlap.Costs[at], overlap.Gains[at]);
                    (cell.Links[0], cell.Links[1]) =
                        (x > 0 ? slots[at - 1] : Border, x < width - 1 ? slots[at + 1] : Border);
                    cell.Links[2] = y > 0 ? slots[at - width] : Border;
                    cell.Links[3] = y < overlap.Height - 1 ? slots[at + width] : Border;
                }
            }
        }
    }

    /// <summary>Writes the weights of the overlap that was read.</summary>
    public void Write(Overlap overlap)
    {
        for (int at = 0; at < overlap.Count; at++)
        {
            overlap.Weights[at] = IsTaken(slots[at]) ? byte.MaxValue : (byte)0;
        }
    }

    /// <summary>The cost of the seam, less the gains of the cells taken.</summary>
    public long Energy()
    {
        long sum = 0;
        foreach (ref readonly GraphCell cell in Cells)
        {
            sum -= cell.IsTaken ? cell.Gain : 0;
            foreach (int link in cell.Links)
            {
                sum += IsSeam(cell, link) ? (link < 0 ? 2 : 1) * cell.Cost : 0;
            }
        }

        return sum;
    }

    /// <summary>Becomes the quarters of another graph's cells that lie within some cells of its seam.</summary>
    public void Subdivide(SeamGraph coarse, int reach)
    {
        coarse.FindBand(reach);
        count = 4 * coarse.band.Count;
        Reserve(count);
        for (int index = 0; index < count; index++)
        {
            ref readonly GraphCell parent = ref coarse.cells[coarse.band[index / 4]];
            ref GraphCell cell = ref cells[index];
            int right = index & 1, lower = index >> 1 & 1;

            // Against the length of its sides, a cell has half the area.
            cell = parent with { X = 2 * parent.X + right, Y = 2 * parent.Y + lower, Gain = parent.Gain / 2 };
            (cell.Links[1 - right], cell.Links[3 - lower]) = (index ^ 1, index ^ 2);
            cell.Links[right] = coarse.Quarter(parent.Links[right], index & 3 ^ 1);
            cell.Links[2 + lower] = coarse.Quarter(parent.Links[2 + lower], index & 3 ^ 2);
        }
    }

    private bool IsTaken(int link) => link >= 0 ? cells[link].IsTaken : link == New;

    private bool IsSeam(in GraphCell cell, int link) => link != Border && IsTaken(link) != cell.IsTaken;

    /// <summary>The link of a finer graph to a quarter of what a link of this one leads to.</summary>
    private int Quarter(int link, int quarter) =>
        link < 0 ? link : slots[link] >= 0 ? 4 * slots[link] + quarter : cells[link].IsTaken ? New : Old;

    /// <summary>Lists the cells of the band, and notes each one's place in that list as its slot.</summary>
    private void FindBand(int reach)
    {
        band.Clear();
        for (int index = 0; index < count; index++)
        {
            ref readonly GraphCell cell = ref cells[index];
            slots[index] = -1;
            if (IsSeam(cell, cell.Links[0]) || IsSeam(cell, cell.Links[1]) || IsSeam(cell, cell.Links[2])
                || IsSeam(cell, cell.Links[3]))
            {
                Include(index);
            }
        }

        for (int ring = 1, done = 0; ring < reach; ring++)
        {
            for (int end = band.Count; done < end; done++)
            {
                foreach (int link in cells[band[done]].Links)
                {
                    if (link >= 0 && slots[link] < 0)
                    {
                        Include(link);
                    }
                }
            }
        }
    }

    private void Include(int index)
    {
        slots[index] = band.Count;
        band.Add(index);
    }

    private void Reserve(int length)
    {
        if (cells.Length < length)
        {
            (cells, slots) = (new GraphCell[length + length / 4], new int[length + length / 4]);
        }
    }
}
