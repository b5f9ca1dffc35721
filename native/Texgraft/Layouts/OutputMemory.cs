using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>Adds a run's outputs to its working memory. Without a sample, a run is refused and needs none.</summary>
public static class OutputMemory
{
    /// <summary>For an image of the size asked for. A map finer than its sample gives a finer result.</summary>
    public static Func<Run, MemoryNeed> Flat(Func<Run, long> working) =>
        run => Of(run, working, sample => Sized(run, sample), keepsResolutions: true);

    /// <summary>For an image of a size that the method chooses.</summary>
    public static MemoryNeed Flat(Run run, Func<Run, long> working, int width, int height) =>
        Of(run, working, sample => sample with { Width = width, Height = height }, keepsResolutions: true);

    /// <summary>For an image of the first sample's size.</summary>
    public static Func<Run, MemoryNeed> InPlace(Func<Run, long> working) =>
        run => Of(run, working, sample => sample, keepsResolutions: true);

    /// <summary>For a bake, in which every map has the size asked for.</summary>
    public static MemoryNeed Baked(Run run, Func<Run, long> working) =>
        Of(run, working, sample => Sized(run, sample), keepsResolutions: false);

    /// <summary>The bytes of every sample and map. Their smaller copies, for filtering, take about as much.</summary>
    public static long OfSamples(Run run) => new[] { SampleOptions.Sample, SampleOptions.Maps }.Sum(option =>
        run.Addresses(option).Sum(address => run.Get(option, address.Index, address.Name).Shape.Bytes));

    private static Shape Sized(Run run, Shape sample) =>
        sample with { Width = run.Get(OutputOptions.Width), Height = run.Get(OutputOptions.Height) };

    private static MemoryNeed Of(Run run, Func<Run, long> working, Func<Shape, Shape> resultOf, bool keepsResolutions)
    {
        if (run.Find(SampleOptions.Sample) is not { Shape: var sample })
        {
            return new MemoryNeed(null, 0);
        }

        Shape result = resultOf(sample);
        double pixelBytes = result.PixelBytes + run.Addresses(SampleOptions.Maps).Where(map => map.Index == 0)
            .Select(map => run.Get(SampleOptions.Maps, 0, map.Name).Shape)
            .Sum(map => keepsResolutions ? (double)map.Bytes / sample.Width / sample.Height : map.PixelBytes);
        return new MemoryNeed(result, (long)(working(run) + pixelBytes * result.Width * result.Height));
    }
}
