using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// An atlas that wraps, laid in three rounds. The first corner and the first edge of each kind are chosen and cut,
/// and the rest are their copies. Interiors then leave a band along each border as it is, so tiles with like corners
/// have like borders.
/// </summary>
internal sealed class TileTarget(PatchPlan plan, TileSizing sizing, int seed, Workers workers)
    : FlatTarget(plan, SearchImage.All(plan, workers), sizing.Atlas, Tiling.XY)
{
    private readonly CornerGrid corners = sizing.Corners;
    private readonly int cell = sizing.Spacing.Cell;

    // The sites of corners and edges, which come before all others; and the number of each tile's top left corner.
    private readonly List<Site> borderSites = [];
    private readonly Dictionary<(int Column, int Row), int> cornerSites = [];

    /// <summary>A tile's size in cells.</summary>
    private Size Cells => sizing.Tile / cell;

    public void LayCorners((float From, float To) progress)
    {
        int reach = sizing.CornerReach;
        Piece Corner((int Column, int Row) place) =>
            new(corners[place.Column, place.Row], place, [], [new Rectangle(-reach, -reach, 2 * reach, 2 * reach)]);
        Piece[] pieces = [.. corners.Places.Select(Corner)];
        LayOncePerKind(pieces, progress);
        Array.ForEach(pieces, piece => cornerSites[piece.Place] = piece.Sites[0]);
    }

    public void LayEdges((float From, float To) progress) => LayOncePerKind(
        [.. corners.Places.SelectMany(place => (Piece[])[Edge(place, false), Edge(place, true)])], progress);

    public void LayInteriors(int passes, (float From, float To) progress)
    {
        int step = sizing.Spacing.Step, reach = Math.Max(sizing.Spacing.Reach, sizing.EdgeReach - sizing.Band + 1);
        var bare = Rectangle.Inflate(new Rectangle(Point.Empty, Cells), -sizing.EdgeReach, -sizing.EdgeReach);
        var free = Rectangle.Inflate(new Rectangle(Point.Empty, Cells), 1 - sizing.Band, 1 - sizing.Band);
        Rectangle[] cores =
        [
            .. from rows in Grid.Spans(bare.Height, step, false)
               from columns in Grid.Spans(bare.Width, step, false)
               select new Rectangle(bare.X + columns.Start, bare.Y + rows.Start, columns.Length, rows.Length),
        ];
        foreach (Rectangle core in cores)
        {
            Rectangle box = Rectangle.Intersect(Rectangle.Inflate(core, reach, reach), free);
            foreach (var place in corners.Places)
            {
                Add(new Site(InAtlas(box, place), InAtlas(core, place), cell));
            }
        }

        Patcher.Lay(this, seed, passes, workers, progress);
    }

    /// <summary>The corners or the edges of this round so far. There are none once interiors are being laid.</summary>
    public IEnumerable<LaidPatch> Rivals() =>
        Patches.Count == borderSites.Count ? Patches.Skip(Laid).OfType<LaidPatch>() : [];

    /// <summary>Corners and edges are laid one by one, so that each knows which parts the others have used.</summary>
    public override int[] Beneath(int site) =>
        site < borderSites.Count ? [.. Enumerable.Range(Laid, site - Laid).TakeLast(1)] : base.Beneath(site);

    public override void Look(int site, Window window, ref RandomStream random)
    {
        base.Look(site, window, ref random);
        bool InBand(float at, int side) => ((int)MathF.Floor(at / cell) + side + sizing.Band) % side < 2 * sizing.Band;
        for (int i = 0; site >= borderSites.Count && i < window.Count; i++)
        {
            Vector2 point = window.Centre(i);
            window.Claims[i] = InBand(point.X, Cells.Width) || InBand(point.Y, Cells.Height) ? Claim.Old : Claim.Free;
        }
    }

    /// <summary>Each tile has the same phase, so what little a tile misses of whole periods does not add up.</summary>
    protected override Vector2 PatternShiftAt(Site site)
    {
        var random = new RandomStream(seed, -1);
        var shift = new Vector2(random.Below(Plan.Samples[0].Width), random.Below(Plan.Samples[0].Height));
        return shift - Vector2.Truncate(site.Centre / sizing.Extent) * sizing.Extent;
    }

    /// <summary>The edge that runs right or down from a tile's top left corner, as a chain of patches.</summary>
    private Piece Edge((int Column, int Row) place, bool isUpright)
    {
        var (column, row) = place;
        int half = sizing.EdgeReach, end = (isUpright ? Cells.Height : Cells.Width) - half;
        int first = sizing.CornerReach, bare = end + half - 2 * first;
        Rectangle Link((int Start, int Length) span)
        {
            int from = span.Start == 0 ? half : Math.Max(half, first + span.Start - sizing.Spacing.Reach);
            int to = span.Start + span.Length == bare
                ? end
                : Math.Min(end, first + span.Start + span.Length + sizing.Spacing.Reach);
            return isUpright ? Rectangle.FromLTRB(-half, from, half, to) : Rectangle.FromLTRB(from, -half, to, half);
        }

        var next = isUpright ? (column, (row + 1) % corners.Side) : ((column + 1) % corners.Side, row);
        return new Piece(
            2 * corners.EdgeKind(column, row, isUpright) + (isUpright ? 1 : 0), place,
            [cornerSites[place], cornerSites[next]], [.. Grid.Spans(bare, sizing.Spacing.Step, false).Select(Link)]);
    }

    private void LayOncePerKind(Piece[] pieces, (float From, float To) progress)
    {
        Piece[][] kinds = [.. pieces.GroupBy(piece => piece.Kind).Select(kind => kind.ToArray())];
        Array.ForEach(kinds, kind => AddSites(kind[0]));
        Patcher.Lay(this, seed, 0, workers, progress);
        foreach (Piece[] kind in kinds)
        {
            foreach (Piece copy in kind.Skip(1))
            {
                AddSites(copy);
                for (int link = copy.Sites.Count - copy.Boxes.Length; link < copy.Sites.Count; link++)
                {
                    Patches[Laid++] = Copy(kind[0], copy, link);
                }
            }
        }
    }

    private void AddSites(Piece piece)
    {
        foreach (Rectangle box in piece.Boxes.Select(box => InAtlas(box, piece.Place)))
        {
            piece.Sites.Add(borderSites.Count);
            borderSites.Add(new Site(box, box, cell));
            Add(borderSites[^1]);
        }
    }

    /// <summary>A patch moved to a like piece. It compares its tone with the like patches there.</summary>
    private LaidPatch Copy(Piece original, Piece copy, int link)
    {
        Vector2 Shift(int index) => borderSites[copy.Sites[index]].Corner - borderSites[original.Sites[index]].Corner;
        Vector2 shift = Shift(link);
        SeamProbe Moved(SeamProbe probe)
        {
            int under = original.Sites.IndexOf(probe.Under);
            return new SeamProbe(probe.At + shift, copy.Sites[under], probe.UnderAt + Shift(under));
        }

        LaidPatch laid = Patches[original.Sites[link]]!;
        var back = Matrix3x2.CreateTranslation(-shift);
        Patch patch = laid.Patch with
        {
            ToSample = back.Then(laid.Patch.ToSample),
            Mask = laid.Patch.Mask with { Origin = laid.Patch.Mask.Origin + shift },
            Probes = Array.ConvertAll(laid.Patch.Probes, Moved),
        };
        return new LaidPatch(laid.Image, back.Then(laid.ToImage), patch)
        {
            Footprint = laid.Footprint with { Centre = laid.Footprint.Centre + shift },
            Cell = laid.Cell,
        };
    }

    /// <summary>The pixels of some cells, which are counted from a tile's top left corner.</summary>
    private Rectangle InAtlas(Rectangle cells, (int Column, int Row) place) => new(
        (cells.X + place.Column * Cells.Width) * cell, (cells.Y + place.Row * Cells.Height) * cell,
        cells.Width * cell, cells.Height * cell);

    /// <summary>A corner or an edge.</summary>
    /// <param name="Sites">Those of the corners that it joins, and then its own.</param>
    /// <param name="Boxes">The windows of its patches, in cells from the top left corner of its tile.</param>
    private sealed record Piece(int Kind, (int Column, int Row) Place, List<int> Sites, Rectangle[] Boxes);
}
