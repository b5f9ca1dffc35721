using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// The band along the borders of an image that may change so that it tiles, and the sites astride them. Where the
/// image is no whole number of periods, those take the sample stretched, so that the pattern makes up the difference
/// within the band. A site's group is the borders that it crosses.
/// </summary>
internal sealed class Borders
{
    /// <summary>A site takes up to this share of the room, which leaves the search a choice.</summary>
    private const float RoomShare = 0.55f;

    private readonly Tiling tiling;
    private readonly Size size;
    private readonly Lattice? lattice;

    // The side of the sites' cells, and how many of those a site reaches to each side of a border.
    private readonly int cell, reach;

    // How far from each border a stretched pattern must replace the image's own, in pixels.
    private readonly Vector2 stretched;

    /// <param name="band">In pixels. It is narrowed to a third of the image at most.</param>
    public Borders(PatchPlan plan, Size size, Tiling tiling, int band)
    {
        (this.tiling, this.size, lattice) = (tiling, size, plan.Patterns.FirstOrDefault()?.Lattice);
        Width = Math.Min(band, Math.Min(JoinsX ? size.Width : int.MaxValue, JoinsY ? size.Height : int.MaxValue) / 3);
        int side = Math.Min(2 * Width, (int)(RoomShare * plan.Room()));
        cell = plan.CellFor(Math.Max(1, side));
        reach = Math.Max(2, side / (2 * cell));
        Matrix3x2 both = Steps(tiling);
        stretched = new Vector2(both[0] == Vector2.UnitX ? 0 : 1, both[1] == Vector2.UnitY ? 0 : 1) * Within / 3;
    }

    /// <summary>How far the band reaches in from a border, in pixels.</summary>
    public int Width { get; }

    private bool JoinsX => tiling.HasFlag(Tiling.X);

    private bool JoinsY => tiling.HasFlag(Tiling.Y);

    private Vector2 Sides => new(size.Width, size.Height);

    /// <summary>The length over which a pattern is stretched.</summary>
    private Vector2 Within => new(1.5f * reach * cell);

    /// <summary>Whether some pixels lie against a border that must join, so that a patch has to replace them.</summary>
    public bool IsOnJoin(Rectangle pixels) =>
        (JoinsX && (pixels.Left <= 0 || pixels.Right >= size.Width))
        || (JoinsY && (pixels.Top <= 0 || pixels.Bottom >= size.Height));

    /// <summary>Whether a point of the image lies in the band, with a margin to spare.</summary>
    public bool Holds(float x, float y, float margin) =>
        (JoinsX && MathF.Min(x, size.Width - x) + margin < Width)
            || (JoinsY && MathF.Min(y, size.Height - y) + margin < Width);

    /// <summary>Who must have a cell of the image when a patch is laid over it.</summary>
    public Claim ClaimOn(Rectangle pixels)
    {
        Vector2 centre = new Vector2(pixels.X, pixels.Y) + new Vector2(pixels.Width) / 2;
        return !Holds(centre.X, centre.Y, pixels.Width / 2f + 1) ? Claim.Old
            : Vector2.LessThanAny(Vector2.Min(centre, Sides - centre), stretched) ? Claim.New
            : Claim.Free;
    }

    /// <summary>The plan with a group of poses for each way of crossing the borders.</summary>
    public PatchPlan Stretched(PatchPlan plan) => plan with
    {
        Poses =
        [
            .. from crossed in Enum.GetValues<Tiling>()
               where crossed == Tiling.None || (lattice is not null && tiling.HasFlag(crossed))
               from pose in plan.Poses
               select new Pose(pose.Sample, Steps(crossed).Then(pose.Steps), (int)crossed),
        ],
        PatchSize = Math.Max(plan.PatchSize, tiling == Tiling.None ? 0 : 2 * reach * cell),
    };

    /// <summary>
    /// The stretch starts half its length before the border, where a site must still agree with the image.
    /// </summary>
    public Vector2 PatternShiftAt(Site site)
    {
        Matrix3x2 steps = Steps((Tiling)site.Group);
        Vector2 into = Vector2.Clamp(site.Centre - (Sides - Within / 2), Vector2.Zero, Within);
        return steps.Inverse().Apply(site.Centre - into + steps.Apply(into)) - site.Centre;
    }

    /// <summary>Square sites along each border that joins, with one on the corner if both do.</summary>
    public IEnumerable<Site> Sites()
    {
        // Across the border, a core is the cells that lie against it, of which the last may be cut short.
        int columns = (size.Width + cell - 1) / cell, rows = (size.Height + cell - 1) / cell;
        int overlap = Math.Max(1, reach / 3);
        IEnumerable<(int Start, int Length)> Along(int length, bool wraps)
        {
            var spans = Grid.Spans(length, 2 * (reach - overlap), wraps);
            int shift = wraps ? length - spans[0].Length / 2 : 0;
            return spans.Select(span => ((span.Start + shift) % length, span.Length));
        }

        var sides = Along(rows, JoinsY).Select(span =>
            Site.Round(new Rectangle(columns - 2, span.Start, 4, span.Length), new Size(reach - 2, overlap), cell));
        var ends = Along(columns, JoinsX).Select(span =>
            Site.Round(new Rectangle(span.Start, rows - 2, span.Length, 4), new Size(overlap, reach - 2), cell));
        return (JoinsX ? sides : []).Concat(JoinsY ? ends : [])
            .Select(site => site with { Group = lattice is null ? 0 : (int)Crossed(site) });
    }

    private Matrix3x2 Steps(Tiling crossed) =>
        lattice is null ? Matrix3x2.Identity : Closure.Stretch(lattice, Sides, Within, crossed);

    private Tiling Crossed(Site site) =>
        (JoinsX && site.Box.Right > size.Width ? Tiling.X : 0)
        | (JoinsY && site.Box.Bottom > size.Height ? Tiling.Y : 0);
}
