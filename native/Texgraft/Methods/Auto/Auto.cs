using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Chooses a method from the sample. In a fine, regular weave many places match in colour, and what shows is a broken
/// thread, so it goes to <c>fabric</c>. In anything else what shows is a broken shape, which <c>quilt</c> mends.
/// </summary>
internal static class Auto
{
    public static readonly Method Method = new(
        "auto", "Automatic", "Analyses the sample, and chooses the method and the sizes that suit it.",
        [
            .. OptionSets.Flat, PatchOptions.PatchSize, SampleTiling.Choice, .. OptionSets.Orientations,
            .. OptionSets.Guidance,
        ],
        Run)
    { Memory = OutputMemory.Flat(QuiltMemory.Estimate) };

    private static void Run(Run run)
    {
        FlatOutput.Size(run);
        run.Workers.Progress.Begin("Analysing", 0, 0.15f);
        bool woven = Array.TrueForAll(run.Get(Traits.OfSamples), IsWoven);
        run.Report.Set("method", (woven ? Fabric.Method : Quilt.Method).Name);
        (woven ? (Action<Run>)Fabric.Weave : Quilt.Run)(run);
    }

    private static bool IsWoven(Traits traits) =>
        traits.Lattice is { IsStripes: false, Regularity: >= 0.45f } lattice
            && lattice.First.Length() * 12 <= traits.Room;
}
