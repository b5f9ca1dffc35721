namespace Texgraft.Geometry;

/// <summary>
/// Finds a unit plane vector for each node, such that linked nodes agree up to each link's turn and each node leans to
/// its pull. That serves directions over faces and a pattern's phase over vertices alike. It is solved coarse to fine
/// on a hierarchy of paired nodes, after Jakob, Tarini, Panozzo and Sorkine-Hornung, "Instant Field-Aligned Meshes".
/// </summary>
internal sealed class TurnGraph(int[] starts, TurnGraph.Link[] links, Vector2[] pulls)
{
    /// <summary>The node that holds the link would like to be the other's vector times the weighted turn.</summary>
    public readonly record struct Link(int Other, Vector2 WeightedTurn);

    /// <summary>
    /// Paired nodes lie further apart, and are coupled this much less. At full strength, smoothness would overrule
    /// gentle pulls on the coarse levels, and wind the field round a ring in a way that no finer level can undo.
    /// </summary>
    private const float Further = 0.6f;

    private int Count => pulls.Length;

    public Vector2[] Solve(int sweeps, Progress progress)
    {
        var finer = new Stack<(TurnGraph Graph, Link[] Parents)>();
        TurnGraph graph = this;
        while (graph.Pair(out int count) is var parents && count < 0.97f * graph.Count)
        {
            progress.ThrowIfCancelled();
            finer.Push((graph, parents));
            graph = graph.Merged(parents, count);
        }

        Vector2[] values = graph.Relax(graph.Start(), sweeps, progress);
        foreach (var (level, parents) in finer)
        {
            // Coarse levels are cheap, and settle where the singular points go.
            Vector2[] coarse = values;
            int rounds = sweeps * Math.Min(4, Count / level.Count);
            values = level.Relax(
                Array.ConvertAll(parents, link => coarse[link.Other].Times(link.WeightedTurn)), rounds, progress);
        }

        return values;
    }

    private Vector2[] Start() => Array.ConvertAll(pulls, Turn.Unit);

    private ReadOnlySpan<Link> LinksOf(int node) => links.AsSpan(starts[node]..starts[node + 1]);

    private Vector2[] Relax(Vector2[] values, int sweeps, Progress progress)
    {
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            progress.ThrowIfCancelled();
            for (int node = 0; node < values.Length; node++)
            {
                Vector2 sum = pulls[node] + values[node] * 1e-9f;
                foreach (Link link in LinksOf(node))
                {
                    sum += values[link.Other].Times(link.WeightedTurn);
                }

                values[node] = sum.Unit();
            }
        }

        return values;
    }

    /// <summary>Pairs each node with its most strongly linked free neighbour; without one, it joins a pair.</summary>
    private Link[] Pair(out int count)
    {
        var parents = new Link[Count];
        Array.Fill(parents, new Link(-1, Vector2.UnitX));
        count = 0;
        for (int node = 0; node < Count; node++)
        {
            if (parents[node].Other >= 0)
            {
                continue;
            }

            var (best, strongest) = (new Link(-1, default), 0f);
            foreach (Link link in LinksOf(node))
            {
                float strength = link.WeightedTurn.LengthSquared() * (parents[link.Other].Other < 0 ? 1 : 0.01f);
                (best, strongest) = strength > strongest && link.Other != node ? (link, strength) : (best, strongest);
            }

            if (best.Other < 0)
            {
                parents[node] = new Link(count++, Vector2.UnitX);
                continue;
            }

            ref Link other = ref parents[best.Other];
            other = other.Other < 0 ? new Link(count++, Vector2.UnitX) : other;
            parents[node] = other with { WeightedTurn = other.WeightedTurn.Times(best.WeightedTurn.Unit()) };
        }

        return parents;
    }

    private TurnGraph Merged(Link[] parents, int count)
    {
        var children = new Groups(count, Array.ConvertAll(parents, parent => parent.Other));
        int[] mergedStarts = new int[count + 1], slots = new int[count];
        Array.Fill(slots, -1);
        var (merged, mergedPulls, used) = (new Link[links.Length - (Count - count)], new Vector2[count], 0);
        for (int parent = 0; parent < count; mergedStarts[++parent] = used)
        {
            foreach (int child in children[parent])
            {
                Vector2 own = parents[child].WeightedTurn;
                mergedPulls[parent] += pulls[child].Against(own);
                foreach (Link link in LinksOf(child))
                {
                    var (other, theirs) = parents[link.Other];
                    if (other != parent)
                    {
                        int slot = slots[other] >= mergedStarts[parent] ? slots[other] : slots[other] = used++;
                        Vector2 turn = theirs.Times(link.WeightedTurn).Against(own) * Further;
                        merged[slot] = new Link(other, merged[slot].WeightedTurn + turn);
                    }
                }
            }
        }

        return new TurnGraph(mergedStarts, merged, mergedPulls);
    }
}
