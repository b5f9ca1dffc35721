using Texgraft.Methods;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Tests;

public class QuiltingTests
{
    [Fact]
    public void FabricCostFollowsThePapersFormula()
    {
        // The paper's example: a = 0.12 and b = 0.02. It prints 1998, which its own formula does not give.
        Assert.Equal(2109, Fabric.Cost(1110, 25, 4, 3, 3, 1), 0.01f);
        Assert.Equal(2040, Fabric.Cost(1020, 25, 4, 4, 2, 1), 0.01f);
        Assert.Equal(2220, Fabric.Cost(1110, 25, 4, 3, 3, 0));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SpansCoverAnyLengthWithNoGap(bool wraps)
    {
        for (int length = 1; length < 200; length++)
        {
            var spans = Grid.Spans(length, 30, wraps, length * 0.37 % 1);
            Assert.InRange(spans[0].Start, 0, wraps ? 30 : 0);
            Assert.All(spans, span => Assert.InRange(span.Length, 1, 30));
            Assert.All(
                spans.Zip(spans[1..]), pair => Assert.Equal(pair.First.Start + pair.First.Length, pair.Second.Start));
            Assert.Equal(length, spans.Sum(span => span.Length));
        }
    }

    [Fact]
    public void ClosureMakesEachSideALatticeShift()
    {
        var lattice = new Lattice(1, new(23.4f, 0.6f), new(-0.5f, 31.7f));
        Matrix3x2 steps = Closure.Stretch(lattice, new(500, 430), Tiling.XY);
        Assert.InRange(lattice.Residue(steps.Apply(new(500, 0))).Length(), 0, 0.01f);
        Assert.InRange(lattice.Residue(steps.Apply(new(0, 430))).Length(), 0, 0.01f);
        Assert.InRange(steps.GetDeterminant(), 0.93f, 1.07f);
    }

    [Fact]
    public void ClosureStretchesRatherThanSlants()
    {
        Matrix3x2 steps = Closure.Stretch(new Lattice(1, new(0, 48), new(72, 24)), new(512, 512), Tiling.X);
        Assert.Equal(0, steps.M12, 1e-5f);
        Assert.Equal(Vector2.UnitY, steps[1]);
    }
}
