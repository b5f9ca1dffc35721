using Texgraft.Patching;

namespace Texgraft.Tests;

public class SeamTests
{
    [Fact]
    public void GraphCutEqualsBruteForce()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new RandomStream(seed);
            var overlap = new Overlap();
            overlap.Reset(2 + random.Below(3), 2 + random.Below(3));
            for (int cell = 0; cell < overlap.Count; cell++)
            {
                overlap.Claims[cell] = random.Below(3) == 0 ? (Claim)(1 + random.Below(2)) : Claim.Free;
                overlap.Costs[cell] = random.Below(20);
                overlap.Gains[cell] = seed % 2 * (random.Below(61) - 30);
            }

            long energy = Cut(overlap).Energy();
            AssertClaimsHold(overlap);
            Assert.Equal(energy, LeastEnergy(overlap));
        }
    }

    [Fact]
    public void GraphCutIsNeverDearerThanTheMinimumPath()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new RandomStream(seed);
            Overlap overlap = LeftToRight(24, 60, (_, _) => random.Below(40) * random.Below(40));
            new MinimumPath().Join(overlap, 24);
            long path = Energy(overlap);
            Assert.InRange(Cut(overlap).Energy(), 1, path);
        }
    }

    [Theory]
    [InlineData(SeamKind.GraphCut)]
    [InlineData(SeamKind.MinimumPath)]
    public void SeamFollowsAValley(SeamKind kind)
    {
        static int Valley(int y) => 4 + Math.Abs(y - 10);
        Overlap overlap = LeftToRight(20, 20, (x, y) => Math.Abs(x - Valley(y)) <= 1 ? 0 : 100);
        if (kind == SeamKind.GraphCut)
        {
            Cut(overlap);
        }
        else
        {
            new MinimumPath().Join(overlap, 20);
        }

        AssertClaimsHold(overlap);
        for (int y = 0; y < 20; y++)
        {
            Assert.InRange(overlap.Weights.AsSpan(y * 20, 20).IndexOf(byte.MaxValue), Valley(y) - 1, Valley(y) + 2);
        }
    }

    [Fact]
    public void ACutInABandOfFinerCellsIsNearTheLeastEnergy()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            int Valleys(float x, float y) => (int)(100 * (1 + MathF.Sin(x * 0.5f + MathF.Sin(y * 0.2f + seed))));
            int Cost(int x, int y) => new RandomStream(seed, x, y).Below(30) + Valleys(x, y);
            var fine = new SeamGraph();
            fine.Subdivide(Cut(LeftToRight(13, 30, (x, y) => 15 + Valleys(2 * x + 0.5f, 2 * y + 0.5f))), 2);
            foreach (ref GraphCell cell in fine.Cells)
            {
                cell.Cost = Cost(cell.X, cell.Y);
            }

            new GraphCut(new Progress()).Cut(fine);
            long least = Cut(LeftToRight(26, 60, Cost)).Energy();
            Assert.InRange(fine.Energy(), least * 0.9, least * 1.2);
            Assert.InRange(fine.Cells.Length, 1, 26 * 60 / 2);
        }
    }

    [Fact]
    public void FeatherIsALinearRamp()
    {
        Overlap overlap = LeftToRight(6, 3, (_, _) => 1);
        new Feather().Join(overlap);
        Assert.Equal(new byte[] { 0, 51, 102, 153, 204, 255 }, overlap.Weights[6..12]);
    }

    private static SeamGraph Cut(Overlap overlap)
    {
        var graph = new SeamGraph();
        graph.Read(overlap);
        new GraphCut(new Progress()).Cut(graph);
        graph.Write(overlap);
        return graph;
    }

    private static long Energy(Overlap overlap)
    {
        var graph = new SeamGraph();
        graph.Read(overlap);
        return graph.Energy();
    }

    private static Overlap LeftToRight(int width, int height, Func<int, int, int> cost)
    {
        var overlap = new Overlap();
        overlap.Reset(width, height);
        for (int cell = 0; cell < overlap.Count; cell++)
        {
            int x = cell % width;
            overlap.Claims[cell] = x == 0 ? Claim.Old : x == width - 1 ? Claim.New : Claim.Free;
            overlap.Costs[cell] = cost(x, cell / width);
        }

        return overlap;
    }

    private static void AssertClaimsHold(Overlap overlap) => Assert.All(
        Enumerable.Range(0, overlap.Count).Where(cell => overlap.Claims[cell] != Claim.Free),
        cell => Assert.Equal(overlap.Claims[cell] == Claim.New, overlap.IsTaken(cell)));

    private static long LeastEnergy(Overlap overlap)
    {
        int[] free = [.. Enumerable.Range(0, overlap.Count).Where(cell => overlap.Claims[cell] == Claim.Free)];
        return Enumerable.Range(0, 1 << free.Length).Min(choice =>
        {
            for (int i = 0; i < free.Length; i++)
            {
                overlap.Weights[free[i]] = (byte)((choice >> i & 1) * byte.MaxValue);
            }

            return Energy(overlap);
        });
    }
}
