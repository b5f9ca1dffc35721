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

    /// <summary>
    /// A place that costs over this many times the best one's is out, however much variety it would bring: it cuts
    /// through elements. No place is out that matches better than unrelated pixels do.
    /// </summary>
    private const float Veto = 3;

    /// <summary>A seam that cannot move must match where it is, so its cells count this many times.</summary>
    private const int ForcedWeight = 4;

    /// <summary>The side of the grid of points at which labels are matched, from border to border.</summary>
    private const int LabelPoints = 8;

    /// <summary>
    /// Labels that bind count in grades of so many wrong points, which leaves a choice within a grade. One outweighs
    /// any price, though that of a small part which the guide asks for everywhere is very high.
    /// </summary>
    private const float PointsInGrade = 4, Grade = 1000;

    private readonly PatchPlan plan = target.Plan;
    private readonly Search search = new(SearchTiles.Block);
    private readonly SearchTiles tiles = new(target, window, penalty);
    private readonly Template fine = new(), soft = new(), labels = new();
    private readonly SeamForecast forecast = new(window);
    private readonly List<Candidate> candidates = [];
    private uint[] known = [], offered = [];

    /// <summary>A mend has a shorter seam to match, and is dropped if it does not help.</summary>
    private int Thoroughness => window.IsMend ? plan.Thoroughness - 1 : plan.Thoroughness;

    public (SearchImage Image, Matrix3x2 ToImage) Choose(ref RandomStream random)
    {
        FillTemplates();
        tiles.List(fine, fine.Count + labels.Count > 0, ref random);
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
            int x = i % LabelPoints * (size.Width - 1) / (LabelPoints - 1);
            int y = i / LabelPoints * (size.Height - 1) / (LabelPoints - 1);
            labels.Add(x, y, wanted(window.Origin + new Vector2(x + 0.5f, y + 0.5f) * plan.Downsampling));
        }
    }

    private bool IsForced(int cell)
    {
        bool IsOld(int other) => (uint)other < (uint)window.Count && window.Claims[other] == Claim.Old;
        return window.Claims[cell] == Claim.New
            && (IsOld(cell - 1) || IsOld(cell + 1) || IsOld(cell - window.Columns) || IsOld(cell + window.Columns));
    }

    private void Scan()
    {
        candidates.Clear();

        // Labels may lie anywhere, so then every tile is scanned.
        int wanted = labels.Count > 0 ? int.MaxValue : plan.Effort * Thoroughness * Tiles;
        for (int i = 0; i < tiles.Count && candidates.Count < wanted; i++)
        {
            var (image, area, rank) = tiles[i];
            Scan(image, area, fine.Count > FewCells ? 2 : 1, fine.Count > 0 ? 0 : rank);
        }

        // A mask may leave so few places that the steps above missed them all.
        foreach (SearchImage image in candidates.Count == 0 ? tiles.Admitted() : [])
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
            float against = Against(image, x, y) + chance;
            var candidate = new Candidate(image, x, y, cost * plan.CostScale, against);
            best = best is null || candidate.Score < best.Value.Score ? candidate : best;
        }

        if (best is { } found)
        {
            candidates.Add(found);
        }
    }

    /// <summary>The penalty for a place of the window's corner.</summary>
    private float Against(SearchImage image, int x, int y)
    {
        float wrong = 0;
        for (int i = 0; plan.LabelsBind && i < labels.Count; i++)
        {
            wrong += Search.Mislabelled(labels[i].Value, image.Labels![x + labels[i].X, y + labels[i].Y]);
        }

        return penalty.Of(image, window.CentreAt(x, y)) + Grade * MathF.Ceiling(wrong / PointsInGrade);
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
            float against = Against(candidate.Image, match.X, match.Y);
            candidate = new Candidate(candidate.Image, match.X, match.Y, cost, against);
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
