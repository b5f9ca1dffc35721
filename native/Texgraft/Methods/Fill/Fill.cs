using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Quilts into an existing image: over its holes, and over its borders so that it tiles. The image is the bottom patch
/// of the layout. Every pixel outside the holes and the band is then copied back, byte for byte.
/// </summary>
internal static class Fill
{
    public static readonly ArrayOption Mask = new(
        "mask", ArrayKind.Image, "Holes",
        "The first sample is filled where this is not zero: from the rest of it, or from further samples if given.");

    public static readonly IntegerOption Band = new(
        "band", 0, 0, 8192, "pixels", "Border Band",
        "How far in from a border pixels may change to make the image tile. 0 chooses from the image.");

    // Evening the lighting would change every pixel, so it is not offered.
    public static readonly Method Method = new(
        "fill", "Fill", "Fills holes in an image, or makes it tile at its own size. All other pixels stay as they are.",
        [
            .. OptionSets.Basic.Where(option => option != SampleOptions.EvenLighting), Mask, OutputOptions.Tile, Band,
            PatchOptions.PatchSize, Quilt.Passes, OutputOptions.EvenTone, OutputOptions.Coordinates,
            .. OptionSets.Orientations,
        ],
        Run)
    { Memory = OutputMemory.InPlace(WorkingMemory) };

    private static void Run(Run run)
    {
        Tiling tiling = run.Get(OutputOptions.Tile);
        if (tiling == Tiling.None && !run.IsSet(Mask))
        {
            throw new RefusalException("'fill' has nothing to do. Give a 'mask' of the holes, or set 'tile'.");
        }

        run.Workers.Progress.Begin("Analysing", 0, 0.15f);
        Backdrop backdrop = run.Get(Backdrop.Given);
        Sample image = backdrop.Samples[0];
        Traits traits = backdrop.Traits;
        int downsampling = backdrop.Features.Downsampling;
        float period = traits.Lattice is { } found ? MathF.Max(found.First.Length(), found.Second.Length()) : 0;

        // A rim that cannot move is matched the better, the smaller the patch; but a patch must hold whole elements.
        int size = run.Get(PatchOptions.PatchSize) is > 0 and var given
            ? given
            : (int)MathF.Max(24, MathF.Max(3 * traits.ElementSize, 1.5f * period)) * downsampling;
        size = Math.Clamp(size, 3 * downsampling, Math.Max(3, traits.Room * 2 / 3) * downsampling);
        int side = Math.Min(image.Width, image.Height);
        int band =
            run.Get(Band) is > 0 and var wanted ? wanted : (int)Math.Clamp(2 * period * downsampling, side / 6, side / 4);
        var plan = new QuiltPlan
        {
            Samples = backdrop.Samples,
            Sources = backdrop.Sources,
            Downsampling = downsampling,
            Variance = backdrop.Features.Space.Variance,
            Width = image.Width,
            Height = image.Height,
            PatchSize = size,
            Overlap = size / 3,
            Tiling = tiling,
            Seed = run.Get(JobOptions.Seed),
            Passes = run.Get(Quilt.Passes),
            IsFine = true,
            Effort = 12,
            Variety = 0.3f,
            Chances = (_, weights) => weights[0] = weights.Length > 1 ? 0 : 1,
            Lattices = backdrop.Sources is [{ Sample: 0 }] ? [traits.Lattice] : [],
        };
        var borders = new Borders(plan, band);
        plan = borders.WithStretchedSources(plan, run.Workers);
        var quilter = new Quilter(plan, run.Workers);
        quilter.Underlay(backdrop.Piece(plan, borders, run.Workers));
        Layout layout =
            quilter.Lay([.. Holes.Sites(plan, backdrop.Holes, run.Workers.Progress), .. borders.Sites(plan)]);
        run.Report.Set("patch_size", plan.PatchSize);
        run.Report.Set("patches", layout.Patches.Count - 1);
        run.Report.Set("band", tiling == Tiling.None ? 0 : borders.Width);
        Inlay.Render(run, layout, backdrop.Samples, run.Find(Mask), borders);
    }

    /// <summary>The largest map drawn once more, flags for its pixels, and the planes with their tables.</summary>
    private static long WorkingMemory(Run run)
    {
        Shape[] shapes =
            [.. run.Addresses(SampleOptions.Maps).Select(map => run.Get(SampleOptions.Maps, map.Index, map.Name).Shape),
            .. run.Addresses(SampleOptions.Sample).Select(sample => run.Get(SampleOptions.Sample, sample.Index).Shape)];
        return (96 << 20) + shapes.Select(shape => shape.Bytes + 2L * shape.Width * shape.Height).DefaultIfEmpty()
            .Max();
    }
}
