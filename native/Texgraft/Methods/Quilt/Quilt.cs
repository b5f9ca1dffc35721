using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// Patch-based synthesis after Efros and Freeman, "Image Quilting for Texture Synthesis and Transfer", with the graph
/// cuts and the re-laid patches of Kwatra and others, "Graphcut Textures". Beyond those, candidates are ranked by the
/// seams that they would make, the sample is used evenly, and a regular pattern is kept in phase.
/// </summary>
internal static class Quilt
{
    public static readonly Option[] Options =
    [
        .. OptionSets.Flat, .. OptionSets.Patches, PatchOptions.Passes, PatchOptions.Variety,
        .. OptionSets.Orientations, .. OptionSets.Guidance,
    ];

    public static readonly Method Method = new(
        "quilt", "Quilt", "Large patches, cut along their least visible seams. It suits nearly any sample.", Options,
        Run)
    { Memory = OutputMemory.Flat(QuiltMemory.Estimate) };

    public static void Run(Run run) => Finish(run, Quilter.Plan(run), run.Get(PatchOptions.Passes));

    public static void Finish(Run run, PatchPlan plan, int passes)
    {
        Layout layout = Quilter.Lay(run, plan, passes);
        plan.Describe(run);
        FlatOutput.Finish(run, layout, plan.Samples);
    }
}
