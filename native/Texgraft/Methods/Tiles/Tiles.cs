using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Corner tiles, after Lagae and Dutré, "An Alternative for Wang Tiles: Colored Edges versus Colored Corners". Each
/// colour of corner gets a patch, each pair of colours an edge, and each tile an interior of its own. They are laid
/// straight into an atlas that is itself a valid tiling, so a shader may filter across a tile's border.
/// </summary>
internal static class Tiles
{
    /// <summary>With so many nodes to a tile's side, corners, edges and interiors each have their own tone.</summary>
    private const int BroadNodes = 4;

    /// <summary>Nodes lie at least this many elements apart, or levelling would put a halo round each.</summary>
    private const float ElementsPerNode = 1.5f;

    /// <summary>Anything finer has faded by the time that enough tiles are in view to show a grid.</summary>
    private const int FinestNodes = 16;

    public static readonly Method Method = new(
        "tiles", "Tiles", "An atlas of tiles that join in many orders, from which a shader draws an endless texture.",
        [
            .. OptionSets.Basic, TileSizing.AtlasSize, OutputOptions.EvenTone, OutputOptions.Coordinates,
            SampleTiling.Choice, PatchOptions.Passes, PatchOptions.Variety, .. OptionSets.Orientations,
        ],
        Run)
    { Memory = TileSizing.Memory };

    private static void Run(Run run)
    {
        PatchPlan plan = InPhase(run, Quilter.Plan(run));
        TileSizing sizing = TileSizing.Of(run, plan);
        plan = Closure.Fit(plan, sizing.Extent, Tiling.XY);
        sizing = sizing.WithSpacing(plan);

        var plainness = new Plainness(plan, sizing);
        int seed = run.Get(JobOptions.Seed);
        var target = new TileTarget(plan with { Bias = plainness.Penalty }, sizing, seed, run.Workers);
        plainness.Rivals = target.Rivals;
        target.LayCorners((0.15f, 0.17f));
        target.LayEdges((0.17f, 0.25f));
        target.LayInteriors(run.Get(PatchOptions.Passes), (0.25f, 0.8f));

        var (size, evensTone) = (sizing.Rendered * sizing.Corners.Side, run.Get(OutputOptions.EvenTone));
        Renderer.Render(run, target.ToLayout(), plan.Samples, size.Width, size.Height, evensTone);
        if (evensTone)
        {
            Level(run, plan, sizing);
        }

        sizing.Corners.Publish(run.Outputs, seed);
        plan.Describe(run);
        sizing.Describe(run.Report, plan.Samples[0]);
    }

    /// <summary>
    /// Corners that are chosen apart must agree in phase, which only one pose of one sample can promise. A faint
    /// pattern is given up instead.
    /// </summary>
    private static PatchPlan InPhase(Run run, PatchPlan plan)
    {
        if (plan.Poses.Length == 1)
        {
            return plan;
        }

        if (!Array.Exists(plan.Patterns, pattern => pattern is { IsEvident: true }))
        {
            return plan with { Patterns = new Pattern?[plan.Patterns.Length] };
        }

        run.Report.Warn("To keep its pattern in step, the tiles use only the first sample, upright and unmirrored.");
        return plan with { Poses = [plan.Poses[0]] };
    }

    /// <summary>What the tiles of a pattern have in common is the pattern, so there it stays.</summary>
    private static void Level(Run run, PatchPlan plan, TileSizing sizing)
    {
        float element = run.Get(Traits.OfSamples).Max(traits => traits.ElementSize) * plan.Features.Downsampling;
        int fine = Math.Min(FinestNodes, (int)(sizing.Tile.Width / (ElementsPerNode * element)));
        bool isIrregular = Array.TrueForAll(plan.Patterns, pattern => pattern is null);
        foreach (Map map in plan.Samples.Maps)
        {
            Raster atlas = run.Outputs[map.OutputName];
            new TileLevelling(atlas, map, sizing.Corners, BroadNodes, commonOnly: false).Apply(run.Workers);
            if (isIrregular && fine > BroadNodes)
            {
                new TileLevelling(atlas, map, sizing.Corners, fine, commonOnly: true).Apply(run.Workers);
            }
        }
    }
}
