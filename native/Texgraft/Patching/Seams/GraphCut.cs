namespace Texgraft.Patching;

/// <summary>
/// The seam of least energy, of any shape, as a minimum cut: Kwatra, Schödl, Essa, Turk and Bobick, "Graphcut
/// Textures: Image and Video Synthesis Using Graph Cuts". Where two seams tie, the old keeps the cells between them.
/// </summary>
public sealed class GraphCut(Progress progress)
{
    private readonly GridFlow flow = new(progress);

    public void Join(Overlap overlap)
    {
        int width = overlap.Width, height = overlap.Height;
        Claim[] claims = overlap.Claims;
        int[] costs = overlap.Costs;
        flow.Reset(width, height);
        for (int y = 0, cell = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++, cell++)
            {
                if (claims[cell] != Claim.Free)
                {
                    continue;
                }

                // Claimed cells stay out of the graph: an edge to one is an edge to its terminal.
                int pull = overlap.Gains[cell];
                int left = x > 0 ? Edge(claims[cell - 1], costs[cell] + costs[cell - 1], ref pull) : 0;
                int right = x < width - 1 ? Edge(claims[cell + 1], costs[cell] + costs[cell + 1], ref pull) : 0;
                int up = y > 0 ? Edge(claims[cell - width], costs[cell] + costs[cell - width], ref pull) : 0;
                int down = y < height - 1 ? Edge(claims[cell + width], costs[cell] + costs[cell + width], ref pull) : 0;
                flow.SetNode(x, y, pull, left, right, up, down);
            }
        }

        flow.Solve();
        for (int y = 0, cell = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++, cell++)
            {
                bool taken = claims[cell] == Claim.Free ? flow.IsOnSourceSide(x, y) : claims[cell] == Claim.New;
                overlap.Weights[cell] = taken ? byte.MaxValue : (byte)0;
            }
        }
    }

    private static int Edge(Claim neighbour, int cost, ref int pull)
    {
        pull += neighbour == Claim.New ? cost : neighbour == Claim.Old ? -cost : 0;
        return neighbour == Claim.Free ? cost : 0;
    }
}
