using Texgraft.Quilting;

namespace Texgraft.Methods;

/// <summary>Chooses a method and its sizes from the sample.</summary>
internal static class Auto
{
    public static readonly Method Method = new(
        "auto", "Automatic", "Analyses the sample, and chooses the method and the sizes that suit it.",
        [.. ImageOptions.Basic, CommonOptions.PatchSize, .. ImageOptions.Orientations, .. ImageOptions.Guidance], Run)
    { WorkingMemory = QuiltMemory.Estimate };

    private static void Run(Run run)
    {
        run.Report.Set("method", "quilt");
        Quilt.Finish(run, Quilt.Plan(run));
    }
}
