using System.Drawing;
using Texgraft.Geometry;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// The band along the borders of an image that may change so that it tiles, and the sites astride them.
/// </summary>
internal sealed class Borders
{
    private readonly bool joinsX, joinsY;
    private readonly int width, height, columns, rows;

    // How far from each border a stretched pattern must replace the image's own, in pixels.
    private Vector2 stretched;

    /// <param name="band">In pixels. It is narrowed to a third of the image at most.</param>
    public Borders(QuiltPlan plan, int band)
    {
        (joinsX, joinsY) = (plan.Tiling.HasFlag(Tiling.X), plan.Tiling.HasFlag(Tiling.Y));
        (width, height, columns, rows) =
            (plan.Width, plan.Height, Grid.Cells(plan, plan.Width), Grid.Cells(plan, plan.Height));
        Width = Math.Min(band, Math.Min(joinsX ? width : int.MaxValue, joinsY ? height : int.MaxValue) / 3);
    }

    /// <summary>How far the band reaches in from a border, in pixels.</summary>
    public int Width { get; }

    /// <summary>Whether a cell lies against a border that must join, so that a patch has to replace it.</summary>
    public bool IsOnJoin(int column, int row) =>
        (joinsX && (column == 0 || column == columns - 1)) || (joinsY && (row == 0 || row == rows - 1));

    /// <summary>Whether a point of the image lies in the band, with a margin to spare.</summary>
    public bool Holds(float x, float y, float margin) =>
        (joinsX && MathF.Min(x, width - x) + margin < Width) || (joinsY && MathF.Min(y, height - y) + margin < Width);

    /// <summary>Who must have a pixel of the image when a patch is laid over it.</summary>
    public Claim ClaimOn(Point point, int cell) =>
        !Holds(point.X, point.Y, cell) ? Claim.Old
        : Math.Min(point.X, width - point.X) < stretched.X || Math.Min(point.Y, height - point.Y) < stretched.Y
            ? Claim.New
        : Claim.Free;

    /// <summary>
    /// Where the image is no whole number of periods, sites astride a border take the sample stretched, so that the
    /// pattern makes up the difference within the band.
    /// </summary>
    public QuiltPlan WithStretchedSources(QuiltPlan plan, Workers workers)
    {
        if (plan.Lattices is not [{ } lattice] || plan.Tiling == Tiling.None)
        {
            return plan;
        }

        var crossings = new Dictionary<Source, Tiling>(ReferenceEqualityComparer.Instance);
        Vector2 size = new Vector2(width, height) / plan.Downsampling, within = new(1.5f * Reach(plan) * plan.Stride);
        foreach (Tiling crossed in Enum.GetValues<Tiling>().Where(some => plan.Tiling.HasFlag(some)))
        {
            Matrix3x2 steps = Closure.Stretch(lattice, size, within, crossed);
            foreach (Source source in plan.Sources)
            {
                // A copy, since a source that needs no stretch comes back as itself.
                crossings[source.Warp(steps, plan.Downsampling, workers) with { }] = crossed;
            }
        }

        Matrix3x2 both = Closure.Stretch(lattice, size, within, plan.Tiling);
        stretched =
            new Vector2(both[0] == Vector2.UnitX ? 0 : 1, both[1] == Vector2.UnitY ? 0 : 1) * within * plan.Downsampling / 3;

        // The stretch starts half its length before the border, where the site must still agree with the image.
        Vector2 start = (size - within / 2) * plan.Downsampling;
        Vector2 Phase(Site site)
        {
            Vector2 into = Vector2.Clamp(site.Centre - start, Vector2.Zero, within * plan.Downsampling);
            return site.Centre - into + Closure.Stretch(lattice, size, within, Crossed(site)).Apply(into);
        }

        return plan with
        {
            Sources = [.. crossings.Keys],
            Admits = (source, site) => crossings[source] == Crossed(site),
            Phase = Phase,
        };
    }

    /// <summary>Square sites along each border that joins, with one on the corner if both do.</summary>
    public IEnumerable<Site> Sites(QuiltPlan plan)
    {
        int reach = Reach(plan), size = 2 * reach, overlap = Math.Max(1, size / 3);
        IEnumerable<(int Start, int Length)> Along(int length, bool wraps)
        {
            var spans = Grid.Spans(length, size, overlap, wraps);
            int shift = wraps ? length - spans[0].Length / 2 : 0;
            return spans.Select(span => ((span.Start + shift) % length, span.Length));
        }

        var sides = Along(rows, joinsY).Select(span => new Rectangle(columns - reach, span.Start, size, span.Length));
        var ends = Along(columns, joinsX).Select(span => new Rectangle(span.Start, rows - reach, span.Length, size));
        return (joinsX ? sides : []).Concat(joinsY ? ends.Skip(joinsX ? 1 : 0) : [])
            .Select(cells => Grid.Site(plan, cells, Math.Max(1, reach - 2), Purpose.Cover));
    }

    /// <summary>How many cells a site reaches to each side of a border.</summary>
    private int Reach(QuiltPlan plan) => Math.Max(2, Math.Min(Width / plan.Cell, plan.Room * 3 / 10));

    private Tiling Crossed(Site site) =>
        (joinsX && site.Box.Right > width ? Tiling.X : 0) | (joinsY && site.Box.Bottom > height ? Tiling.Y : 0);
}
