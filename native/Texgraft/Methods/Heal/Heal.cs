using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// <c>surface</c> without a sample: mends the chosen faces from the texture round them. An atlas is no sample, since
/// its islands are turned, scaled and surrounded by nothing. So each damaged spot is unfolded with its surroundings,
/// filled as a hole in an image is, and folded back.
/// </summary>
internal static class Heal
{
    public static readonly ArrayOption SourceFaces = new(
        "source_faces", ArrayKind.Indices, "Source Faces",
        "The triangles that healing takes from. Without them it takes from the intact surface nearby.")
    { Columns = 1 };

    /// <summary>A canvas holds little but the damage and its surroundings, and this many features resolve it.</summary>
    private const int MostFeatures = 448 * 448;

    /// <summary>With less intact surface than this, over the area to fill, a canvas needs donors beside it.</summary>
    private const float Ample = 1.5f;

    /// <summary>As for a whole bake, since the damage may be most of the mesh.</summary>
    private const long TriangleBytes = 700;

    /// <summary>The part of the run's progress that passes before the first spot is filled.</summary>
    private const float Prepared = 0.25f;

    /// <summary>
    /// A chart stretches and turns more the further it reaches, so near places are preferred firmly, and fewer will do.
    /// What is copied may have seams already, so patches are large and add few, and a good match counts for more than
    /// variety.
    /// </summary>
    private static readonly FillSearch Search = new(Effort: 4, Nearness: 1.5f, Elements: 4.5f, Variety: 0.1f);

    /// <summary>A small spot has one best patch. Whoever tries again has seen that, and wants another.</summary>
    private const float RetryTolerance = 0.8f;

    public static bool IsAskedFor(Run run) =>
        run.IsSet(BakeOptions.Existing) && run.IsSet(SurfaceOptions.RedoFaces)
        && !run.IsSet(SampleOptions.Sample) && !run.IsSet(SampleOptions.Maps)
        && run.Get(MeshOutputs.Output) == MeshOutput.Image;

    /// <summary>The results, the state of each texel, the mesh, and the largest canvas with all its maps.</summary>
    public static MemoryNeed Memory(Run run)
    {
        Shape[] shapes = [.. HealedMap.Given(run).Select(map => map.Image.Shape)];
        long texels = shapes.Max(shape => (long)shape.Width * shape.Height);
        long canvas = Math.Min(4 * texels, 4L * Spots.MostRadius * Spots.MostRadius);
        long perPixel = HoleLevelling.PixelBytes / 4 + 3 * shapes.Sum(shape => shape.PixelBytes);
        long mesh = TriangleBytes * (run.Find(MeshOptions.Triangles)?.Height ?? 0);
        return new MemoryNeed(
            shapes[0], (128 << 20) + shapes.Sum(shape => shape.Bytes) + 2 * texels + mesh + canvas * perPixel);
    }

    public static void Run(Run run)
    {
        Baker.Existing(run, HealedMap.Given(run)[0]);
        Vicinity? vicinity = run.Get(Vicinity.Given);
        HealedMap[] maps = HealedMap.All(run, vicinity);
        run.Report.Set("spots", vicinity is null ? 0 : Mend(run, vicinity, maps));
        Array.ForEach(maps, map => map.Deliver(run.Outputs));
    }

    /// <returns>The number of spots.</returns>
    private static int Mend(Run run, Vicinity vicinity, HealedMap[] maps)
    {
        SurfaceDomain domain = new OwnField(vicinity, maps[0], run.Workers).Find(run.Get(FieldOptions.Direction));
        var flattener = new Flattener(domain, vicinity.Pixel);
        var spots = new Spots(vicinity, flattener, run.Workers.Progress);
        var donors = new Donors(vicinity, flattener, maps, run.Workers);
        var seeds = new RandomStream(run.Get(JobOptions.Seed), run.Get(SurfaceOptions.RedoSeed));
        bool isRetry = run.Get(SurfaceOptions.RedoSeed) != SurfaceOptions.RedoSeed.Default;
        FillSearch search = Search with { Tolerance = isRetry ? RetryTolerance : 0 };
        int count = 0;
        for (float from = Prepared; spots.Next() is var (chart, faces); count++)
        {
            float to = Prepared + (1 - Prepared) * spots.ShareDone, filled = from + 0.8f * (to - from);
            run.Workers.Progress.Begin("Unfolding", from, from);
            var canvas = new Canvas(vicinity, chart, maps, run.Workers);
            if (CanvasHole.Open(vicinity, canvas, faces, maps, run.Workers) is { } hole)
            {
                Backdrop backdrop = Analyse(run, vicinity, canvas, hole, donors) with { IsLoose = hole.Holds };
                Layout layout = Fill.Lay(run, backdrop, search, (int)seeds.Next(), (from, filled)).Target.ToLayout();
                run.Workers.Progress.Begin("Folding back", filled, filled);
                foreach (var (index, map) in maps.Index())
                {
                    hole.Mend(
                        backdrop.Samples.Maps[index], map,
                        target => Inlay.Set(run, layout, backdrop.Samples, index, hole.Roles, target));
                }
            }

            from = to;
        }

        return count;
    }

    /// <summary>A canvas is filled from itself where that will do, and otherwise from donors too.</summary>
    private static Backdrop Analyse(Run run, Vicinity vicinity, Canvas canvas, CanvasHole hole, Donors donors)
    {
        // What an earlier spot healed is matched but not copied, since each copy of a copy is softer.
        Sample known = canvas.Known;
        Sample[] own = vicinity.HasSources ? [] : canvas.HasHealed ? [canvas.Donation] : [known];
        int side = Features.DownsamplingFor([known.Image.Shape], MostFeatures);
        Backdrop? From(Sample[] sources) => sources is [var first, ..] && first == known
            ? Backdrop.Of(run, new SampleSet(sources), 0, known.Exclude, hole.Mask, side)
            : Backdrop.Of(run, new SampleSet([known, .. sources]), 1, known.Exclude, hole.Mask, side);

        Backdrop? alone = own.Length > 0 && canvas.DonorPixels >= Ample * hole.Pixels ? From(own) : null;
        return alone ?? From(Donors.Roomiest([.. own, .. donors.Nearest(canvas.Centre)], side, run.Workers))
            ?? throw new RefusalException(vicinity.HasSources
                ? "'source_faces' cover too few texels in one piece to heal from. Mark a larger patch of the surface."
                : "Too little of the texture is intact to heal from. Choose fewer faces, or give a 'sample'.");
    }
}
