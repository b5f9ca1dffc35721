using System.Drawing;
using System.Runtime.InteropServices;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>A window of a source, by its corner in feature pixels: in the surround, until it is trimmed.</summary>
/// <param name="Cost">The mean squared distance of the template there.</param>
/// <param name="Penalty">A factor of 1 or more on its cost, for what the overlap does not show.</param>
internal readonly record struct Candidate(Source Source, int X, int Y, float Cost, float Penalty)
{
    public Match Match => new(X, Y, Cost);
}

/// <summary>
/// Chooses the window of a source for a site: a scan on the overlap's shapes or a few of its pixels, then a shortlist
/// ranked by the seams it would make. One instance serves one worker.
/// </summary>
internal sealed class Chooser(QuiltPlan plan, Progress progress)
{
    /// <summary>How many pixels of the overlap judge every place, and how many judge the shortlist.</summary>
    private const int ScanTaps = 128, RefineTaps = 384;

    /// <summary>The same for the squares of its <see cref="Shapes"/>.</summary>
    private const int ShapeScanTaps = 400, ShapeRefineTaps = 2048;

    /// <summary>The share of shapes, as against pixels, in the overlap's distance.</summary>
    private const float ShapeShare = 0.7f;

    private const int Block = 8, Shortlist = 32;

    /// <summary>How many orientations of a sample are searched for one site.</summary>
    private const int MostSources = 3;

    /// <summary>The share of the whole overlap's distance in a cost. It keeps rows and veins running on.</summary>
    private const float OverlapShare = 0.4f;

    private readonly Search search = new(Block);
    private readonly Template template = new(), shapes = new(), labels = new();
    private readonly SeamForecast forecast = new(plan);
    private readonly List<Source> sources = [];
    private readonly List<Candidate> candidates = [];
    private readonly float[] chances = new float[plan.Samples.Count];

    /// <summary>A small overlap has too few squares to judge by.</summary>
    private bool HasShapes => shapes.Count > ScanTaps;

    public Candidate Choose(Canvas canvas, Penalties penalties, ref RandomStream random)
    {
        FillTemplates(canvas);
        PickSources(canvas.Site, ref random);
        candidates.Clear();
        foreach (Source source in sources)
        {
            Scan(source, canvas, penalties, ref random);
        }

        // A floor under the costs lets the penalties decide between windows that all match.
        float floor = 0.01f * plan.Variance + 0.1f;
        Span<Candidate> all = CollectionsMarshal.AsSpan(candidates);
        Span<float> scores =
            stackalloc float[Math.Min(all.Length, canvas.Site.Purpose == Purpose.Mend ? Shortlist / 2 : Shortlist)];
        KeepBest(all, scores, floor);
        bool bySeams = plan.Seam != SeamKind.Feather && canvas.Site.Purpose != Purpose.Plug && forecast.Prepare(canvas);
        float best = float.MaxValue;
        Refine(canvas, all[..scores.Length]);
        for (int i = 0; i < scores.Length; i++)
        {
            // The overlap's share alone may already put a candidate out of the running.
            float least = bySeams && plan.Rating is null ? (OverlapShare * all[i].Cost + floor) * all[i].Penalty : 0;
            scores[i] =
                least > best * (1 + plan.Tolerance) ? least : (Cost(canvas, all[i], bySeams) + floor) * all[i].Penalty;
            best = MathF.Min(best, scores[i]);
        }

        int chosen = 0;
        for (int i = 0, good = 0; i < scores.Length; i++)
        {
            chosen = scores[i] <= best * (1 + plan.Tolerance) && random.Below(++good) == 0 ? i : chosen;
        }

        return all[chosen];
    }

    private float Cost(Canvas canvas, Candidate window, bool bySeams) =>
        plan.Rating is { } rating ? rating(canvas, window.Source.Surround, window.X, window.Y) + LabelCost(window)
        : bySeams
            ? OverlapShare * window.Cost + (1 - OverlapShare) * (forecast.Rate(canvas, window) + LabelCost(window))
        : window.Cost;

    /// <summary>
    /// One pixel from each known cell where a seam may run, their shapes, and the guide's label for every few cells.
    /// </summary>
    private void FillTemplates(Canvas canvas)
    {
        Site site = canvas.Site;
        int grain = plan.Stride, depth = site.Purpose == Purpose.Mend ? site.Depth : canvas.Columns;
        template.Reset(canvas.Width, canvas.Height);
        for (int row = 0; row < canvas.Rows; row++)
        {
            ReadOnlySpan<int> owners = canvas.Owners(row);
            bool crossesCore = row >= depth && row < canvas.Rows - depth;
            for (int column = 0; column < canvas.Columns; column++)
            {
                if (owners[column + 1] > 0 && !(crossesCore && column >= depth && column < canvas.Columns - depth))
                {
                    int x = column * grain + (row & (grain - 1)), y = row * grain + (column & (grain - 1));
                    int times = site.Purpose == Purpose.Plug && IsOnRim(canvas, column, row) ? 5 : 1;
                    for (; times > 0; times--)
                    {
                        template.Add(x, y, canvas.Values[y * canvas.Width + x]);
                    }
                }
            }
        }

        shapes.Reset(canvas.Width, canvas.Height);
        if (site.Purpose == Purpose.Cover && plan.Sources[0].Soft is not null)
        {
            Shapes.Gather(canvas, shapes);
        }

        labels.Reset(canvas.Width, canvas.Height);
        for (int i = 0; plan.Guide is { IsLabelled: true } guide && i < 64; i++)
        {
            int x = (2 * (i % 8) + 1) * canvas.Width / 16, y = (2 * (i / 8) + 1) * canvas.Height / 16;
            labels.Add(x, y, guide.Wanted(plan.Place(site.Corner + new Vector2(x + 0.5f, y + 0.5f) * plan.Downsampling)));
        }
    }

    private static bool IsOnRim(Canvas canvas, int column, int row) =>
        !(canvas.IsKnown(column - 1, row) && canvas.IsKnown(column + 1, row)
            && canvas.IsKnown(column, row - 1) && canvas.IsKnown(column, row + 1));

    /// <summary>A sample drawn by its chance (or all, if labels decide), in a few of its orientations.</summary>
    private void PickSources(Site site, ref RandomStream random)
    {
        Array.Fill(chances, 1);
        plan.Chances?.Invoke(plan.Place(site.Centre), chances);
        int drawn = 0;
        float total = 0;
        for (int sample = 0; sample < chances.Length; sample++)
        {
            total += chances[sample];
            drawn = random.Fraction() * total < chances[sample] ? sample : drawn;
        }

        sources.Clear();
        for (int sample = 0; sample < chances.Length; sample++)
        {
            int first = sources.Count;
            foreach (Source source in plan.Sources)
            {
                if (source.Sample == sample && (sample == drawn || labels.Count > 0)
                    && plan.Admits?.Invoke(source, site) != false)
                {
                    sources.Add(source);
                }
            }

            while (sources.Count - first > MostSources)
            {
                sources.RemoveAt(first + random.Below(sources.Count - first));
            }
        }
    }

    /// <summary>Scans a part of the source in step with the patch's area, so that time follows the output's.</summary>
    private void Scan(Source source, Canvas canvas, Penalties penalties, ref RandomStream random)
    {
        progress.ThrowIfCancelled();
        Site site = canvas.Site;
        Rectangle places = Overhang.Places(plan, canvas, source), area = places;
        long budget =
            plan.Effort * Math.Max(4096L, (site.Purpose == Purpose.Mend ? 8L : 2L) * template.Width * template.Height);
        if (labels.Count == 0 && (long)area.Width * area.Height > budget)
        {
            area.Height = Math.Min(area.Height, Math.Max((int)Math.Sqrt(budget), (int)(budget / area.Width)));
            area.Width = (int)Math.Min(area.Width, budget / area.Height);

            // What lies round a hole is most like what it lost.
            area.Location = site.Purpose == Purpose.Plug && source is { Sample: 0, ToSample.IsIdentity: true }
                ? new Point(
                    Math.Clamp(site.Box.X / plan.Downsampling - area.Width / 2, 0, places.Width - area.Width),
                    Math.Clamp(site.Box.Y / plan.Downsampling - area.Height / 2, 0, places.Height - area.Height))
                : new Point(Spread(places.Width, area.Width, ref random), Spread(places.Height, area.Height, ref random));
            area.Offset(places.Location);
        }

        search.Labels = labels.Count > 0 ? (source.Labels!, labels) : null;

        // Every other row will do where refining can then step between them.
        int taps = site.Purpose == Purpose.Mend ? ScanTaps / 2 : ScanTaps;
        int rowStep = template.Count > ScanTaps ? plan.Stride : 1;
        List<Match> matches = HasShapes
            ? search.Scan(source.Soft!, shapes, area, ShapeScanTaps, rowStep)
            : search.Scan(source.Surround, template, area, taps, rowStep);
        matches = matches.Count >= Shortlist / 2 ? matches : search.Scan(source.Surround, template, places, taps);
        foreach (Match found in matches)
        {
            Match match =
                template.Count + labels.Count > 0 ? found : Anywhere(found, source.Surround, places, ref random);
            float penalty =
                penalties.Of(source, match.X - plan.Overhang, match.Y - plan.Overhang) * random.Between(1, 1.02f);
            candidates.Add(new Candidate(source, match.X, match.Y, match.Cost, penalty));
        }
    }

    /// <summary>
    /// A start for a span in a longer one, such that the ends are covered about as often as the middle.
    /// </summary>
    private static int Spread(int length, int span, ref RandomStream random) =>
        Math.Clamp(random.Below(length + span / 2) - span * 3 / 4, 0, length - span);

    /// <summary>
    /// With nothing to match, all places in a block tie. Always taking the first would make seeds alike.
    /// </summary>
    private Match Anywhere(Match first, FeaturePlane plane, Rectangle places, ref RandomStream random)
    {
        int x = first.X + random.Below(Block), y = first.Y + random.Below(Block);
        return places.Contains(x, y) && plane.IsClear(x, y, template.Width, template.Height)
            ? new Match(x, y, 0)
            : first;
    }

    /// <summary>Moves the best candidates to the front, as many as there are scores, by insertion.</summary>
    private static void KeepBest(Span<Candidate> all, Span<float> scores, float floor)
    {
        for (int i = 0; i < all.Length; i++)
        {
            Candidate candidate = all[i];
            float score = (candidate.Cost + floor) * candidate.Penalty;
            int at = Math.Min(i, scores.Length - 1);
            if (i < scores.Length || score < scores[at])
            {
                for (; at > 0 && scores[at - 1] > score; at--)
                {
                    (scores[at], all[at]) = (scores[at - 1], all[at - 1]);
                }

                (scores[at], all[at]) = (score, candidate);
            }
        }
    }

    /// <summary>Scores the shortlist on more pixels, lets each candidate move by one, and mixes in shapes.</summary>
    private void Refine(Canvas canvas, Span<Candidate> shortlist)
    {
        Span<Match> matches = stackalloc Match[shortlist.Length], inShapes = stackalloc Match[shortlist.Length];
        Span<int> members = stackalloc int[shortlist.Length];
        for (int i = 0; i < sources.Count && template.Count > ScanTaps; i++)
        {
            Source source = sources[i];
            int count = 0;
            for (int member = 0; member < shortlist.Length; member++)
            {
                (members[count], matches[count]) = (member, shortlist[member].Match);
                count += ReferenceEquals(shortlist[member].Source, source) ? 1 : 0;
            }

            search.Labels = labels.Count > 0 ? (source.Labels!, labels) : null;
            search.Refine(source.Surround, template, matches[..count], 1, RefineTaps);
            Rectangle places = Overhang.Places(plan, canvas, source);
            for (int k = 0; k < count; k++)
            {
                inShapes[k] = places.Contains(matches[k].X, matches[k].Y) ? matches[k] : shortlist[members[k]].Match;
            }

            if (HasShapes)
            {
                search.Refine(source.Soft!, shapes, inShapes[..count], 0, ShapeRefineTaps);
            }

            for (int k = 0; k < count; k++)
            {
                float cost = matches[k].Cost + (HasShapes ? ShapeShare * (inShapes[k].Cost - matches[k].Cost) : 0);
                ref Candidate candidate = ref shortlist[members[k]];
                candidate = candidate with { X = inShapes[k].X, Y = inShapes[k].Y, Cost = cost };
            }
        }
    }

    private float LabelCost(Candidate candidate) =>
        labels.Count > 0 ? Search.LabelCost(candidate.Source.Labels!, labels, candidate.X, candidate.Y) : 0;
}
