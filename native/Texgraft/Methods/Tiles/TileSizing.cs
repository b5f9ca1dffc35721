using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>How many tiles an atlas has, and how large they and their parts are.</summary>
/// <param name="Tile">In the sample's pixels; whole cells, and as near as may be whole periods of a pattern.</param>
/// <param name="Rendered">A tile in the atlas's pixels. It is smaller only where the atlas has no room.</param>
internal sealed record TileSizing(CornerGrid Corners, Size Tile, Size Rendered, Spacing Spacing)
{
    public static readonly IntegerOption AtlasSize = new(
        "atlas_size", 0, 0, 16384, "pixels", "Atlas Size",
        "The most pixels along a side of the atlas. A larger one holds more and larger tiles, and so repeats less. "
        + "0 chooses from the sample, up to 4096.");

    /// <summary>Three colours of tiles as large as the sample, within what any graphics card holds.</summary>
    private const int UsualSamples = 9, LargestUsual = 4096;

    /// <summary>In a smaller atlas a tile would have too few pixels to filter.</summary>
    private const int SmallestAtlas = 64;

    /// <summary>
    /// The least side of a tile, as a share of the sample's and in cells. Less leaves its corners and edges no room
    /// for whole elements, so the tile is rendered smaller instead.
    /// </summary>
    private const float LeastShare = 0.75f;

    private const int FewestCells = 16;

    /// <summary>A side may be shortened to this share, to hold whole periods.</summary>
    private const float Shortest = 0.7f;

    /// <summary>Giving up a tenth of a side is worth sparing the pattern a stretch of this many tenths.</summary>
    private const float LengthWorth = 0.03f;

    /// <summary>The share of the usual overlap that corners and edges have. They recur, so they are slim.</summary>
    private const float OverlapShare = 0.6f;

    public Vector2 Extent => new(Tile.Width, Tile.Height);

    public Size Atlas => Tile * Corners.Side;

    /// <summary>The cells to each side of a tile's border that nothing of its interior may take.</summary>
    public int Band => Math.Clamp(Spacing.Step / 8, 1, 2);

    /// <summary>The cells that an edge reaches to each side of its border: the band, and room for a seam.</summary>
    public int EdgeReach => Band + Math.Max(2, Math.Min(Slim, ShortSide / 6 - Band));

    /// <summary>The cells that a corner reaches each way. Edges begin where they cannot touch each other.</summary>
    public int CornerReach => Math.Min(
        EdgeReach + Math.Max(1, Math.Min(Slim, ShortSide / 3 - EdgeReach)), Spacing.Step / 2 + 2 * Spacing.Reach);

    private int Slim => (int)(OverlapShare * 2 * Spacing.Reach + 0.5f);

    private int ShortSide => Math.Min(Tile.Width, Tile.Height) / Spacing.Cell;

    public static TileSizing Of(Run run, PatchPlan plan)
    {
        int room = plan.Room();
        var (colours, side, shown) = Choose(run, room);
        var spacing = Spacing.Of(plan, plan.PatchSize, plan.Overlap, room);
        Pose pose = plan.Poses[0];
        Lattice? lattice = plan.Patterns[pose.Sample]?.Lattice.Transform(pose.Steps.Inverse());
        int cells = Math.Max(FewestCells, side / spacing.Cell);
        var tile = new Size(
            WholePeriods(lattice, Vector2.UnitX, cells, spacing.Cell),
            WholePeriods(lattice, Vector2.UnitY, cells, spacing.Cell));
        float scale = MathF.Min(1, (float)shown / Math.Max(tile.Width, tile.Height));
        var sizing = new TileSizing(new CornerGrid(colours), tile, Size.Round((SizeF)tile * scale), spacing);
        foreach (Map map in plan.Samples.Maps)
        {
            Size atlas = sizing.Rendered * sizing.Corners.Side;
            Renderer.OutputShape(map, atlas.Width, atlas.Height);
        }

        return sizing;
    }

    public static MemoryNeed Memory(Run run)
    {
        if (run.Find(SampleOptions.Sample) is not { Shape: var sample })
        {
            return new MemoryNeed(null, 0);
        }

        var (colours, side, shown) = Choose(run, Math.Min(sample.Width, sample.Height));
        long laid = colours * colours * side;
        int atlas = colours * colours * Math.Min(side, shown);
        return OutputMemory.Flat(run, _ => QuiltMemory.Estimate(run, 2 * laid * laid), atlas, atlas);
    }

    /// <summary>With the sites spaced for a plan whose poses were stretched, and so may have less room.</summary>
    public TileSizing WithSpacing(PatchPlan plan)
    {
        int room = plan.Room();
        var sizing = this with { Spacing = Spacing.Of(plan, plan.PatchSize, plan.Overlap, room, Spacing.Cell) };
        if (sizing.CornerReach <= sizing.EdgeReach || 2 * sizing.CornerReach * sizing.Spacing.Cell > room)
        {
            throw new RefusalException(
                "Too little of the sample is left to make tiles from. Exclude less, or give a larger 'sample'.");
        }

        long across = Atlas.Width / (sizing.Spacing.Step * sizing.Spacing.Cell) + 2 * Corners.Side;
        return across * across <= Grid.MostSites
            ? sizing
            : throw new RefusalException(
                $"This atlas would take more than {Grid.MostSites:N0} patches. Lower '{AtlasSize.Key}', or give a "
                + "larger sample.");
    }

    public void Describe(Report report, Sample first)
    {
        report.Set("corner_colours", Corners.Colours);
        report.Set("tiles_across", Corners.Side);
        report.Set("tile_pixels", [Rendered.Width, Rendered.Height]);
        report.Set("tile_size", [(double)Tile.Width / first.Width, (double)Tile.Height / first.Width]);
    }

    /// <summary>The most colours that leave a tile large enough, its side, and the pixels that it may have.</summary>
    private static (int Colours, int Side, int Shown) Choose(Run run, int sample)
    {
        int atlas = run.Get(AtlasSize) is > 0 and var given ? given : Math.Min(UsualSamples * sample, LargestUsual);
        atlas = Math.Max(atlas, SmallestAtlas);
        int least = (int)(LeastShare * sample), colours = atlas / 9 >= least ? 3 : 2;
        int shown = atlas / (colours * colours);
        return (colours, Math.Max(shown, least), shown);
    }

    /// <summary>The side, of up to so many cells, that a pattern must be stretched least to fit. In pixels.</summary>
    private static int WholePeriods(Lattice? lattice, Vector2 axis, int most, int cell)
    {
        int fewest = Math.Max(FewestCells, (int)(Shortest * most));
        float Cost(int cells) =>
            (lattice?.Residue(axis * (cells * cell)).Length() ?? 0) / (cells * cell) - LengthWorth * cells / most;
        return cell * Enumerable.Range(fewest, most - fewest + 1).MinBy(Cost);
    }
}
