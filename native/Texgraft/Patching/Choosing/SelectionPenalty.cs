using Texgraft.Geometry;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// What counts against a place in a sample, however well it matches. A penalty is added to the logarithm of a match's
/// cost, so one of 0.7 needs a match twice as good. One instance serves one worker.
/// </summary>
internal sealed class SelectionPenalty(Target target, Window window, UseCount[] uses)
{
    /// <summary>
    /// The weights of the price of use, of a landmark that has had its share, and of a whole twin. A seventh of a patch
    /// shown twice needs a match twice as good.
    /// </summary>
    private const float Price = 1.2f, Landmark = 1, Twin = 5;

    /// <summary>
    /// Carrying a neighbour straight on always matches best, and ends in whole copies of the sample or in plain tiling.
    /// </summary>
    private const float Continuation = 5;

    /// <summary>
    /// Nearly carrying it on matches as well in all but the grain, and shows a strip twice, side by side. That is a
    /// stutter up to this share of the overlap, at the usual variety.
    /// </summary>
    private const float Stutter = 0.3f;

    /// <summary>
    /// The weight of a squared slip in periods: a tenth of one doubles the cost in a fairly regular sample.
    /// </summary>
    private const float Phase = 100;

    /// <summary>
    /// The same for one cell of an overlap: enough to move a seam where that costs little, and no further.
    /// </summary>
    private const float CellPrice = 0.12f, CellTwin = 0.15f;

    /// <summary>How much of the broad penalty counts again among the places that it has let through.</summary>
    private const float Recount = 0.9f;

    private readonly PatchPlan plan = target.Plan;
    private readonly Twins twins = new();

    // For each patch in the window, its sample, and the point of that which would continue it at the window's centre.
    private readonly List<(int Index, SearchImage Image, Vector2 InSample)> touching = [];

    /// <summary>The count that serves the site's wave.</summary>
    public UseCount Use { get; private set; } = uses[0];

    /// <summary>How far from a site the patches lie that can be twins of its own.</summary>
    public static float Reach(Target target) => target.Plan.Variety == 0 ? 0 : target.Images.Max(Twins.Reach);

    public void Begin(List<Neighbour> neighbours, int wave)
    {
        Use = uses[wave % 2];
        twins.Clear();
        foreach (var (index, shift) in neighbours)
        {
            LaidPatch laid = target.Patches[index]!;
            twins.Add(index, laid, laid.Footprint.Centre + shift - window.Footprint.Centre);
        }

        touching.Clear();
        foreach (View view in window.Views)
        {
            if (view.Patch is { } patch && !touching.Exists(other => other.Index == view.Index))
            {
                touching.Add((view.Index, patch.Image, view.InSample(window.Footprint.Centre)));
            }
        }
    }

    /// <summary>The part that changes slowly from place to place: for use and for twins.</summary>
    /// <param name="centre">The point of the image that would lie at the centre of the window's footprint.</param>
    public float Broad(SearchImage image, Vector2 centre, int continued = -1)
    {
        int sample = image.Pose.Sample;
        Vector2 inSample = image.ToSample.Apply(centre), size = image.Pose.Steps.Extent(window.Footprint.Size);
        float penalty = Price * Use.Price(sample, inSample, size)
            + Landmark * Use.SpentLandmarks(sample, inSample, size)
            + Twin * twins.Share(image, inSample, size, default, continued);
        return Variety(image) * penalty + (plan.Bias?.Invoke(sample, inSample, window.Footprint.Centre) ?? 0);
    }

    /// <summary>The whole penalty.</summary>
    public float Of(SearchImage image, Vector2 centre)
    {
        var (nearest, apart) = NearestContinued(image, image.ToSample.Apply(centre));
        bool continues = apart < 3 * plan.Features.Downsampling;
        bool mayContinue = window.IsMend || (plan.Variety == 0 && image.Wraps == Tiling.None);
        bool isTooNear = continues ? !mayContinue : apart < Stutter * plan.Overlap * MathF.Min(plan.Variety, 1);
        float slip = Slip(image, centre).LengthSquared();
        return Recount * Broad(image, centre, continues ? nearest : -1) + (isTooNear ? Continuation : 0)
            + (slip > 0 ? MathF.Log(1 + Phase * image.Lattice!.Regularity * slip) : 0);
    }

    /// <summary>What counts against showing one point of a sample at a point of the window.</summary>
    /// <param name="own">The patch that shows it there, if that is an earlier one.</param>
    public float At(SearchImage image, Vector2 inSample, Vector2 point, int own = -1)
    {
        float twin = MathF.Min(1, twins.Share(image, inSample, Vector2.One, point - window.Footprint.Centre, own));
        return Variety(image) * (CellPrice * Use.Price(image.Pose.Sample, inSample) + CellTwin * twin);
    }

    /// <summary>How many periods a place is out of phase; zero if it need keep none.</summary>
    public Vector2 Slip(SearchImage image, Vector2 centre) =>
        image.IsAnchored && window.Anchor is { } anchor ? image.Slip(centre, window.Footprint.Centre, anchor) : default;

    /// <summary>As far as a lattice repeats itself, one part of it is as good as another.</summary>
    private float Variety(SearchImage image) => image.Pattern is { HasRows: false, Lattice.Regularity: var alike }
        ? plan.Variety * (1 - alike) * (1 - alike)
        : plan.Variety;

    /// <summary>The patch in the window that a place comes nearest to carrying straight on, and how near.</summary>
    private (int Patch, float Apart) NearestContinued(SearchImage image, Vector2 inSample)
    {
        (int Patch, float Apart) nearest = (-1, float.MaxValue);
        foreach (var (index, other, continuation) in touching)
        {
            float apart = image.Wraps.Shorten(continuation - inSample, image.SampleSize).Length();
            nearest = other == image && apart < nearest.Apart ? (index, apart) : nearest;
        }

        return nearest;
    }
}
