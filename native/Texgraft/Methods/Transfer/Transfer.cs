using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// The texture transfer of Efros and Freeman, "Image Quilting for Texture Synthesis and Transfer": small patches are
/// matched to a guide as well as to their neighbours. It departs from the paper in that seams, too, are cut to follow
/// the guide, and in making one pass: patches laid over larger ones are held to those, and follow the guide less.
/// </summary>
internal static class Transfer
{
    public static readonly NumberOption Fidelity = new(
        "fidelity", 0.5, 0, 1, "", "Fidelity",
        "How closely the guide is followed. Less keeps more of the sample's elements whole, and is faster.");

    public static readonly Method Method = new(
        "transfer", "Transfer", "Redraws a guide picture in the sample's material.",
        [
            .. OptionSets.Flat, Correspondence.Picture, Fidelity, Correspondence.Scale, SampleTiling.Choice,
            .. OptionSets.Orientations,
        ],
        Run)
    { Memory = Memory };

    /// <summary>A patch's side in pixels, at no fidelity and at full.</summary>
    private const float Loosest = 64, Closest = 13;

    /// <summary>The most that a large photo multiplies that by.</summary>
    private const float MostGrowth = 1.6f;

    /// <summary>A patch has at least this many search pixels across, or there would be nothing to match.</summary>
    private const int FewestFeatures = 6;

    /// <summary>The cells across a window. Few will do, since a patch holds few elements.</summary>
    private const float CellsAcross = 7.5f;

    /// <summary>From this correlation on, the periods of a pattern differ too little in tone to draw with.</summary>
    private const float SameTones = 0.75f;

    /// <summary>A patch's overlap, as a share of its side.</summary>
    private const float OverlapShare = 1f / 3;

    /// <summary>
    /// At full fidelity the guide asks for this many times the sample's contrast, since a patch brings some middling
    /// tones along; and variety counts only this much, since a picture does not need all parts of a sample alike.
    /// </summary>
    private const float MostContrast = 2.5f, LeastVariety = 0.2f;

    /// <summary>
    /// The guide is read at this many pixels across a patch, and at no more than so many along a side. No seam follows
    /// finer detail.
    /// </summary>
    private const int GuideAcross = 10, MostGuideSide = 1024;

    /// <summary>The size that the guide is read at.</summary>
    public static Size GuideSize(Run run)
    {
        var (guide, result) = (run.Get(Correspondence.Picture), ResultSize(run));
        int Shrunk(int own, long ofResult) =>
            (int)Math.Min(Math.Min(own, MostGuideSide), ofResult * GuideAcross / Side(run.Get(Fidelity)) + 1);
        return new Size(Shrunk(guide.Width, result.Width), Shrunk(guide.Height, result.Height));
    }

    private static void Run(Run run)
    {
        Size size = ResultSize(run);
        Array.ForEach(run.Get(SampleSet.Given).Maps, map => Renderer.OutputShape(map, size.Width, size.Height));
        var (tiling, fidelity) = (run.Get(OutputOptions.Tile), run.Get(Fidelity));
        PatchPlan plan = Closure.Fit(Plan(run, fidelity), new Vector2(size.Width, size.Height), tiling);

        // From the default on, labels fill their lanes.
        float strength = MathF.Sqrt(MathF.Min(1, fidelity / (float)Fidelity.Default));
        Correspondence maps = run.Get(Correspondence.Given);
        plan = plan with { Labels = maps.OfSamples(strength, run.Workers) };
        FeaturePlane guide = maps.OfGuide(strength, 1 + (MostContrast - 1) * fidelity, run.Workers);

        var target = new TransferTarget(plan, size, tiling, guide, run.Workers);
        Grid.Sites(plan, size, tiling).ForEach(target.Add);
        Patcher.Lay(target, run.Get(JobOptions.Seed), 0, run.Workers, (0.15f, 0.8f));
        plan.Describe(run);
        run.Report.Set("patches", target.Patches.Count);
        Renderer.Render(run, target.ToLayout(), plan.Samples, size.Width, size.Height, run.Get(OutputOptions.EvenTone));
    }

    /// <summary>The guide's size, or its proportions if only one side is given.</summary>
    private static Size ResultSize(Run run)
    {
        Raster guide = run.Get(Correspondence.Picture);
        int? Given(IntegerOption side) => run.IsSet(side) ? run.Get(side) : null;
        static int Scaled(int side, int? other, int ofGuide) =>
            (int)Math.Max(Math.Round((double)side * (other ?? ofGuide) / ofGuide), 1);
        var (width, height) = (Given(OutputOptions.Width), Given(OutputOptions.Height));
        return new Size(
            width ?? Scaled(guide.Width, height, guide.Height), height ?? Scaled(guide.Height, width, guide.Width));
    }

    private static PatchPlan Plan(Run run, float fidelity)
    {
        PatchPlan plan = Quilter.Plan(run);
        float scale = run.Get(Correspondence.Scale);
        plan = plan with
        {
            Poses = Array.ConvertAll(plan.Poses, pose => pose with { Steps = pose.Steps * (1 / scale) }),
            Downsampling = Math.Max(1, (int)MathF.Round(plan.Downsampling * scale)),
            Patterns = [.. plan.Patterns.Select((pattern, sample) => HasToGo(run, pattern, sample) ? null : pattern)],
            CellsAcross = CellsAcross,
            Variety = 1 + (LeastVariety - 1) * fidelity,
        };

        // A larger photo has larger elements, so its patches grow too, though less, or they would lose the guide.
        int side = (int)(Side(fidelity) * MathF.Sqrt(MathF.Min(plan.Downsampling, MostGrowth * MostGrowth)));
        side = Math.Max(side, FewestFeatures * plan.Downsampling);

        // A window holds whole cells, and one cut short would take many more patches.
        int cell = plan.CellFor(side);
        side = Math.Min((side + cell / 2) / cell * cell, plan.Room());
        return side >= 3 * plan.Downsampling
            ? plan with { PatchSize = side, Overlap = (int)(OverlapShare * side) }
            : throw new RefusalException($"'sample_scale' is {scale}, which leaves too little to copy. Raise it.");
    }

    /// <summary>
    /// Checks that keep in step have the same tones wherever they come from, and could draw nothing. Bricks and tiles
    /// of mixed tones leave a choice, and a weave finer than a patch would gain none by breaking.
    /// </summary>
    private static bool HasToGo(Run run, Pattern? pattern, int sample) =>
        pattern is { HasRows: false, Lattice: var (_, first, second) }
        && MathF.Max(first.Length(), second.Length()) * run.Get(Correspondence.Scale) > Side(run.Get(Fidelity))
        && ((Vector2[])[first, second]).All(period => SameTones
            < run.Get(Correspondence.Given).Repetition(sample, period / run.Get(Features.OfSamples).Downsampling));

    private static int Side(float fidelity) => (int)(Loosest * MathF.Pow(Closest / Loosest, fidelity));

    private static MemoryNeed Memory(Run run)
    {
        // A site has a mask, a tone and its seam's costs. The guide is held as a few planes.
        const long SiteBytes = 2500, GuideBytes = 48 << 20;
        Size size = run.IsSet(Correspondence.Picture) ? ResultSize(run) : default;
        double step = Side(run.Get(Fidelity)) * (1 - OverlapShare);
        var sites = (long)Math.Min(Grid.MostSites, (double)size.Width * size.Height / (step * step));
        return OutputMemory.Flat(
            run, run => QuiltMemory.Estimate(run, 0) + GuideBytes + sites * SiteBytes, size.Width, size.Height);
    }
}
