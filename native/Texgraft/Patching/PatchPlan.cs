using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>A way to lay a sample: upright, mirrored, turned or stretched.</summary>
/// <param name="Steps">Takes steps in a patch to steps in the sample.</param>
/// <param name="Group">Only the sites of this group take it.</param>
public readonly record struct Pose(int Sample, Matrix3x2 Steps, int Group = 0);

/// <summary>
/// The distance between what is known and a candidate, feature for feature, as a mean squared distance.
/// </summary>
public delegate float Rating(ReadOnlySpan<uint> known, ReadOnlySpan<uint> candidate);

/// <summary>
/// What patches are cut from, and how, on an image or on a mesh alike. Lengths are in the pixels that patches and
/// samples share.
/// </summary>
public sealed record PatchPlan
{
    /// <summary>
    /// A patch's side and its overlap, as shares of the sample's. Larger patches all hold the sample's middle, and
    /// smaller ones cut through more elements.
    /// </summary>
    private const float SizeShare = 0.56f, OverlapShare = 0.18f;

    /// <summary>A pattern repeats itself anyway, and shows a seam more, so its patches are larger.</summary>
    private const float PatternShare = 0.64f;

    /// <summary>Several samples mix, and follow a guide, only as finely as their patches are small.</summary>
    private const float MixedShare = 0.4f, GuidedShare = 0.25f;

    /// <summary>No patch is made smaller than this many feature pixels for the sake of mixing.</summary>
    private const int SmallestMixed = 16;

    public required SampleSet Samples { get; init; }

    public required Features Features { get; init; }

    /// <summary>What is matched of each sample: its features, or a copy with emphasis or marks added.</summary>
    public required FeaturePlane[] Planes { get; init; }

    public required Pose[] Poses { get; init; }

    /// <summary>The largest side of a patch, overlaps included.</summary>
    public required int PatchSize { get; init; }

    public required int Overlap { get; init; }

    /// <summary>Each sample's labels, if sites ask for labelled parts.</summary>
    public FeaturePlane[]? Labels { get; init; }

    /// <summary>Whether labels come before variety and seams, as the user's do. Else they are one more cost.</summary>
    public bool LabelsBind { get; init; }

    /// <summary>Each sample's pattern; none if it is empty.</summary>
    public Pattern?[] Patterns { get; init; } = [];

    /// <summary>The axes along which each sample tiles; none if it is empty.</summary>
    public Tiling[] Wraps { get; init; } = [];

    /// <summary>The pixels of a patch along one side of a pixel that is searched.</summary>
    public int Downsampling
    {
        get => field > 0 ? field : Features.Downsampling;
        init;
    }

    /// <summary>
    /// About how many cells span a window. Seams are first found on these, so it must resolve the joints between
    /// elements; the time for a patch goes with its square.
    /// </summary>
    public float CellsAcross { get; init; } = 48;

    public SeamKind Seam { get; init; }

    /// <summary>How strongly uneven use and near repeats are avoided; 0 takes the best match.</summary>
    public float Variety { get; init; } = 1;

    /// <summary>Any match within this share of the best one's cost may be picked, at random.</summary>
    public float Tolerance { get; init; }

    /// <summary>A factor on the number of places searched for each patch.</summary>
    public int Effort { get; init; } = 1;

    /// <summary>
    /// How hard patches are searched for and mended. Those of a large sample are few, show their seams larger, and cost
    /// far more to cut and paint than to find. A plan that asks for effort is thorough too.
    /// </summary>
    public int Thoroughness => Features.Downsampling > 1 || Effort > 1 ? 3 : 2;

    /// <summary>Ranks the shortlist in place of the cost of its seams.</summary>
    public Rating? Rating { get; init; }

    /// <summary>How strongly seams avoid ending an outline, which planes show by <see cref="Feature.Mark"/>.</summary>
    public float OutlineWeight { get; init; }

    /// <summary>
    /// A further selection penalty, by a sample, a point of it, and the point of the target it would show at.
    /// </summary>
    public Func<int, Vector2, Vector2, float>? Bias { get; init; }

    /// <summary>Turns a squared feature distance into a cost, which is about 1 between unrelated pixels.</summary>
    public float CostScale => 0.5f / MathF.Max(Features.Space.Variance, 1);

    /// <summary>The plan that a job's options ask for, with what they leave open judged from the samples.</summary>
    /// <param name="ways">The steps of the poses that each sample may take.</param>
    public static PatchPlan From(Run run, Matrix3x2[] ways)
    {
        Features features = run.Get(Features.OfSamples);
        int[] usable =
            [.. Enumerable.Range(0, features.Planes.Length).Where(i => Features.IsUsable(features.Planes[i]))];
        var plan = new PatchPlan
        {
            Samples = run.Get(EvenRows.OfSamples),
            Features = features,
            Planes = run.Get(Emphasis.OfSamples),
            Poses = [.. usable.SelectMany(sample => ways.Select(way => new Pose(sample, way)))],
            PatchSize = 0,
            Overlap = 0,
            Labels = run.Get(Guide.Labels),
            LabelsBind = run.Get(Guide.Labels) is not null,
            Patterns = run.Get(Pattern.OfSamples),
            Wraps = run.Get(SampleTiling.OfSamples),
            Seam = run.Get(PatchOptions.Seam),
        };
        float alone = plan.Patterns[usable[0]] is { IsEvident: true } ? PatternShare : SizeShare;
        bool isGuided = run.IsSet(PatchOptions.Guide), isMixed = !isGuided && usable.Length > 1;
        float share = isGuided ? GuidedShare : isMixed ? MixedShare : alone;
        int room = plan.Room();
        int suited = Math.Max((int)(share * room), Math.Min((int)(alone * room), SmallestMixed * plan.Downsampling));
        int size = Math.Clamp(run.Get(PatchOptions.PatchSize) is > 0 and var given ? given : suited, 3, room);
        int overlap = run.Get(PatchOptions.Overlap) is > 0 and var wanted ? wanted : (int)(size * OverlapShare / alone);

        // A patch that is smaller for the sake of mixing has the same joints to resolve, so it has fewer cells.
        float cells = plan.CellsAcross * (isMixed && size == suited ? share / alone : 1);
        return plan with { PatchSize = size, Overlap = Math.Clamp(overlap, 1, size / 2), CellsAcross = cells };
    }

    /// <summary>Reports the sizes used and what was found in the first sample, in its pixels.</summary>
    public void Describe(Run run)
    {
        Lattice? lattice = run.Get(Pattern.OfSamples)[0]?.Lattice;
        run.Report.Set("patch_size", PatchSize);
        run.Report.Set("overlap", Overlap);
        run.Report.Set("row_drift", Samples[0].Evened?.MostDrift ?? 0);
        run.Report.Set("element_size", run.Get(Traits.OfSamples)[0].ElementSize * Features.Downsampling);
        run.Report.Set("regularity", lattice?.Regularity ?? 0);
        if (lattice is var (_, first, second))
        {
            run.Report.Set("lattice", lattice.IsStripes ? [first.X, first.Y] : [first.X, first.Y, second.X, second.Y]);
        }
    }

    /// <summary>The margin that patches keep from what is excluded, in feature pixels.</summary>
    public int Clearance => Source.Clearance(Features.Downsampling);

    /// <summary>The side of the largest square that every pose of a group can give.</summary>
    public int Room(int group = 0) => Poses.Where(pose => pose.Group == group).GroupBy(pose => pose.Sample).Min(poses =>
    {
        float drift = Samples[poses.Key].Evened?.MostDrift ?? 0;
        int side = Planes[poses.Key].WithMargin(Clearance).LargestSquare();
        side -= Math.Min(side / 2, (int)MathF.Ceiling(3 * drift / Features.Downsampling));
        return poses.Min(pose =>
        {
            // Resampling draws on a pixel more to each side, and the search on whole pixels of its own.
            Vector2 stretch = pose.Steps.Extent(Vector2.One);
            return stretch == Vector2.One && Downsampling == Features.Downsampling
                ? side * Downsampling
                : ((int)((side - 2) * Features.Downsampling / MathF.Max(stretch.X, stretch.Y) / Downsampling) - 1)
                    * Downsampling;
        });
    });

    /// <summary>
    /// The side of the cells of a window of some size: a power of two, so that seams refine by halving.
    /// </summary>
    public int CellFor(int size)
    {
        float wanted = MathF.Min(MathF.Max(size / CellsAcross, Downsampling), MathF.Max(1, size / 6f));
        return 1 << BitOperations.Log2((uint)(wanted * MathF.Sqrt(2)));
    }
}
