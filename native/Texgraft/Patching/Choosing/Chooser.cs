using System.Drawing;
using System.Runtime.InteropServices;

namespace Texgraft.Patching;

/// <summary>A place for a window's corner in a search image.</summary>
/// <param name="Cost">How far it is from what the window knows; about 1 if the two are unrelated.</param>
internal readonly record struct Candidate(SearchImage Image, int X, int Y, float Cost, float Penalty)
{
    /// <summary>A floor under the costs lets the penalties decide between places that all match.</summary>
    private const float Floor = 0.01f;

    /// <summary>Lower is better.</summary>
    public float Score { get; } = MathF.Log(Cost + Floor) + Penalty;
}

/// <summary>
/// Chooses where a window's patch comes from. The tiles of the sample with the least penalty are scanned, on a few of
/// the window's cells; a shortlist is then ranked by the seams that it would make. One instance serves one worker.
/// </summary>
internal sealed class Chooser(
    Target target, Window window, SelectionPenalty penalty, SeamCosts costs, Progress progress)
{
    /// <summary>
    /// A tile is as wide as one step of the distance kernel. It puts one place forward, the best of its blocks' best,
    /// so that the shortlist holds real alternatives.
    /// </summary>
    private const int TileWidth = WindowDistance.Step, TileHeight = 16, Block = 8;

    /// <summary>
    /// For each unit of thoroughness, the tiles that are scanned, whatever the sample's size, and the places that are
    /// shortlisted, which fill the widest vector.
    /// </summary>
    private const int Tiles = 12, Shortlist = 8;

    /// <summary>
    /// How many known cells judge every place, and how many judge the shortlist. A thorough plan takes twice as many,
    /// which finds a thin line.
    /// </summary>
    private const int ScanTaps = 96, RefineTaps = 256;

    /// <summary>A window with no more known cells than this is scanned in every row, and on its grain.</summary>
    private const int FewCells = 192;

    /// <summary>
    /// The share of the whole overlap's distance in a cost, beside the seam's. It keeps veins running on.
    /// </summary>
    private const float OverlapShare = 0.25f;

    /// <summary>The most that chance adds to a tile's penalty, so that seeds differ where penalties tie.</summary>
    private const float Chance = 0.1f;

    /// <summary>
    /// A place that costs over this many times the best one's is out, however much variety it would bring: it cuts
    /// through elements. No place is out that matches better than unrelated pixels do.
    /// </summary>
    private const float Veto = 3;

    /// <summary>A seam that cannot move must match where it is, so its cells count this many times.</summary>
    private const int ForcedWeight = 4;

    /// <summary>The side of the grid of points at which labels are matched.</summary>
    private const int LabelPoints = 8;

    private readonly PatchPlan plan = target.Plan;
    private readonly Search search = new(Block);
    private readonly Template fine = new(), soft = new(), labels = new();
    private readonly SeamForecast forecast = new(window);
    private readonly List<(float Rank, int Order, SearchImage Image, Rectangle Area)> tiles = [];
    private readonly HashSet<(SearchImage, Point)> listed = [];
    private readonly List<Candidate> candidates = [];
    private uint[] known = [], offered = [];

    /// <summary>A mend has a shorter seam to match, and is dropped if it does not help.</summary>
    private int Thoroughness => window.IsMend ? plan.Thoroughness - 1 : plan.Thoroughness;

    public (SearchImage Image, Matrix3x2 ToImage) Choose(ref RandomStream random)
    {
        FillTemplates();
        ListTiles(ref random);
        Scan();
        candidates.Sort(static (a, b) => a.Score.CompareTo(b.Score));
        Span<Candidate> shortlist =
            CollectionsMarshal.AsSpan(candidates)[..Math.Min(candidates.Count, Thoroughness * Shortlist)];
        if (fine.Count > 0)
        {
            Refine(shortlist);
            Rank(shortlist);
        }

        Candidate chosen = Pick(shortlist, ref random);
        var toImage = Matrix3x2.CreateTranslation(new Vector2(chosen.X, chosen.Y) * plan.Downsampling - window.Origin);
        return (chosen.Image, Alignment.ToRows(window, chosen.Image, toImage));
    }

    private int Taps(int fewest) => fewest * (plan.Thoroughness - 1);

    private void FillTemplates()
    {
        Size size = window.InSearchPixels(new Rectangle(0, 0, window.Columns, window.Rows)).Size;
        foreach (Template template in (ReadOnlySpan<Template>)[fine, soft, labels])
        {
            template.Reset(size.Width, size.Height, window.InSearchPixels(window.Required));
        }

        // A mend covers its middle whatever the seam, so that need not match.
        Rectangle middle = window.IsMend ? window.InSearchPixels(Rectangle.Inflate(window.Required, -1, -1)) : default;
        foreach (KnownCell cell in window.Known)
        {
            int weight = middle.Contains(cell.X, cell.Y) ? 0 : IsForced(cell.Index) ? ForcedWeight : 1;
            for (int times = 0; times < weight; times++)
            {
                fine.Add(cell.X, cell.Y, cell.Fine);
                soft.Add(cell.X, cell.Y, cell.Soft);
            }
        }

        for (int i = 0; window.Labels is { } wanted && i < LabelPoints * LabelPoints; i++)
        {
            int x = (2 * (i % LabelPoints) + 1) * size.Width / (2 * LabelPoints);
            int y = (2 * (i / LabelPoints) + 1) * size.Height / (2 * LabelPoints);
            labels.Add(x, y, wanted(window.Origin + new Vector2(x + 0.5f, y + 0.5f) * plan.Downsampling));
        }
    }

    private bool IsForced(int cell)
    {
        bool IsOld(int other) => (uint)other < (uint)window.Count && window.Claims[other] == Claim.Old;
        return window.Claims[cell] == Claim.New
            && (IsOld(cell - 1) || IsOld(cell + 1) || IsOld(cell - window.Columns) || IsOld(cell + window.Columns));
    }

    /// <summary>The point of an image at the centre of the window's footprint, if its corner lies at a pixel.</summary>
    private Vector2 CentreAt(int x, int y) =>
        new Vector2(x, y) * plan.Downsampling + window.Footprint.Centre - window.Origin;

    /// <summary>
    /// The corners for which the required cells lie on the sample, or, where it tiles, one period of them.
    /// </summary>
    private Rectangle Places(SearchImage image)
    {
        Vector2 wraps = image.Back.Extent(image.Wraps.Axes());
        Rectangle inside = image.Inside, core = fine.Core;
        var (left, width) = wraps.X > 0.5f
            ? (inside.X - fine.Width / 2, inside.Width)
            : (inside.X - core.X, inside.Width - core.Width + 1);
        var (top, height) = wraps.Y > 0.5f
            ? (inside.Y - fine.Height / 2, inside.Height)
            : (inside.Y - core.Y, inside.Height - core.Height + 1);
        return Rectangle.Intersect(new Rectangle(left, top, width, height), Search.Places(image.Fine, fine));
    }

    private void ListTiles(ref RandomStream random)
    {
        tiles.Clear();
        listed.Clear();
        foreach (var (image, corner) in window.Proposals)
        {
            var tile = new Rectangle(corner.X - TileWidth / 2, corner.Y - TileHeight / 2, TileWidth, TileHeight);
            ListTile(image, Places(image), tile, ref random);
        }

        foreach (SearchImage image in tiles.Count == 0 ? Admitted() : [])
        {
            Rectangle places = Places(image);
            int left = places.Left - random.Below(TileWidth), top = places.Top - random.Below(TileHeight);
            for (int y = top; y < places.Bottom; y += TileHeight)
            {
                for (int x = left; x < places.Right; x += TileWidth)
                {
                    ListTile(image, places, new Rectangle(x, y, TileWidth, TileHeight), ref random);
                }
            }
        }

        tiles.Sort(static (a, b) => (a.Rank, a.Order).CompareTo((b.Rank, b.Order)));
    }

    private IEnumerable<SearchImage> Admitted()
    {
        IEnumerable<SearchImage> group = target.Images.Where(image => image.Pose.Group == window.Group);
        return group.Any(image => image.Pose.Sample == window.Sample)
            ? group.Where(image => image.Pose.Sample == window.Sample)
            : group;
    }

    /// <summary>
    /// Lists a tile, moved to the nearest place that is in phase. With nothing to match, one place will do.
    /// </summary>
    private void ListTile(SearchImage image, Rectangle places, Rectangle tile, ref RandomStream random)
    {
        var middle = new Point(tile.X + TileWidth / 2, tile.Y + TileHeight / 2);
        Vector2 slip = penalty.Slip(image, CentreAt(middle.X, middle.Y));
        Vector2 move = slip == default ? default : Vector2.Round(image.Lattice!.Shift(-slip) / plan.Downsampling);
        tile = fine.Count + labels.Count > 0 ? tile : new Rectangle(middle, new Size(1, 1));
        tile.Offset((int)move.X, (int)move.Y);
        bool isNew = listed.Add((image, new Point((tile.X + Block / 2) / Block, (tile.Y + Block / 2) / Block)));
        tile.Intersect(places);
        if (isNew && tile.Width > 0 && tile.Height > 0)
        {
            float rank = penalty.Broad(image, CentreAt(tile.X + tile.Width / 2, tile.Y + tile.Height / 2));
            tiles.Add((rank + Chance * random.Fraction(), tiles.Count, image, tile));
        }
    }

    private void Scan()
    {
        candidates.Clear();

        // Labels may lie anywhere, so then every tile is scanned.
        int wanted = labels.Count > 0 ? int.MaxValue : plan.Effort * Thoroughness * Tiles;
        for (int i = 0; i < tiles.Count && candidates.Count < wanted; i++)
        {
            Scan(tiles[i].Image, tiles[i].Area, fine.Count > FewCells ? 2 : 1, fine.Count > 0 ? 0 : tiles[i].Rank);
        }

        // A mask may leave so few places that the steps above missed them all.
        foreach (SearchImage image in candidates.Count == 0 ? Admitted() : [])
        {
            Scan(image, Search.Places(image.Fine, fine), 1, 0);
        }

        if (candidates.Count == 0)
        {
            throw new RefusalException("Too little of the sample is left to copy. Exclude less, or shrink it less.");
        }
    }

    private void Scan(SearchImage image, Rectangle area, int rowStep, float chance)
    {
        progress.ThrowIfCancelled();
        search.Labels = labels.Count > 0 ? (image.Labels!, labels) : null;

        // A lattice's grain does match, and a small window has too few cells to do without it.
        bool byGrain = image.Pattern is { HasRows: false } || fine.Count <= FewCells;
        var (plane, template) = byGrain ? (image.Fine, fine) : (image.Soft, soft);
        Candidate? best = null;
        foreach (var (x, y, cost) in search.Scan(plane, template, area, Taps(ScanTaps), rowStep))
        {
            var candidate =
                new Candidate(image, x, y, cost * plan.CostScale, penalty.Of(image, CentreAt(x, y)) + chance);
            best = best is null || candidate.Score < best.Value.Score ? candidate : best;
        }

        if (best is { } found)
        {
            candidates.Add(found);
        }
    }

    /// <summary>Lets each candidate move by a pixel, judged on more cells and on their grain.</summary>
    private void Refine(Span<Candidate> shortlist)
    {
        foreach (ref Candidate candidate in shortlist)
        {
            var match = new Match(candidate.X, candidate.Y, 0);
            search.Labels = labels.Count > 0 ? (candidate.Image.Labels!, labels) : null;
            search.Refine(candidate.Image.Fine, fine, new Span<Match>(ref match), 1, Taps(RefineTaps));
            float cost = (candidate.Cost + match.Cost * plan.CostScale) / 2;
            candidate = new Candidate(
                candidate.Image, match.X, match.Y, cost, penalty.Of(candidate.Image, CentreAt(match.X, match.Y)));
        }
    }

    /// <summary>
    /// Prices the shortlist by the plan's own rating, or else by its seams, one candidate to a vector lane.
    /// </summary>
    private void Rank(Span<Candidate> shortlist)
    {
        bool bySeams = plan.Rating is null && plan.Seam != SeamKind.Feather && forecast.Prepare();
        for (int first = 0; first < shortlist.Length; first += Vector<float>.Count)
        {
            Span<Candidate> batch = shortlist[first..Math.Min(shortlist.Length, first + Vector<float>.Count)];
            Vector<float> seams = bySeams ? forecast.Rate(costs.Price(batch)) : default;
            for (int lane = 0; lane < batch.Length; lane++)
            {
                var (image, x, y, cost, against) = batch[lane];
                float label = labels.Count > 0 ? Search.LabelCost(image.Labels!, labels, x, y) * plan.CostScale : 0;
                cost = plan.Rating is { } rating ? Rate(rating, batch[lane]) + label
                    : bySeams ? OverlapShare * cost + (1 - OverlapShare) * (seams[lane] + label)
                    : cost;
                batch[lane] = new Candidate(image, x, y, cost, against);
            }
        }
    }

    private float Rate(Rating rating, Candidate candidate)
    {
        int count = window.Known.Length;
        (known, offered) = known.Length < count ? (new uint[window.Count], new uint[window.Count]) : (known, offered);
        for (int i = 0; i < count; i++)
        {
            KnownCell cell = window.Known[i];
            (known[i], offered[i]) = (cell.Fine, candidate.Image.Fine[candidate.X + cell.X, candidate.Y + cell.Y]);
        }

        return rating(known.AsSpan(0, count), offered.AsSpan(0, count)) * plan.CostScale;
    }

    private Candidate Pick(ReadOnlySpan<Candidate> shortlist, ref RandomStream random)
    {
        float cheapest = float.MaxValue, best = float.MaxValue;
        foreach (Candidate candidate in shortlist)
        {
            cheapest = MathF.Min(cheapest, candidate.Cost);
        }

        float Score(Candidate candidate) =>
            candidate.Cost > MathF.Max(Veto * cheapest, 1) ? float.MaxValue : candidate.Score;
        foreach (Candidate candidate in shortlist)
        {
            best = MathF.Min(best, Score(candidate));
        }

        var (chosen, good, limit) = (shortlist[0], 0, best + MathF.Log(1 + plan.Tolerance));
        foreach (Candidate candidate in shortlist)
        {
            chosen = Score(candidate) <= limit && random.Below(++good) == 0 ? candidate : chosen;
        }

        return chosen;
    }
}
