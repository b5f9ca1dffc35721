using System.Runtime.CompilerServices;

namespace Texgraft.Patching;

/// <summary>
/// The seam along the valley of a band's costs: old and new flood in from their sides, dearest cells first, and meet
/// where a seam is cheapest. This is Meyer's flooding; Cousty and others, "Watershed Cuts", show it to be the cut whose
/// worst step is least. It visits each cell once, but heeds neither gains nor length, so it frays outlines if it may
/// move further than the blend reaches. One instance serves one worker.
/// </summary>
internal sealed class Watershed
{
    private const int Unreached = -2, Last = -1;

    // A queue for each level of cost, linked through the cells, and a bit for each that is not empty.
    private readonly int[] heads = new int[32], tails = new int[32];
    private int[] next = [];
    private uint waiting;

    /// <summary>Decides which of a graph's cells the patch takes.</summary>
    public void Cut(SeamGraph graph)
    {
        Span<GraphCell> cells = graph.Cells;
        next = next.Length < cells.Length ? new int[2 * cells.Length] : next;
        next.AsSpan(0, cells.Length).Fill(Unreached);
        for (int index = 0; index < cells.Length; index++)
        {
            int lead = 0;
            foreach (int link in cells[index].Links)
            {
                lead += (link == SeamGraph.New ? 1 : 0) - (link == SeamGraph.Old ? 1 : 0);
            }

            if (lead != 0)
            {
                Reach(cells, index, lead > 0);
            }
        }

        while (waiting != 0)
        {
            int level = BitOperations.Log2(waiting), index = heads[level];
            waiting ^= (heads[level] = next[index]) == Last ? 1u << level : 0;
            foreach (int link in cells[index].Links)
            {
                if (link >= 0 && next[link] == Unreached)
                {
                    Reach(cells, link, cells[index].IsTaken);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(Span<GraphCell> cells, int index, bool isTaken)
    {
        // Two levels to each doubling. Within one, cells take turns, which keeps the seam smooth.
        int level = BitOperations.Log2((uint)(cells[index].Cost * cells[index].Cost));
        (cells[index].IsTaken, next[index]) = (isTaken, Last);
        ((waiting >> level & 1) == 0 ? ref heads[level] : ref next[tails[level]]) = index;
        (tails[level], waiting) = (index, waiting | 1u << level);
    }
}
