using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Chen and Wang, "Real-Time Synthesis of Large Textures" (2009). All searching is done once for a sample; a new seed
/// only looks patches up and copies them.
/// <para>
/// It departs from the paper in three ways. Each pair of patches is joined along a precomputed best seam, which the
/// paper only proposes; feathering remains an option. A fixed number of patches is kept, so that every pair can be
/// prepared. And where no step fits a regular sample's period, neighbouring cells take turns among a few phases.
/// </para>
/// </summary>
public static class Realtime
{
    /// <summary>With the largest image added, an origin still fits 32 bits.</summary>
    private const int Farthest = 1_000_000_000;

    public static readonly SwitchOption Feather = new(
        "feather", false, "Feather", "Blends patches softly instead of cutting between them. It suits blurry samples.");

    public static readonly IntegerOption OriginX = new(
        "origin_x", 0, -Farthest, Farthest, "pixels", "Origin X",
        "The result is a window on an endless texture. This is the window's left column.");

    public static readonly IntegerOption OriginY = new(
        "origin_y", 0, -Farthest, Farthest, "pixels", "Origin Y",
        "The result is a window on an endless texture. This is the window's top row.");

    public static readonly Method Method = new(
        "realtime", "Real-Time",
        "Analyses once, then gives a new texture of any size, or any window of an endless one, at about the speed of "
        + "a copy.",
        [
            .. OptionSets.Flat.Except([OutputOptions.EvenTone]), PatchOptions.PatchSize, PatchOptions.Overlap, Feather,
            .. OptionSets.Orientations, .. OptionSets.Guidance, OriginX, OriginY,
        ],
        Synthesize)
    {
        Memory = OutputMemory.Flat(static _ => 96 << 20),
    };

    /// <summary>The paper's preprocessing.</summary>
    private static readonly Stage<PatchPairs> Analysis = new(static run =>
    {
        run.Workers.Progress.Begin("Analysing", 0, 0.3f);
        CellGrid grid = CellGrid.Fit(run, run.Get(PatchSizing.Chosen));
        var library = new PatchLibrary(grid, run.Get(Source.Oriented), run.Get(Traits.OfSamples), run.Workers);
        run.Workers.Progress.Begin("Pairing patches", 0.3f, 0.8f);
        run.Report.Set("patch_size", Math.Max(grid.Window.Width, grid.Window.Height) * grid.Downsampling);
        run.Report.Set("overlap", 2 * grid.Reach * grid.Downsampling);
        run.Report.Set("phases", grid.Phases);
        run.Report.Set("patches", library.Groups.Sum(group => group.Length));
        return new PatchPairs(library, run.Workers);
    });

    private static readonly Stage<RowCopier> Copier =
        new(static run => new RowCopier(run.Get(Analysis), run.Get(SampleSet.Given), run.Workers));

    /// <summary>Allocates nothing, as long as the copier can draw every map.</summary>
    private static void Synthesize(Run run)
    {
        var (width, height) = FlatOutput.Size(run);
        SampleSet samples = run.Get(SampleSet.Given);
        var board = new Chequerboard(
            run.Get(Analysis), run.Get(JobOptions.Seed), run.Get(Guide.Given), run.Get(Feather),
            new(run.Get(OriginX), run.Get(OriginY), width, height));
        RowCopier? copier = run.Get(DeviceOptions.Kind) == Device.Cpu ? run.Get(Copier) : null;
        for (int map = 0; map < samples.Maps.Length; map++)
        {
            Renderer.BeginMap(run, map, samples);
            Raster target = Renderer.CreateOutput(run, samples.Maps[map], width, height);
            if (copier?.TryDraw(board, map, target, run.Workers) != true)
            {
                new GridLayout(board).Render(run, samples, map, target);
            }
        }

        if (Renderer.CreateCoordinates(run, width, height) is { } coordinates)
        {
            new GridLayout(board).RenderCoordinates(samples, coordinates, run.Workers);
        }
    }
}
