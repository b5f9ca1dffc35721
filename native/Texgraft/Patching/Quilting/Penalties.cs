using System.Drawing;
using Texgraft.Geometry;

namespace Texgraft.Patching;

/// <summary>
/// What the overlap cannot show of a candidate: that its part of the sample was used nearby, that it would leave the
/// texture calmer or busier than the sample, or that it is out of phase with the pattern. One instance serves one
/// worker.
/// </summary>
internal sealed class Penalties(QuiltPlan plan, Dictionary<Source, GradientEnergy> busyness)
{
    /// <summary>The weights of a squared share reused, a share of busyness, and a squared slip in periods.</summary>
    private const float Reuse = 0.7f, Balance = 20, Phase = 100;

    /// <summary>Carrying a neighbour straight on always matches best, and ends in whole copies of the sample.</summary>
    private const float Continuation = 100;

    /// <summary>
    /// The mean excess of busyness that costs nothing. Seams blend and seek calm ground, so some is welcome.
    /// </summary>
    private const float LeastExcess = -0.005f, MostExcess = 0.02f;

    /// <summary>The most that taking some imbalance away can count in a window's favour.</summary>
    private const float Credit = 0.07f;

    /// <summary>The most of the excess of a sample's middle that is added to a large patch's.</summary>
    private const float MostPull = 0.03f;

    // What earlier pieces show of their sources, in pixels, and how much each counts.
    private readonly List<(Source Source, Vector2 Low, Vector2 High, float Weight)> used = [];
    private readonly List<(Source Source, Point Corner)> continuations = [];

    // One regular sample among irregular ones has no neighbour to follow, so it keeps phase with the layout's corner.
    private readonly bool isLoneLattice = plan.Samples.Count > 1 && plan.Sources.Length == plan.Samples.Count
        && plan.Lattices.Count(lattice => lattice is not null) == 1;

    private Site site;
    private (Vector2 Low, Vector2 High) shown;
    private Vector2? inPhase;

    // The summed excess of busyness in the pieces nearby.
    private float drift;

    /// <param name="first">The quilt's first piece, which sets the phase; null while it is being chosen.</param>
    public void Begin(Canvas canvas, Piece? first)
    {
        (site, shown, drift) = (canvas.Site, Shown(canvas.Site), 0);
        inPhase =
            plan.Phase?.Invoke(site) ?? (plan.Sources.Length == 1 ? first?.Patch.ToSample.Apply(site.Centre) : null);
        used.Clear();
        continuations.Clear();
        for (int i = 0; site.Purpose == Purpose.Cover && plan.Variety > 0 && i < canvas.Layers.Count; i++)
        {
            continuations.Add((canvas.Layers[i].Piece.Source, canvas.Layers[i].Corner));
        }
    }

    /// <summary>Notes a piece nearby. The eye finds a repeat the sooner, the nearer it is.</summary>
    /// <param name="planned">Its site before it was trimmed.</param>
    public void Avoid(Piece piece, Site planned, Size shift)
    {
        float apart = (planned.Centre + new Vector2(shift.Width, shift.Height) - site.Centre).Length();
        var (low, high) = Shown(planned);
        var from = new Vector2(piece.From.X, piece.From.Y) + planned.Corner - piece.Site.Corner;
        used.Add((piece.Source, from + low, from + high, 1 / (1 + apart / (site.Box.Width + site.Box.Height))));
        drift += Excess(piece.Source, from + low, from + high);
    }

    /// <summary>A factor of 1 or more for the window whose corner is at a feature pixel.</summary>
    public float Of(Source source, int x, int y)
    {
        Vector2 from = new Vector2(x, y) * plan.Downsampling, low = from + shown.Low, high = from + shown.High;
        float reuse = 0, penalty = 1, perArea = 1 / ((high.X - low.X) * (high.Y - low.Y));
        foreach (var other in used)
        {
            Vector2 common = Vector2.MaxNative(
                Vector2.MinNative(high, other.High) - Vector2.MaxNative(low, other.Low), Vector2.Zero);
            float share = ReferenceEquals(other.Source, source) ? common.X * common.Y * perArea : 0;
            reuse += share * share * other.Weight;
        }

        foreach (var (other, corner) in continuations)
        {
            bool continues = Math.Abs(corner.X - x) + Math.Abs(corner.Y - y) <= 4 && ReferenceEquals(other, source);
            penalty = continues ? Continuation : penalty;
        }

        Vector2? target = isLoneLattice ? source.ToSample.Apply(site.Centre) : inPhase;
        if (target is { } wanted && source.Sample < plan.Lattices.Length && plan.Lattices[source.Sample] is { } lattice)
        {
            Vector2 periods =
                lattice.Periods((source.ToSample.Apply(from + site.Centre - site.Corner) - wanted) / plan.Downsampling);
            Vector2 slip = periods - Vector2.Round(periods);
            penalty *= 1 + Phase * lattice.Regularity * (slip.X * slip.X + slip.Y * slip.Y);
        }

        // A pattern's first patch sets its phase. Balance alone would choose it, and every seed would start alike.
        if (used.Count == 0 && plan.Lattices.ElementAtOrDefault(source.Sample) is not null)
        {
            return penalty;
        }

        float worse = Imbalance(drift + Excess(source, low, high)) - Imbalance(drift) + Credit;
        float uneven = 1 + plan.Variety * Balance * MathF.Max(0, worse);
        return penalty * (1 + plan.Variety * Reuse * reuse) * uneven * uneven;
    }

    private float Imbalance(float sum) =>
        MathF.Abs(sum - Math.Clamp(sum, LeastExcess * (used.Count + 1), MostExcess * (used.Count + 1)));

    private float Excess(Source source, Vector2 low, Vector2 high) =>
        site.Purpose == Purpose.Cover && source.Labels is null && busyness.TryGetValue(source, out GradientEnergy? table)
            ? table.Excess(low / plan.Downsampling, high / plan.Downsampling) + Pull(source, table)
            : 0;

    /// <summary>
    /// A large patch has its seams near the rim of the sample, and they cut more of that away than was planned. So
    /// what shows is more like the middle than its rectangle is.
    /// </summary>
    private float Pull(Source source, GradientEnergy table) =>
        site.IsLargeFor(source, plan.Downsampling) ? Math.Clamp(table.Middle, -MostPull, MostPull) : 0;

    /// <summary>What shows of a site, from its corner, once its neighbours have taken half of each overlap.</summary>
    private (Vector2 Low, Vector2 High) Shown(Site of)
    {
        Rectangle box = of.Box;
        float inset = Math.Min(of.Depth * plan.Cell, Math.Min(box.Width, box.Height) - 1) / 2f;
        bool wrapsX = plan.Tiling.HasFlag(Tiling.X), wrapsY = plan.Tiling.HasFlag(Tiling.Y);
        return (
            new Vector2(wrapsX || box.Left > 0 ? inset : 0, wrapsY || box.Top > 0 ? inset : 0),
            new Vector2(
                box.Width - (wrapsX || box.Right < plan.Width ? inset : 0),
                box.Height - (wrapsY || box.Bottom < plan.Height ? inset : 0)));
    }
}
