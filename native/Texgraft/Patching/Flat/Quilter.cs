using System.Drawing;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>Covers an image with patches, in rows, as a job's options ask.</summary>
public static class Quilter
{
    public static PatchPlan Plan(Run run)
    {
        run.Workers.Progress.Begin("Analysing", 0, 0.15f);
        return PatchPlan.From(run, Source.Ways(run)) with { Variety = run.Get(PatchOptions.Variety) };
    }

    /// <summary>A layout of the size that was asked for.</summary>
    /// <param name="chances">Each sample's chance at a place, if not the guide's.</param>
    public static Layout Lay(Run run, PatchPlan plan, int passes, SampleChances? chances = null)
    {
        var (width, height) = FlatOutput.Size(run);
        var (size, tiling) = (new Size(width, height), run.Get(OutputOptions.Tile));
        plan = Closure.Fit(plan, new Vector2(width, height), tiling);
        return Lay(run, plan, size, tiling, Grid.Sites(plan, size, tiling), passes, chances);
    }

    public static Layout Lay(
        Run run, PatchPlan plan, Size size, Tiling tiling, List<Site> sites, int passes, SampleChances? chances = null)
    {
        Guide? guide = run.Get(Guide.Given);
        int seed = run.Get(JobOptions.Seed);
        var random = new RandomStream(seed, -1);
        var target = new FlatTarget(plan, SearchImage.All(plan, run.Workers), size, tiling)
        {
            Guide = guide,
            Chances = chances ?? (guide is { IsLabelled: false } ? guide.Chances : null),
            PatternShift = new Vector2(random.Below(plan.Samples[0].Width), random.Below(plan.Samples[0].Height)),
        };
        sites.ForEach(target.Add);
        run.Report.Set("waves", Patcher.Lay(target, seed, passes, run.Workers, (0.15f, 0.8f)));
        run.Report.Set("patches", target.Patches.Count(patch => patch is not null));
        return target.ToLayout();
    }
}
