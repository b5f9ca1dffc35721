using System.Drawing;
using Texgraft.Matching;

namespace Texgraft.Quilting;

/// <summary>
/// What the overlap cannot show of a candidate: that its part of the sample was used nearby, or that it is out of phase
/// with the pattern of the whole quilt. One instance serves one worker.
/// </summary>
internal sealed class Penalties(QuiltPlan plan, Dictionary<Source, Busyness> busyness)
{
    private const float Reuse = 1.5f, Balance = 6, Phase = 100;

    // Where earlier pieces' windows lie in their sources, in pixels, and how much each counts.
    private readonly List<(Source Source, Vector2 Middle, Vector2 Half, float Weight)> used = [];
    private readonly List<(Source Source, Point Corner)> continuations = [];
    private Site site;
    private Vector2 half;

    // The summed excess of busyness in the pieces nearby.
    private float drift;
    private Vector2? inPhase;

    /// <param name="first">The quilt's first piece, which sets the phase; null while it is being chosen.</param>
    public void Begin(Canvas canvas, Piece? first)
    {
        (site, half, drift) = (canvas.Site, Shown(canvas.Site), 0);
        inPhase = plan.Phase?.Invoke(site) ?? (plan.Sources.Length == 1 ? first?.Patch.ToSample.Apply(site.Centre) : null);
        used.Clear();
        continuations.Clear();
        for (int i = 0; site.Purpose == Purpose.Cover && plan.Variety > 0 && i < canvas.Layers.Count; i++)
        {
            continuations.Add((canvas.Layers[i].Piece.Source, canvas.Layers[i].Corner));
        }
    }

    /// <summary>Notes a piece nearby. The eye finds a repeat the sooner, the nearer it is.</summary>
    public void Avoid(Piece piece, Size shift)
    {
        float apart = Vector2.Distance(piece.Site.Centre + new Vector2(shift.Width, shift.Height), site.Centre);
        Vector2 middle = new Vector2(piece.From.X, piece.From.Y) + piece.Site.Centre - piece.Site.Corner;
        used.Add((piece.Source, middle, Shown(piece.Site), 1 / (1 + apart / (3 * (half.X + half.Y)))));
        drift += site.Purpose == Purpose.Cover ? Excess(piece.Source, middle, Shown(piece.Site)) * used[^1].Weight : 0;
    }

    /// <summary>A factor of 1 or more for the window whose corner is at a feature pixel.</summary>
    public float Of(Source source, int x, int y)
    {
        Vector2 from = new Vector2(x, y) * plan.Unit, middle = from + site.Centre - site.Corner;
        float reuse = 0, penalty = 1;
        foreach (var other in used)
        {
            Vector2 common = Vector2.MaxNative(
                Vector2.MinNative(middle + half, other.Middle + other.Half)
                - Vector2.MaxNative(middle - half, other.Middle - other.Half), Vector2.Zero) / (2 * half);
            float share = ReferenceEquals(other.Source, source) ? common.X * common.Y : 0;
            reuse += share * share * other.Weight;
        }

        // Carrying a neighbour straight on always matches best, and ends in whole copies of the sample.
        foreach (var (other, corner) in continuations)
        {
            penalty = Math.Abs(corner.X - x) + Math.Abs(corner.Y - y) <= 4 && ReferenceEquals(other, source) ? 100 : penalty;
        }

        if (inPhase is { } wanted && plan.Lattices is [{ } lattice, ..])
        {
            Vector2 periods = lattice.Periods((source.ToSample.Apply(middle) - wanted) / plan.Unit);
            penalty *= 1 + Phase * lattice.Regularity * (periods - Vector2.Round(periods)).LengthSquared();
        }

        float imbalance = site.Purpose == Purpose.Cover ? MathF.Abs(drift + Excess(source, middle, half)) : 0;
        return penalty * (1 + plan.Variety * Reuse * reuse) * (1 + plan.Variety * Balance * MathF.Max(0, imbalance - MathF.Abs(drift) + 0.1f));
    }

    private float Excess(Source source, Vector2 middle, Vector2 reach) =>
        plan.Guide is { IsLabelled: true } || !busyness.TryGetValue(source, out Busyness? table)
            ? 0
            : table.Excess((middle - reach) / plan.Unit, (middle + reach) / plan.Unit);

    /// <summary>Half the size of what shows of a site, once its neighbours have taken half of each overlap.</summary>
    private Vector2 Shown(Site of) =>
        Vector2.Max(new Vector2(of.Box.Width, of.Box.Height) - new Vector2(of.Depth * plan.Cell), Vector2.One) / 2;
}
