using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// Cao, Yang, Wang and Huang, "Bark Texture Synthesis by Patch-Based Sampling" (2009). Patches wrap round the trunk,
/// each comes from the sample that a probability map draws for it, and scars are blended in afterwards.
/// <para>
/// By default it departs from the paper so that the passage between samples does not show as patches. Sizes come from
/// the samples and seams are graph cuts. The older bark reaches up in tongues. And every patch takes on the colour and
/// contrast of the mix at its height, and is matched without them.
/// </para>
/// </summary>
public static class Bark
{
    public static readonly NumberOption Tolerance = new(
        "tolerance", 0, 0, 10, "", "Tolerance",
        "Any patch whose error is within this share above the best one's may be picked, at random.");

    public static readonly Method Method = new(
        "bark", "Bark", "Wraps round a trunk, passes from old bark at the bottom to young at the top, and takes scars.",
        [
            .. Quilt.Options.Select(
                option => option == OutputOptions.Tile ? OutputOptions.Tile.WithDefault(Tiling.X) : option),
            Tolerance, .. Passage.Options, .. ScarOptions.All, FlatScars.Positions,
        ],
        Synthesize)
    {
        Memory = OutputMemory.Flat(static run => QuiltMemory.Estimate(run) + ScarSet.WorkingMemory(run)),
    };

    /// <summary>The bark without scars. It is kept, so that moving a scar needs no new search.</summary>
    private static readonly Stage<Layout> Bare = new(static run =>
    {
        PatchPlan plan = Quilter.Plan(run) with { Tolerance = run.Get(Tolerance) };
        Passage? passage = plan.Samples.Count > 1 && plan.Labels is null ? new Passage(run, plan) : null;
        Layout layout = Quilter.Lay(run, passage?.Neutral(plan) ?? plan, run.Get(PatchOptions.Passes), passage?.Draws);
        plan.Describe(run);
        return passage?.Blend(layout) ?? layout;
    });

    private static void Synthesize(Run run)
    {
        var scars = new FlatScars(run);
        FlatOutput.Finish(run, scars.Over(run.Get(Bare), run.Workers), run.Get(ScarSet.Given).Samples);
    }
}
