using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>The cost of the window of a plane at (x, y) over a canvas, as a mean squared feature distance.</summary>
public delegate float Rating(Canvas canvas, FeaturePlane plane, int x, int y);

/// <summary>Everything that decides a quilt. Lengths are in pixels, which the layout and the samples share.</summary>
public sealed record QuiltPlan
{
    public required SampleSet Samples { get; init; }

    public required Source[] Sources { get; init; }

    /// <summary>Pixels along one side of a feature pixel of the sources.</summary>
    public required int Downsampling { get; init; }

    /// <summary>The samples' <see cref="FeatureSpace.Variance"/>, which costs are measured against.</summary>
    public required float Variance { get; init; }

    public required int Width { get; init; }

    public required int Height { get; init; }

    /// <summary>The largest side of a patch, overlaps included. Patches shrink a little to fit evenly.</summary>
    public required int PatchSize { get; init; }

    public required int Overlap { get; init; }

    public Tiling Tiling { get; init; }

    public int Seed { get; init; }

    public SeamKind Seam { get; init; }

    /// <summary>Whether a wide overlap gets a <see cref="BandedCut"/> in place of the exact one.</summary>
    public bool IsBanded { get; init; } = true;

    /// <summary>Rounds of smaller patches re-laid over the worst seams. They need the graph cut.</summary>
    public int Passes { get; init; }

    /// <summary>How strongly a part of the sample that was used nearby is avoided; 0 takes the best match.</summary>
    public float Variety { get; init; } = 1;

    /// <summary>Any match within this share of the best one's cost may be picked, at random.</summary>
    public float Tolerance { get; init; }

    /// <summary>A factor on the number of places searched for each patch.</summary>
    public int Effort { get; init; } = 1;

    /// <summary>Each sample's chance at a patch's centre; null for equal chances. Workers call it.</summary>
    public SampleChances? Chances { get; init; }

    /// <summary>Seams then bend to the guide's outlines, and its labels take part in the search.</summary>
    public Guide? Guide { get; init; }

    /// <summary>Each sample's lattice. It is stretched to close along an axis that tiles, and kept in phase.</summary>
    public Lattice?[] Lattices { get; init; } = [];

    /// <summary>
    /// The point of the sample that a site's centre should be in phase with, by the first lattice. Without it, a quilt
    /// of one source follows its first patch.
    /// </summary>
    public Func<Site, Vector2>? Phase { get; init; }

    /// <summary>Which sources may serve a site; null for all. Each sample must keep one.</summary>
    public Func<Source, Site, bool>? Admits { get; init; }

    /// <summary>Ranks the shortlist in place of the cost of its seams.</summary>
    public Rating? Rating { get; init; }

    /// <summary>
    /// How strongly seams avoid ending an outline, which the sources show by <see cref="Feature.Mark"/>.
    /// </summary>
    public float OutlineWeight { get; init; }

    /// <summary>Whether seams are cut between single feature pixels, however wide the overlap.</summary>
    public bool IsFine { get; init; }

    /// <summary>The width of the rim in each source's surround, in feature pixels.</summary>
    internal int Overhang { get; init; }

    /// <summary>The side of the largest square that every source can give, in feature pixels.</summary>
    public int Room => Sources.Min(source => source.Plane.LargestSquare());

    /// <summary>Feature pixels along one side of a cell, the grain at which seams are cut.</summary>
    public int Stride => Downsampling == 1 && Overlap >= 12 && !IsFine ? 2 : 1;

    /// <summary>Pixels along one side of a cell.</summary>
    public int Cell => Downsampling * Stride;

    /// <summary>The plan that a job's options ask for, with what they leave open estimated from the samples.</summary>
    public static QuiltPlan From(Run run)
    {
        var (width, height) = FlatOutput.Size(run);
        return From(run, width, height);
    }

    public static QuiltPlan From(Run run, int width, int height)
    {
        run.Workers.Progress.Begin("Analysing", 0, 0.15f);
        Features features = run.Get(Features.OfSamples);
        Traits[] traits = run.Get(Traits.OfSamples);
        Guide? guide = run.Get(Guide.Given);

        var (size, overlap) = Sizes(run, traits, features.Downsampling, guide is not null, (float)width * height);
        return new QuiltPlan
        {
            Samples = run.Get(SampleSet.Given),
            Sources = run.Get(Source.Emphasized),
            Downsampling = features.Downsampling,
            Variance = features.Space.Variance,
            Width = width,
            Height = height,
            PatchSize = size,
            Overlap = overlap,
            Tiling = run.Get(OutputOptions.Tile),
            Seed = run.Get(JobOptions.Seed),
            Seam = run.Get(PatchOptions.Seam),
            Guide = guide,
            Chances = guide is { IsLabelled: false } ? guide.Chances : null,
            Lattices = Array.ConvertAll(traits, sample => sample.Lattice),
        };
    }

    /// <summary>
    /// The sizes that the options give, or else those that suit the samples and the area to be covered.
    /// </summary>
    private static (int Patch, int Overlap) Sizes(Run run, Traits[] traits, int downsampling, bool guided, float area)
    {
        // The more often the sample must recur, the smaller patches are, which gives them freedom to hide that.
        int room = traits.Min(sample => sample.Room) * downsampling;
        float growth = MathF.Sqrt(area) / room, share = Math.Clamp(0.82f - 0.06f * (growth - 2), 0.7f, 0.82f);
        int estimate = traits.Min(sample => sample.PatchSizeFor(share)) * downsampling;

        // Several samples mix, and follow a guide, only as finely as their patches are small.
        int finer = Math.Max(guided ? room / 4 : traits.Length > 1 ? room * 2 / 5 : estimate, Math.Min(estimate, 16));
        int size = Math.Min(room, run.Get(PatchOptions.PatchSize) is > 0 and var given ? given : finer);
        int overlap = run.Get(PatchOptions.Overlap) is > 0 and var wanted ? wanted
            : guided ? size * 2 / 5
            : Math.Min(traits.Max(sample => sample.Overlap) * downsampling, size / 3);
        return (size, Math.Clamp(overlap, 1, Math.Max(1, size / 2)));
    }

    /// <summary>Where a point of the layout lies, from (0, 0) to (1, 1), wrapped along an axis that tiles.</summary>
    public Vector2 Place(Vector2 point)
    {
        Vector2 place = point / new Vector2(Width, Height);
        return place - new Vector2(
            Tiling.HasFlag(Tiling.X) ? MathF.Floor(place.X) : 0, Tiling.HasFlag(Tiling.Y) ? MathF.Floor(place.Y) : 0);
    }
}
