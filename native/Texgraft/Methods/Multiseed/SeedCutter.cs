using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Chooses where in the samples each seed is cut: the best of a few places, drawn at random or in order.
/// </summary>
internal sealed class SeedCutter
{
    private const int Tries = 96, PointsOnSide = 12;

    private readonly MatchRules rules;
    private readonly SeedAxis across, down;
    private readonly Guide? guide;
    private readonly Lattice? lattice;
    private readonly SeedOrder order;
    private readonly bool matches;
    private readonly Point[] clearPlaces;

    public SeedCutter(Run run, MatchRules rules, SeedAxis across, SeedAxis down)
    {
        (this.rules, this.across, this.down, guide) = (rules, across, down, run.Get(Guide.Given));
        (order, matches) = (run.Get(MultiseedOptions.Order), run.Get(MultiseedOptions.MatchSeeds));
        bool keepsPhase = matches && order == SeedOrder.Random && rules.Sources.Length == 1;
        lattice = keepsPhase ? rules.Lattice : null;
        clearPlaces = Array.ConvertAll(rules.Sources, source => ClearPlace(source.Plane));
    }

    /// <param name="neighbours">The seeds already cut to the left, to the right, above and below.</param>
    public Seed Cut(Rectangle area, Rectangle cell, ReadOnlySpan<Seed?> neighbours, RandomStream random)
    {
        var place = new Vector2((cell.X + cell.Width / 2f) / across.Length, (cell.Y + cell.Height / 2f) / down.Length);
        Span<(Point At, uint Feature)> border = stackalloc (Point, uint)[4 * PointsOnSide];
        border = border[..(matches ? PredictBorder(cell, neighbours, border) : 0)];
        int source = ChooseSource(place, ref random);

        // Should every try fail, the seed is one pixel, from a part that may be copied.
        var best =
            new Seed(area with { Size = new Size(1, 1) }, source, (Size)clearPlaces[source] - (Size)area.Location);
        (int Penalty, int Mismatch) least = (int.MaxValue, 0);
        for (int attempt = 0; attempt < Tries && least != (0, 0); attempt++)
        {
            source = guide?.IsLabelled == true ? random.Below(rules.Sources.Length) : source;
            float leeway = least.Penalty == int.MaxValue ? (float)attempt / Tries : 0;
            var tried =
                new Seed(area, source, ChooseShift(rules.Sources[source].Plane, cell, place, leeway, ref random));
            if (Penalty(tried, cell, place) is var penalty && penalty <= least.Penalty && penalty < int.MaxValue)
            {
                int mismatch = Mismatch(tried, border);
                (best, least) = penalty < least.Penalty || mismatch < least.Mismatch
                    ? (tried, (penalty, mismatch))
                    : (best, least);
            }
        }

        return best;
    }

    /// <summary>
    /// How far through the sample a place is. Round a tile it goes there and back, so that the ends meet.
    /// </summary>
    private static float InOrder(float place, SeedAxis axis) => axis.Wraps ? 1 - MathF.Abs(1 - 2 * place) : place;

    /// <summary>What the neighbours would show along a cell's sides, were they to grow there unhindered.</summary>
    private int PredictBorder(Rectangle cell, ReadOnlySpan<Seed?> neighbours, Span<(Point, uint)> border)
    {
        int count = 0;
        for (int side = 0; side < neighbours.Length; side++)
        {
            for (int i = 0; neighbours[side] is { } seed && i < PointsOnSide; i++)
            {
                Point at = side < 2
                    ? new Point(side == 0 ? cell.Left : cell.Right, cell.Top + cell.Height * i / PointsOnSide)
                    : new Point(cell.Left + cell.Width * i / PointsOnSide, side == 2 ? cell.Top : cell.Bottom);
                border[count++] = (at, Shown(rules.Sources[seed.Source].Plane, at + seed.Shift));
            }
        }

        return count;
    }

    private int Mismatch(Seed seed, ReadOnlySpan<(Point, uint)> border)
    {
        (FeaturePlane plane, int sum) = (rules.Sources[seed.Source].Plane, 0);
        foreach (var (at, feature) in border)
        {
            sum += Feature.Distance(feature, Shown(plane, at + seed.Shift));
        }

        return sum;
    }

    private uint Shown(FeaturePlane plane, Point at) =>
        plane[Math.Min(Math.Max(at.X, 0), plane.Width - 1), Math.Min(Math.Max(at.Y, 0), plane.Height - 1)]
            & rules.Lanes;

    /// <summary>Sources are listed by sample, upright first. Only an upright one can keep its order.</summary>
    private int ChooseSource(Vector2 place, ref RandomStream random)
    {
        int samples = rules.Sources[^1].Sample + 1, ways = rules.Sources.Length / samples;
        int sample = guide is { IsLabelled: false }
            ? guide.Draw(place, samples, random.Fraction())
            : random.Below(samples);
        return sample * ways + (order == SeedOrder.Random ? random.Below(ways) : 0);
    }

    /// <param name="leeway">From 0 to 1: how far an ordered seed may stray, when its own place is excluded.</param>
    private Size ChooseShift(FeaturePlane plane, Rectangle cell, Vector2 place, float leeway, ref RandomStream random)
    {
        Vector2 draw = new(random.Fraction(), random.Fraction()), rim = new(rules.Radius);
        Vector2 whole = new(plane.Width, plane.Height), room = whole - new Vector2(cell.Width, cell.Height) - 2 * rim;
        if (order != SeedOrder.Random)
        {
            // In order both ways, but jittered further across the axis of change than along it.
            Vector2 cells = order == SeedOrder.X ? new Vector2(1, 4) : new Vector2(4, 1);
            Vector2 jitter = cells / new Vector2(across.Cells, down.Cells) + new Vector2(2 * leeway);
            Vector2 ordered = new(InOrder(place.X, across), InOrder(place.Y, down));
            Vector2 centre = (ordered + (draw - new Vector2(0.5f)) * jitter) * whole;
            draw = Vector2.Clamp(
                (centre - (whole - room) / 2) / Vector2.Max(room, Vector2.One), Vector2.Zero, Vector2.One);
        }

        Vector2 shift = rim + draw * room - new Vector2(cell.X, cell.Y);
        shift = Vector2.Round(shift - (lattice?.Residue(shift) ?? default));
        return new Size((int)shift.X, (int)shift.Y);
    }

    /// <summary>0 for a seed whose whole cell could be copied with it, and shows the label asked for.</summary>
    private int Penalty(Seed tried, Rectangle cell, Vector2 place)
    {
        Source source = rules.Sources[tried.Source];
        if (!source.Plane.Admits(tried.Area with { Location = tried.Area.Location + tried.Shift }))
        {
            return int.MaxValue;
        }

        cell.Location += tried.Shift;
        int penalty = source.Plane.Admits(Rectangle.Inflate(cell, rules.Radius, rules.Radius)) ? 0 : 1;
        uint wanted = source.Labels is null ? 0 : guide!.Wanted(place);
        for (int i = 0; source.Labels is not null && i < 9; i++)
        {
            var at = new Vector2(cell.X + cell.Width * (i % 3) / 2, cell.Y + cell.Height * (i / 3) / 2);
            penalty += Feature.Distance(source.Labels.Nearest(at), wanted);
        }

        return penalty;
    }

    /// <summary>
    /// The centre of some window that may be copied. The window was made small enough that there is one.
    /// </summary>
    private Point ClearPlace(FeaturePlane plane) => Enumerable.Range(0, plane.Width * plane.Height)
        .Select(i => new Point(i % plane.Width, i / plane.Width))
        .First(at => plane.Admits(new Rectangle(at.X - rules.Radius, at.Y - rules.Radius, rules.Side, rules.Side)));
}
