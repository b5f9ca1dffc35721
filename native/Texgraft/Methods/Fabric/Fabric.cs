using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Cao, Mo and Yang, "A Method of Fabric Texture Synthesis Based on Structural Similarity Distinguishing": patch
/// sampling whose cost is colour x (2 - a + b), where a is the share of outline that two overlaps have in common and b
/// the share that only one has. It departs from the paper in that the cost ranks a shortlist rather than every place,
/// and, unless <c>variety</c> is 0 and <c>seam</c> is feather, in avoiding reuse and in cutting seams, which go round
/// outlines that they would break.
/// </summary>
internal static class Fabric
{
    public static readonly Method Method = new(
        "fabric", "Fabric", "Patches matched on outlines as well as colour, so that prints and weaves run on unbroken.",
        [
            .. OptionSets.Flat, .. FabricOptions.All, .. OptionSets.Patches, PatchOptions.Variety,
            .. OptionSets.Orientations, .. OptionSets.Guidance,
        ],
        Run)
    {
        Memory = OutputMemory.Flat(static run =>
            run.Get(FabricOptions.StructureOnly) ? QuiltMemory.Estimate(run, 0) : QuiltMemory.Estimate(run)),
    };

    private static readonly (string Name, LinkLimits Limits)[] Presets =
        [("sharp", new(4, 4)), ("mixed", new(15, 8)), ("fuzzy", new(25, 12))];

    private static readonly Stage<StructureMap[]> Gradients = new(static run =>
        Array.ConvertAll(
            run.Get(SampleSet.Given).Samples,
            sample => new StructureMap(sample.Image, Downsampling(run), run.Workers)));

    /// <summary>For each feature pixel of each sample, whether it lies on an outline.</summary>
    private static readonly Stage<bool[][]> Outlines = new(static run =>
    {
        int count = run.Get(SampleSet.Given).Count;
        return run.Addresses(FabricOptions.Structure).All(address => address.Index < count)
            ? [.. Enumerable.Range(0, count).Select(sample => Edited(run, sample) ?? Found(run, sample))]
            : throw new RefusalException("There are more 'structure' maps than samples. Give at most one for each.");
    });

    /// <summary>Each sample's features, with <see cref="Feature.Mark"/> on their outlines.</summary>
    private static readonly Stage<FeaturePlane[]> Marked = new(static run =>
    {
        FeaturePlane[] planes = Array.ConvertAll(run.Get(Features.OfSamples).Planes, plane => plane.Copy());
        foreach (var (plane, outlines) in planes.Zip(run.Get(Outlines)))
        {
            for (int i = 0; i < outlines.Length; i++)
            {
                plane.Values[i] |= outlines[i] ? Feature.Mark : 0;
            }
        }

        return planes;
    });

    public static void Weave(Run run)
    {
        float weight = run.Get(FabricOptions.StructureWeight);
        PatchPlan plan = Quilter.Plan(run) with
        {
            Planes = run.Get(Marked),
            Rating = (known, candidate) => Rate(known, candidate, weight),
            OutlineWeight = weight,
        };
        Quilt.Finish(run, plan, passes: 0);
    }

    /// <summary>The paper's cost for two overlaps of one area, whose outlines have the given lengths.</summary>
    public static float Cost(float colour, int area, int length1, int length2, int common, float weight)
    {
        float a = 2f * common / (2 * area), b = (length1 + length2 - 2f * common) / (2 * area);
        return colour * MathF.Max(0.05f, 2 - weight * (a - b));
    }

    private static void Run(Run run)
    {
        WriteStructure(run);
        if (!run.Get(FabricOptions.StructureOnly))
        {
            Weave(run);
        }
    }

    /// <summary>
    /// The cost, halved, for each pixel and squared: the same order, in the unit of the engine's costs.
    /// </summary>
    private static float Rate(ReadOnlySpan<uint> known, ReadOnlySpan<uint> candidate, float weight)
    {
        var (colour, ours, theirs, common) = (0f, 0, 0, 0);
        for (int i = 0; i < known.Length; i++)
        {
            int first = (int)(known[i] >> 31), second = (int)(candidate[i] >> 31);
            colour += MathF.Sqrt(Feature.Distance(known[i], candidate[i]));
            (ours, theirs, common) = (ours + first, theirs + second, common + (first & second));
        }

        float cost = Cost(colour, known.Length, ours, theirs, common, weight) / (2 * known.Length);
        return cost * cost;
    }

    private static bool[] Found(Run run, int sample)
    {
        StructureMap map = run.Get(Gradients)[sample];
        float floor = run.Get(FabricOptions.EdgeFloor) is > 0 and var given ? given : map.UsualFloor;
        var (name, preset) = run.Get(FabricOptions.Edges) is not EdgeKind.Auto and var kind
            ? Presets[kind - EdgeKind.Sharp]
            : Presets[..^1].FirstOrDefault(
                p => map.Link(p.Limits, floor, run.Workers).AsSpan().Count(true) >= 0.6f * map.CountEdges(floor),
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
        int downsampling = Downsampling(run), width = sample.Width / downsampling;
        Vector2 step = new Vector2(map.Width, map.Height) * downsampling / new Vector2(sample.Width, sample.Height);
        return [.. Enumerable.Range(0, width * (sample.Height / downsampling)).Select(
            i => Filter.Linear(map, new Vector2(i % width + 0.5f, i / width + 0.5f) * step).X >= 0.5f)];
    }

    /// <summary>Each sample's outlines, white on black, at its own size.</summary>
    private static void WriteStructure(Run run)
    {
        int downsampling = Downsampling(run);
        foreach (var (index, outlines) in run.Get(Outlines).Index())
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

    private static int Downsampling(Run run) =>
        Features.DownsamplingFor(Array.ConvertAll(run.Get(SampleSet.Given).Samples, sample => sample.Image.Shape));
}
