using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Makes a sample of a raw photo. Each step decides on a small copy and is kept as a stage. The photo and its maps are
/// then resampled once, at whatever size is asked for.
/// </summary>
internal static class Prepare
{
    public static readonly IntegerOption MaxSize = new(
        "max_size", 0, 0, Limits.ImageSide, "pixels", "Largest Size",
        "The result is shrunk until no side is longer than this. 0 keeps the photo's resolution.");

    public static readonly Method Method = new(
        "prepare", "Prepare",
        "Makes a sample of a raw photo: straightens it, evens its light, masks what does not belong, and derives maps.",
        [
            SampleOptions.Sample, SampleOptions.Maps, SampleOptions.Exclude, Straightening.Straighten, Framing.Corners,
            Framing.Aspect, Lens.FocalLength, RowWaves.StraightenRows, Exclusion.ExcludeStrays, Shading.Remove,
            Shading.Size, DerivedMaps.Derive, ReliefPreset.Choice, DerivedMaps.Strength, DerivedMaps.Invert, MaxSize,
            JobOptions.Seed, JobOptions.Threads,
        ],
        Run)
    { Memory = Memory };

    private static void Run(Run run)
    {
        Progress progress = run.Workers.Progress;
        progress.Begin("Straightening", 0, 0.3f);
        RawPhoto photo = run.Get(RawPhoto.Given);
        Map[] maps = run.Get(RawPhoto.GivenMaps);
        Straightening straightening = run.Get(Straightening.Found);

        progress.Begin("Looking for strays", 0.3f, 0.35f);
        Exclusion exclusion = run.Get(Exclusion.Found);

        progress.Begin("Judging light and relief", 0.35f, 0.4f);
        Shading shading = run.Get(Shading.Found);
        var derived = DerivedMaps.For(run, photo.Colour, maps);

        Rectification rectification = straightening.Rectification;
        Vector2 size = Rectification.Fit(rectification.Size, LongestSide(run));
        progress.Begin("Resampling", 0.4f, 0.7f);
        Resample(run, photo.Colour, size, shading.Light, derived);
        Array.ForEach(maps, map => Resample(run, map, size, null, derived));
        Raster mask = run.Outputs.Create("exclude", new Shape((int)size.X, (int)size.Y, 1, ElementType.UInt8));
        exclusion.Draw(run, rectification, mask);

        progress.Begin("Deriving maps", 0.7f, 1);
        derived?.Write();
        Finding relief = derived?.Finding ?? (run.Get(DerivedMaps.Derive) ? Finding.NotNeeded : Finding.Off);
        PreparationReport.Write(run, relief);
    }

    private static int LongestSide(Run run) => run.Get(MaxSize) is > 0 and var side ? side : Limits.ImageSide;

    /// <summary>Writes one map's output. It keeps its resolution beside the photo's.</summary>
    private static void Resample(Run run, Map map, Vector2 size, Illumination? light, DerivedMaps? derived)
    {
        Rectification rectification = run.Get(Straightening.Found).Rectification;
        Vector2 resolution = new Vector2(map.Image.Width, map.Image.Height) / map.SampleSize;
        size = Vector2.Max(Vector2.Round(size * resolution), Vector2.One);
        Shape shape = map.Image.Shape with { Width = (int)size.X, Height = (int)size.Y };
        ImageLimits.Check(map.OutputName, shape);
        Raster output = run.Outputs.Create(map.OutputName, shape);
        var warper = new Warper(map, rectification, shape.Width, shape.Height);
        RowSink? reader = derived?.Source == map ? derived.Reader(shape.Width, shape.Height) : null;
        float white = run.Get(RawPhoto.Given).White;
        warper.Run(run.Workers, (y, colours) =>
        {
            light?.Even(colours, (y + 0.5f) / shape.Height, shape.Channels, white);
            output.Write(0, y, colours);
            reader?.Invoke(y, colours);
        });
    }

    /// <summary>The outputs, the shrunken copies that warps read, the planes of the relief, and the proxies.</summary>
    private static MemoryNeed Memory(Run run)
    {
        if (run.Find(SampleOptions.Sample) is not { Shape: var photo })
        {
            return new MemoryNeed(null, 0);
        }

        Address[] names = run.Addresses(SampleOptions.Maps);
        Shape[] shapes = [photo, .. names.Select(map => run.Get(SampleOptions.Maps, map.Index, map.Name).Shape)];
        double pixels = (double)photo.Width * photo.Height;
        double share = Math.Min(Rectification.MostPixels, Math.Pow(LongestSide(run), 2) / pixels);

        // Integrating normals holds four planes with their halvings, and shaping colours holds one.
        int planes = names.Any(map => map.Name.StartsWith("normal", StringComparison.Ordinal)) ? 22 : 9;
        double relief = run.Get(DerivedMaps.Derive)
            ? shapes.Max(shape => (double)shape.Width * shape.Height * (planes + 1 + 6 * shape.ElementBytes))
            : 0;
        double given = shapes.Sum(shape => shape.Bytes);
        return new MemoryNeed(null, (long)((96 << 20) + given / 2 + share * (given + pixels + relief)));
    }
}
