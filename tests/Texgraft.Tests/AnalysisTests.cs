using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Tests;

public sealed class AnalysisTests : IDisposable
{
    private readonly Workers workers = new(new Progress());

    public void Dispose() => workers.Dispose();

    [Theory]
    [InlineData(23.4f, 0, 0, 31.7f)]
    [InlineData(20.2f, 3.1f, -4.4f, 27.5f)]
    [InlineData(6.3f, 0, 0, 7.1f)]
    public void LatticeIsFoundToAPartOfAPixel(float ax, float ay, float bx, float by)
    {
        var truth = new Lattice(1, new(ax, ay), new(bx, by));
        Lattice found = Of(point => Wave(truth.Periods(point).X) + Wave(truth.Periods(point).Y)).Lattice!;
        Assert.InRange(found.Regularity, 0.7f, 1);
        Assert.InRange(truth.Residue(found.First).Length() + truth.Residue(found.Second).Length(), 0, 0.25f);
        Assert.InRange(found.Residue(truth.First).Length() + found.Residue(truth.Second).Length(), 0, 0.25f);
    }

    [Fact]
    public void LatticeIsTheCheckAndNotTheWeave()
    {
        Lattice found = Of(p => Wave(p.X / 5) * Wave(p.Y / 5) + (Wave(p.X / 40) + Wave(p.Y / 40)) / 2).Lattice!;
        Assert.Equal(40, found.First.Length(), 0.3f);
        Assert.Equal(40, found.Second.Length(), 0.3f);
    }

    [Fact]
    public void StripesHaveOneVector()
    {
        Lattice found = Of(point => Wave((point.X * 0.28f + point.Y * 0.96f) / 18.5f)).Lattice!;
        Assert.True(found.IsStripes);
        Assert.Equal(18.5f, MathF.Abs(Vector2.Dot(found.First, new Vector2(0.28f, 0.96f))), 0.2f);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(24)]
    public void ScatteredDiscsHaveASizeAndNoLattice(int diameter)
    {
        var random = new RandomStream(diameter);
        Vector2[] centres = [.. Enumerable.Range(0, 30000 / (diameter * diameter)).Select(
            _ => new Vector2(random.Fraction(), random.Fraction()) * 256)];
        Traits traits = Of(point => Array.Exists(centres, c => Vector2.Distance(c, point) < diameter / 2) ? 1 : -1);
        Assert.Null(traits.Lattice);
        Assert.InRange(traits.ElementSize, 0.8f * diameter, 1.7f * diameter);
    }

    [Fact]
    public void ScalesFallIntoTheirClusters()
    {
        Assert.Equal([1, 2.25f, 5], ScaleClasses.Cluster([5.5f, 0.5f, 2, 1.5f, 4.5f, 2.5f, 1, 2.25f], 3));
        Assert.Equal([2], ScaleClasses.Cluster([2, 2, 2], 3));
    }

    [Fact]
    public void VectorDistanceEqualsThePlainOne()
    {
        var random = new RandomStream(1);
        var plane = new FeaturePlane(90, 9);
        Array.ConvertAll(plane.Values, _ => random.Next()).CopyTo(plane.Values, 0);
        Tap[] taps =
            [.. Enumerable.Range(0, 50).Select(_ => new Tap(random.Below(8) * 90 + random.Below(8), random.Next()))];
        var costs = new int[83 + WindowDistance.Step];
        WindowDistance.Row(plane, 90, 83, taps, costs);
        Assert.Equal(
            Enumerable.Range(90, 83).Select(corner => WindowDistance.At(plane.Values, corner, taps)), costs[..83]);
    }

    private static float Wave(float periods) => MathF.Cos(MathF.Tau * periods);

    private Traits Of(Func<Vector2, float> pattern)
    {
        var plane = new FeaturePlane(256, 256);
        var random = new RandomStream(7);
        for (int i = 0; i < 256 * 256; i++)
        {
            plane.Values[i] =
                Feature.Pack(new Vector4(64 + 25 * pattern(new(i % 256, i / 256)) + random.Between(-6, 6), 0, 0, 0));
        }

        return Traits.Of(plane, workers);
    }
}
