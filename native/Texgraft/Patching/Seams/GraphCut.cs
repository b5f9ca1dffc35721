using System.Runtime.CompilerServices;

namespace Texgraft.Patching;

/// <summary>
/// The seam of least energy, of any shape, as a minimum cut: Kwatra, Schödl, Essa, Turk and Bobick, "Graphcut
/// Textures: Image and Video Synthesis Using Graph Cuts". The flow is found by the two search trees of Boykov and
/// Kolmogorov, "An Experimental Comparison of Min-Cut/Max-Flow Algorithms for Energy Minimization in Vision". Where two
/// seams tie, the old keeps the cells between them. One instance serves one worker.
/// </summary>
internal sealed class GraphCut(Progress progress)
{
    // A parent is one of the directions 0 to 3 (left, right, up, down; xor 1 reverses), or one of these.
    private const byte Terminal = 4, Orphan = 5;
    private const byte NoTree = 0, SourceTree = 1, SinkTree = 2;

    private readonly Queue<int> active = new(), orphans = new();
    private Node[] nodes = [];
    private int clock;

    /// <summary>Decides which of a graph's cells the patch takes.</summary>
    public void Cut(SeamGraph graph)
    {
        Span<GraphCell> cells = graph.Cells;
        nodes = nodes.Length <= cells.Length ? new Node[2 * cells.Length + 1] : nodes;
        Array.Clear(nodes, 0, cells.Length + 1);
        active.Clear();
        orphans.Clear();
        clock = 0;
        for (int index = 0; index < cells.Length; index++)
        {
            SetNode(cells, index);
        }

        for (int index = 0; index < cells.Length; index++)
        {
            PassOn(index);
        }

        Solve();
        for (int index = 0; index < cells.Length; index++)
        {
            cells[index].IsTaken = nodes[index].Tree == SourceTree;
        }
    }

    /// <summary>
    /// A link to a claimed cell is an edge to its terminal. It leads to one more node, which has no edges at all.
    /// </summary>
    private void SetNode(ReadOnlySpan<GraphCell> cells, int index)
    {
        ref readonly GraphCell cell = ref cells[index];
        ref Node node = ref nodes[index];
        node.Pull = cell.Gain;
        for (int direction = 0; direction < 4; direction++)
        {
            int link = cell.Links[direction];
            (node.Next[direction], node.Room[direction]) = link >= 0
                ? (link, cell.Cost + cells[link].Cost)
                : (cells.Length, 0);
            node.Pull += link == SeamGraph.New ? 2 * cell.Cost : link == SeamGraph.Old ? -2 * cell.Cost : 0;
        }
    }

    /// <summary>
    /// Hands a node's pull on to the later nodes beside it, as far as the links have room, and makes it a root if any
    /// is left. That changes no cut's energy but by a constant, and most pulls cancel on the way, at a third of the
    /// cost of finding a path for each.
    /// </summary>
    private void PassOn(int index)
    {
        ref Node node = ref nodes[index];
        for (int direction = 0; direction < 4; direction++)
        {
            if (node.Next[direction] > index)
            {
                ref Node other = ref nodes[node.Next[direction]];
                int amount = Math.Clamp(node.Pull, -other.Room[direction ^ 1], node.Room[direction]);
                (node.Pull, other.Pull) = (node.Pull - amount, other.Pull + amount);
                node.Room[direction] -= amount;
                other.Room[direction ^ 1] += amount;
            }
        }

        if (node.Pull != 0)
        {
            (node.Tree, node.Parent, node.Depth) = (node.Pull > 0 ? SourceTree : SinkTree, Terminal, 1);
            Activate(index);
        }
    }

    private void Solve()
    {
        while (active.TryDequeue(out int index))
        {
            while (nodes[index].Tree != NoTree && Grow(index) is >= 0 and int direction)
            {
                bool forwards = nodes[index].Tree == SourceTree;
                Augment(forwards ? index : nodes[index].Next[direction], forwards ? direction : direction ^ 1);
                if ((++clock & 255) == 0)
                {
                    progress.ThrowIfCancelled();
                }

                while (orphans.TryDequeue(out int orphan))
                {
                    Adopt(orphan);
                }
            }

            nodes[index].IsActive = false;
        }
    }

    /// <summary>Takes free neighbours into a node's tree. Returns the direction of the other tree, or -1.</summary>
    private int Grow(int index)
    {
        ref Node node = ref nodes[index];
        for (int direction = 0; direction < 4; direction++)
        {
            int next = nodes[index].Next[direction];
            ref Node other = ref nodes[next];
            if ((node.Tree == SourceTree ? node.Room[direction] : other.Room[direction ^ 1]) == 0)
            {
                continue;
            }

            if (other.Tree == NoTree)
            {
                other.Tree = node.Tree;
                Activate(next);
            }
            else if (other.Tree != node.Tree)
            {
                return direction;
            }
            else if (other.Checked > node.Checked || other.Depth <= node.Depth)
            {
                continue;
            }

            (other.Parent, other.Checked, other.Depth) = ((byte)(direction ^ 1), node.Checked, node.Depth + 1);
        }

        return -1;
    }

    /// <summary>Fills the path that leaves the source tree at <paramref name="first"/> for the sink tree.</summary>
    private void Augment(int first, int direction)
    {
        Node[] all = nodes;
        int second = all[first].Next[direction], amount = all[first].Room[direction], at;
        for (at = first; all[at].Parent is var up and not Terminal; at = all[at].Next[up])
        {
            amount = Math.Min(amount, all[all[at].Next[up]].Room[up ^ 1]);
        }

        amount = Math.Min(amount, all[at].Pull);
        for (at = second; all[at].Parent is var up and not Terminal; at = all[at].Next[up])
        {
            amount = Math.Min(amount, all[at].Room[up]);
        }

        amount = Math.Min(amount, -all[at].Pull);
        all[first].Room[direction] -= amount;
        all[second].Room[direction ^ 1] += amount;
        Push(first, amount);
        Push(second, -amount);
    }

    /// <summary>Sends flow from a node's root down to it, or up to the root if negative.</summary>
    private void Push(int at, int amount)
    {
        Node[] all = nodes;
        for (; all[at].Parent is var up and not Terminal; at = all[at].Next[up])
        {
            int upwards = all[at].Room[up] += amount, downwards = all[all[at].Next[up]].Room[up ^ 1] -= amount;
            if ((amount > 0 ? downwards : upwards) == 0)
            {
                Abandon(at);
            }
        }

        if ((all[at].Pull -= amount) == 0)
        {
            Abandon(at);
        }
    }

    /// <summary>Finds an orphan the parent nearest to its root, or else frees it and abandons its children.</summary>
    private void Adopt(int index)
    {
        ref Node node = ref nodes[index];
        int best = -1, least = int.MaxValue, feeders = 0;
        for (int direction = 0; direction < 4; direction++)
        {
            ref Node other = ref nodes[nodes[index].Next[direction]];
            if (other.Tree == node.Tree
                && (node.Tree == SinkTree ? node.Room[direction] : other.Room[direction ^ 1]) > 0)
            {
                feeders |= 1 << direction;
                int depth = DepthOf(nodes[index].Next[direction]);
                (best, least) = depth < least ? (direction, depth) : (best, least);
            }
        }

        if (best >= 0)
        {
            (node.Parent, node.Checked, node.Depth) = ((byte)best, clock, least + 1);
            return;
        }

        for (int direction = 0; direction < 4; direction++)
        {
            int next = nodes[index].Next[direction];
            if ((feeders >> direction & 1) != 0)
            {
                Activate(next);
            }

            if (nodes[next].Tree == node.Tree && nodes[next].Parent == (direction ^ 1))
            {
                Abandon(next);
            }
        }

        node.Tree = NoTree;
    }

    /// <summary>The steps to the terminal, noted along the way; int.MaxValue if an orphan breaks the chain.</summary>
    private int DepthOf(int start)
    {
        Node[] all = nodes;
        int depth = 0, at = start;
        for (; all[at].Checked != clock; at = all[at].Next[all[at].Parent], depth++)
        {
            if (all[at].Parent == Orphan)
            {
                return int.MaxValue;
            }

            if (all[at].Parent == Terminal)
            {
                (all[at].Checked, all[at].Depth) = (clock, 1);
                break;
            }
        }

        int total = depth += all[at].Depth;
        for (at = start; all[at].Checked != clock; at = all[at].Next[all[at].Parent])
        {
            (all[at].Checked, all[at].Depth) = (clock, depth--);
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Activate(int index)
    {
        if (!nodes[index].IsActive)
        {
            nodes[index].IsActive = true;
            active.Enqueue(index);
        }
    }

    private void Abandon(int index)
    {
        nodes[index].Parent = Orphan;
        orphans.Enqueue(index);
    }

    private struct Node
    {
        /// <summary>The capacity left in each direction.</summary>
        public Sides Room;

        public Sides Next;

        /// <summary>The capacity from the source if positive, and to the sink if negative.</summary>
        public int Pull;

        /// <summary>The clock when <see cref="Depth"/> was last known to be right.</summary>
        public int Checked;
        public int Depth;
        public byte Tree, Parent;
        public bool IsActive;
    }
}
