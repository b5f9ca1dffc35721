using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>How a hole's patches are sized and searched for.</summary>
/// <param name="Effort">See <see cref="PatchPlan.Effort"/>.</param>
/// <param name="Nearness">The penalty for a place a whole image away.</param>
/// <param name="Elements">How many elements wide a patch is.</param>
/// <param name="Variety">See <see cref="PatchPlan.Variety"/>.</param>
/// <param name="Tolerance">See <see cref="PatchPlan.Tolerance"/>.</param>
internal readonly record struct FillSearch(
    int Effort, float Nearness, float Elements, float Variety, float Tolerance = 0);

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
        "How far in from a border pixels may change to make the image tile. 0 chooses from the image, and takes a "
        + "broad gradient out of all of it.");

    /// <summary>
    /// A fixed rim is hard to match, so many places are searched, and reuse counts for little. What lies round a hole
    /// is most like what it lost.
    /// </summary>
    private static readonly FillSearch Search = new(Effort: 8, Nearness: 0.25f, Elements: 3, Variety: 0.3f);

    /// <summary>In feature pixels. A smaller window shows too little of the rim to judge a match by.</summary>
    private const int SmallestPatch = 24;

    // Evening the lighting would change every pixel, so it is not offered.
    public static readonly Method Method = new(
        "fill", "Fill", "Fills holes in an image, or makes it tile at its own size. All other pixels stay as they are.",
        [
            .. OptionSets.Basic.Where(option => option != SampleOptions.EvenLighting), Mask, OutputOptions.Tile, Band,
            PatchOptions.PatchSize, PatchOptions.Passes, OutputOptions.EvenTone, OutputOptions.Coordinates,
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
        var (target, borders, patchSize) = Lay(run, backdrop, Search, run.Get(JobOptions.Seed), (0.15f, 0.8f));
        run.Report.Set("patch_size", patchSize);
        run.Report.Set("patches", target.Patches.Count(patch => patch is not null) - 1);
        int whole = Math.Max(backdrop.Size.Width, backdrop.Size.Height) / 2;
        int band = run.Get(BorderLevelling.Image).IsWhole ? whole : borders.Width;
        run.Report.Set("band", tiling == Tiling.None ? 0 : band);
        Inlay.Render(run, target.ToLayout(), backdrop.Samples, run.Find(Mask), borders);
    }

    /// <summary>Lays patches over the holes, and over the borders that must join.</summary>
    /// <param name="progress">The part of the run's progress that it takes.</param>
    public static (FillTarget Target, Borders Borders, int PatchSize) Lay(
        Run run, Backdrop backdrop, FillSearch search, int seed, (float From, float To) progress)
    {
        Tiling tiling = run.Get(OutputOptions.Tile);
        Size size = backdrop.Size;
        PatchPlan plan = Plan(run, backdrop, search);
        var borders = new Borders(plan, size, tiling, BandWidth(run, backdrop, size));
        var holes = Spacing.Of(plan, plan.PatchSize, plan.Overlap, plan.Room());
        var target = new FillTarget(borders.Stretched(plan), backdrop, borders, tiling, run.Workers);
        foreach (Site site in Holes.Sites(backdrop, size, holes, run.Workers.Progress).Concat(borders.Sites()))
        {
            target.Add(site);
        }

        Patcher.Lay(target, seed, run.Get(PatchOptions.Passes), run.Workers, progress);
        return (target, borders, plan.PatchSize);
    }

    private static PatchPlan Plan(Run run, Backdrop backdrop, FillSearch search)
    {
        var (samples, features, planes, sources, traits, _, _) = backdrop;
        int downsampling = features.Downsampling;

        // A rim that cannot move is matched the better, the smaller the patch; but a patch must hold whole elements.
        float element = MathF.Max(traits.ElementSize, Period(traits) / 2);
        int size = run.Get(PatchOptions.PatchSize) is > 0 and var given
            ? given
            : (int)MathF.Max(SmallestPatch, search.Elements * element) * downsampling;
        size = Math.Clamp(size, 3 * downsampling, Math.Max(3, traits.Room * 2 / 3) * downsampling);
        Matrix3x2[] ways = Source.Ways(run);
        float perSide = 1 / samples[0].Size.Length();
        float Remoteness(int sample, Vector2 from, Vector2 to) =>
            samples[sample].Maps == samples.Maps ? Vector2.Distance(from, to) * perSide : 0.5f;
        Blemishes? blemishes = run.Get(OutputOptions.Tile) == Tiling.None ? new Blemishes(backdrop, size / 2) : null;
        return new PatchPlan
        {
            Samples = samples,
            Features = features,
            Planes = planes,
            Poses = [.. sources.SelectMany(sample => ways.Select(way => new Pose(sample, way)))],
            PatchSize = size,
            Overlap = size / 3,
            Patterns = samples.Count == 1 && ways.Length == 1 ? [Pattern.Exact(traits.Lattice, downsampling)] : [],
            Effort = search.Effort,
            Variety = search.Variety,
            Tolerance = search.Tolerance,
            Bias = (sample, from, to) =>
                search.Nearness * Remoteness(sample, from, to) + (blemishes?.Penalty(sample, from, to) ?? 0),
        };
    }

    /// <summary>The longer of a lattice's vectors, in feature pixels; 0 without one.</summary>
    private static float Period(Traits traits) =>
        traits.Lattice is { } found ? MathF.Max(found.First.Length(), found.Second.Length()) : 0;

    private static int BandWidth(Run run, Backdrop backdrop, Size size)
    {
        int side = Math.Min(size.Width, size.Height);
        return run.Get(Band) is > 0 and var wanted
            ? wanted
            : (int)Math.Clamp(2 * Period(backdrop.Traits) * backdrop.Features.Downsampling, side / 6, side / 4);
    }

    /// <summary>
    /// The largest map drawn once more, flags for its pixels, holes of a quarter of it, and the planes.
    /// </summary>
    private static long WorkingMemory(Run run)
    {
        Shape[] shapes =
            [.. run.Addresses(SampleOptions.Maps).Select(map => run.Get(SampleOptions.Maps, map.Index, map.Name).Shape),
            .. run.Addresses(SampleOptions.Sample).Select(sample => run.Get(SampleOptions.Sample, sample.Index).Shape)];
        long Levelling(Shape shape) => run.IsSet(Mask)
            ? HoleLevelling.PixelBytes * Math.Min((long)shape.Width * shape.Height / 4, HoleLevelling.MostPixels)
            : 0;
        return (96 << 20) + shapes.Select(shape => shape.Bytes + 2L * shape.Width * shape.Height + Levelling(shape))
            .DefaultIfEmpty().Max();
    }
}
