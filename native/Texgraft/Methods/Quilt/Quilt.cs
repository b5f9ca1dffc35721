using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Patch-based synthesis after Efros and Freeman, "Image Quilting for Texture Synthesis and Transfer", with the graph
/// cuts and the re-laid patches of Kwatra and others, "Graphcut Textures". Beyond those, candidates are ranked by the
/// seams that they would make, parts of the sample used nearby are avoided, and a regular pattern is kept in phase.
/// </summary>
internal static class Quilt
{
    public static readonly IntegerOption Passes = new(
        "passes", 1, 0, 8, "", "Refining Passes", "Rounds of patches re-laid over the worst seams. More take longer.");

    public static readonly NumberOption Variety = new(
        "variety", 1, 0, 10, "", "Variety",
        "How strongly a part of the sample that was used nearby is avoided. Less gives the best seams, and more "
        + "repeats.");

    public static readonly Option[] Options =
        [.. OptionSets.Flat, .. OptionSets.Patches, Passes, Variety, .. OptionSets.Orientations,
            .. OptionSets.Guidance];

    public static readonly Method Method = new(
        "quilt", "Quilt", "Large patches, cut along their least visible seams. It suits nearly any sample.", Options,
        static run => Finish(run, Plan(run)))
    { Memory = OutputMemory.Flat(QuiltMemory.Estimate) };

    public static QuiltPlan Plan(Run run) =>
        QuiltPlan.From(run) with { Passes = run.Get(Passes), Variety = run.Get(Variety) };

    public static void Finish(Run run, QuiltPlan plan)
    {
        Layout layout = Quilter.Lay(plan, run.Workers);
        Describe(run, plan, layout);
        FlatOutput.Finish(run, layout, plan.Samples);
    }

    /// <summary>Reports the sizes used and what was found in the first sample, in its pixels.</summary>
    public static void Describe(Run run, QuiltPlan plan, Layout layout)
    {
        Traits traits = run.Get(Traits.OfSamples)[0];
        run.Report.Set("patch_size", plan.PatchSize);
        run.Report.Set("overlap", plan.Overlap);
        run.Report.Set("patches", layout.Patches.Count);
        run.Report.Set("element_size", traits.ElementSize * plan.Downsampling);
        run.Report.Set("regularity", traits.Lattice?.Regularity ?? 0);
        if (traits.Lattice is { } lattice)
        {
            Vector2 first = lattice.First * plan.Downsampling, second = lattice.Second * plan.Downsampling;
            run.Report.Set("lattice", lattice.IsStripes ? [first.X, first.Y] : [first.X, first.Y, second.X, second.Y]);
        }
    }
}
