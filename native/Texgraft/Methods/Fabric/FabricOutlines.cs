using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The outlines that <c>fabric</c> matches on: found in each sample, or read from the user's map.</summary>
internal static class FabricOutlines
{
    /// <summary>The share of the edge pixels that a preset must link, or a looser one is taken.</summary>
    private const float LeastLinked = 0.6f;

    private static readonly (string Name, LinkLimits Limits)[] Presets =
        [("sharp", new(4, 4)), ("mixed", new(15, 8)), ("fuzzy", new(25, 12))];

    private static readonly Stage<StructureMap[]> Gradients = new(static run =>
        Array.ConvertAll(
            run.Get(SampleSet.Given).Samples,
            sample => new StructureMap(sample.Image, DownsamplingOf(run), run.Workers)));

    /// <summary>For each feature pixel of each sample, whether it lies on an outline.</summary>
    private static readonly Stage<bool[][]> OfSamples = new(static run =>
    {
        int count = run.Get(SampleSet.Given).Count;
        return run.Addresses(FabricOptions.Structure).All(address => address.Index < count)
            ? [.. Enumerable.Range(0, count).Select(sample => Edited(run, sample) ?? Found(run, sample))]
            : throw new RefusalException("There are more 'structure' maps than samples. Give at most one for each.");
    });

    /// <summary>Each sample's features, with <see cref="Feature.Mark"/> on their outlines.</summary>
    public static readonly Stage<FeaturePlane[]> Marked = new(static run =>
    {
        FeaturePlane[] planes = Array.ConvertAll(run.Get(Features.OfSamples).Planes, plane => plane.Copy());
        foreach (var (plane, outlines) in planes.Zip(run.Get(OfSamples)))
        {
            for (int i = 0; i < outlines.Length; i++)
            {
                plane.Values[i] |= outlines[i] ? Feature.Mark : 0;
            }
        }

        return planes;
    });

    /// <summary>Each sample's outlines, white on black, at its own size.</summary>
    public static void Write(Run run)
    {
        int downsampling = DownsamplingOf(run);
        foreach (var (index, outlines) in run.Get(OfSamples).Index())
        {
            Sample sample = run.Get(SampleSet.Given)[index];
            int width = sample.Width / downsampling, height = sample.Height / downsampling;
            Raster target = run.Outputs.Create(
                new Address("structure", index).ToString(),
                new Shape(sample.Width, sample.Height, 1, ElementType.UInt8));
            run.Workers.For(sample.Height, (y, _) =>
            {
                Span<byte> row = target.Row<byte>(y);
                for (int x = 0, first = Math.Min(y / downsampling, height - 1) * width; x < row.Length; x++)
                {
                    row[x] = outlines[first + Math.Min(x / downsampling, width - 1)] ? byte.MaxValue : (byte)0;
                }
            });
        }
    }

    private static bool[] Found(Run run, int sample)
    {
        StructureMap map = run.Get(Gradients)[sample];
        float floor = run.Get(FabricOptions.EdgeFloor) is > 0 and var given ? given : map.UsualFloor;
        var (name, preset) = run.Get(FabricOptions.Edges) is not EdgeKind.Auto and var kind
            ? Presets[kind - EdgeKind.Sharp]
            : Presets[..^1].FirstOrDefault(
                p => map.Link(p.Limits, floor, run.Workers).AsSpan().Count(true) >= LeastLinked * map.CountEdges(floor),
                Presets[^1]);
        var limits = new LinkLimits(
            run.Get(FabricOptions.MagnitudeThreshold) is > 0 and var magnitude ? magnitude : preset.Magnitude,
            run.Get(FabricOptions.AngleThreshold) is > 0 and var angle ? angle : preset.Angle);
        if (sample == 0)
        {
            run.Report.Set("edges", name);
            run.Report.Set("magnitude_threshold", limits.Magnitude);
            run.Report.Set("angle_threshold", limits.Angle);
            run.Report.Set("edge_floor", floor);
        }

        return map.Link(limits, floor, run.Workers);
    }

    /// <summary>The user's map, read at the middle of each feature pixel; null if there is none.</summary>
    private static bool[]? Edited(Run run, int index)
    {
        if (run.Find(FabricOptions.Structure, index) is not { } map)
        {
            return null;
        }

        Sample sample = run.Get(SampleSet.Given)[index];
        SampleSet.CheckAspect(new Address(FabricOptions.Structure.Key, index), map, sample.Image);
        int downsampling = DownsamplingOf(run), width = sample.Width / downsampling;
        Vector2 step = new Vector2(map.Width, map.Height) * downsampling / sample.Size;
        return [.. Enumerable.Range(0, width * (sample.Height / downsampling)).Select(
            i => Filter.Linear(map, new Vector2(i % width + 0.5f, i / width + 0.5f) * step).X >= 0.5f)];
    }

    private static int DownsamplingOf(Run run) =>
        Features.DownsamplingFor(Array.ConvertAll(run.Get(SampleSet.Given).Samples, sample => sample.Image.Shape));
}
