using Texgraft.Methods;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Tests;

public class SpiralSearchTests
{
    private const int Side = 90;

    private readonly FeaturePlane plane = new(Side, Side);
    private readonly uint[] window = new uint[5 * 5 + SpiralSearch.Overrun];

    /// <summary>Noise that holds the window's known half exactly round (70, 70), and nearly round (14, 10).</summary>
    public SpiralSearchTests()
    {
        for (int i = 0; i < Side * Side; i++)
        {
            plane.Values[i] = new RandomStream(1, i).Next() & Feature.AllLanes;
        }

        for (int i = 0; i < 12; i++)
        {
            window[i] = plane[68 + i % 5, 68 + i / 5] | SpiralSearch.Known;
            plane[12 + i % 5, 8 + i / 5] = plane[68 + i % 5, 68 + i / 5] ^ 2;
        }
    }

    [Theory]
    [InlineData(1e6f, false, 9, 9)]
    [InlineData(5, false, 14, 10)]
    [InlineData(3, false, 70, 70)]
    [InlineData(3, true, 14, 10)]
    [InlineData(0, true, 70, 70)]
    public void TheSearchStopsAtTheNearestMatchBelowTheThreshold(float limit, bool relaxes, int x, int y) =>
        Assert.Equal(new Origin(x, y, 0, 1), Find(limit, relaxes));

    [Fact]
    public void WithNoMatchBelowTheThresholdTheBestThatMayBeCopiedIsTaken()
    {
        plane.Exclude((x, y) => x == 70 && y == 70);
        Assert.Equal(new Origin(14, 10, 0, 1), Find(1, relaxes: false));
    }

    private Origin Find(float limit, bool relaxes)
    {
        Source[] sources = [new Source(0, plane, Matrix3x2.Identity)];
        var rules =
            new MatchRules(sources, null, 1, 2, [.. Enumerable.Repeat(1, 25)], Feature.AllLanes, limit, relaxes, 1);
        return new SpiralSearch(rules, new Progress()).Find(window, 5, (9, 9, 0, 1));
    }
}
