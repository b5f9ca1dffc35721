using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The paper's choice of patch size and overlap. Both are in feature pixels.</summary>
internal sealed record PatchSizing(int Side, int Overlap)
{
    private const int Bins = 16, Taps = 96;

    /// <summary>A histogram is near the sample's within this distance, and so many of a size's must be.</summary>
    private const float NearHistogram = 0.12f, Contained = 0.9f;

    /// <summary>Patches are similar below this share of the distance between unrelated ones.</summary>
    private const float Similar = 0.5f;

    public static readonly Stage<PatchSizing> Chosen = new(static run =>
    {
        Features features = run.Get(Features.OfSamples);
        Traits[] traits = run.Get(Traits.OfSamples);
        int room = run.Get(Source.Oriented).Room(), downsampling = features.Downsampling;
        int side = run.Get(PatchOptions.PatchSize) is > 0 and var asked
            ? asked / downsampling
            : ChooseSide(features, room, run.Workers);
        side = Math.Clamp(side, Math.Min(5, room), room);
        int overlap = run.Get(PatchOptions.Overlap) is > 0 and var wanted
            ? wanted / downsampling
            : ChooseOverlap(features.Planes[0], side, traits.Max(sample => sample.ElementSize), run.Workers);
        return new PatchSizing(side, Math.Clamp(overlap, 2, side / 2));
    });

    /// <summary>The share of patches of a size whose grey histogram is near the whole sample's.</summary>
    internal static float Containment(FeaturePlane plane, int side)
    {
        float[] whole = Histogram(plane, 0, 0, plane.Width, plane.Height);
        return Spread(plane, side, 6).Select(at => Histogram(plane, at.X, at.Y, side, side))
            .Select(part => part.Zip(whole, (a, b) => (a - b) * (a - b)).Sum() < NearHistogram * NearHistogram ? 1f : 0)
            .DefaultIfEmpty().Average();
    }

    /// <summary>How many similar patches a reference has on average; 0 unless every reference has one.</summary>
    internal static float Periodicity(FeaturePlane plane, int side, float variance)
    {
        Search search = new();
        int[] counts = [.. Spread(plane, side, 3).Select(at =>
            Elsewhere(search, plane, Window(plane, at, side, side, side), at)
                .Count(match => match.Cost < Similar * 2 * variance))];
        return counts.Length > 0 && counts.Min() > 0 ? (float)counts.Average() : 0;
    }

    /// <summary>The top and left <paramref name="border"/> pixels of a window, as a template.</summary>
    internal static Template Window(FeaturePlane plane, Match at, int width, int height, int border)
    {
        Template template = new();
        template.Reset(width, height);
        int step = 1 + Math.Min(width, height) / 48;
        for (int y = 0; y < height; y += step)
        {
            for (int x = y / step % step; x < (y < border ? width : border); x += step)
            {
                template.Add(x, y, plane[at.X + x, at.Y + y]);
            }
        }

        return template;
    }

    /// <summary>
    /// Of the sizes up to half the sample that contain it, the largest with a good periodicity. Where none is periodic,
    /// the smallest, which repeats least.
    /// </summary>
    private static int ChooseSide(Features features, int room, Workers workers)
    {
        int[] sides = [.. Enumerable.Range(6, 3).Select(sixteenths => Math.Max(2, room * sixteenths / 16))];
        var scores = new (int Side, float Containment, float Periodicity)[sides.Length];
        workers.For(sides.Length, (i, _) => scores[i] = (
            sides[i], features.Planes.Min(plane => Containment(plane, sides[i])),
            Periodicity(features.Planes[0], sides[i], features.Space.Variance)));
        scores = Array.FindAll(scores, score => score.Containment >= Contained);
        float best = scores.Select(score => score.Periodicity).DefaultIfEmpty().Max();
        return scores.Length == 0 ? sides[^1]
            : best > 0 ? scores.Last(score => score.Periodicity >= best / 2).Side
            : scores[0].Side;
    }

    /// <summary>
    /// The narrowest border whose best match is nearly as similar, over the whole patch, as any wider one's. A seam
    /// also needs room to go round an element.
    /// </summary>
    private static int ChooseOverlap(FeaturePlane plane, int side, float element, Workers workers)
    {
        int[] widths = [Math.Max(2, side / 6), Math.Max(2, side / 5), Math.Max(2, side / 4)];
        var errors = new float[widths.Length];
        workers.For(widths.Length, (i, _) =>
        {
            Search search = new();
            foreach (Match at in Spread(plane, side, 3))
            {
                Match[] best = [.. Elsewhere(search, plane, Window(plane, at, side, side, widths[i]), at)
                    .OrderBy(match => match.Cost).Take(1)];
                search.Refine(plane, Window(plane, at, side, side, side), best, reach: 0);
                errors[i] += best.Sum(match => match.Cost);
            }
        });
        int telling = widths[Array.FindIndex(errors, error => error <= 1.1f * errors.Min())];
        return Math.Max(telling, Math.Min((int)(2 * element), side * 3 / 10));
    }

    /// <summary>One patch that may be copied from each cell of a coarse grid, where there is one.</summary>
    private static IEnumerable<Match> Spread(FeaturePlane plane, int side, int cells) =>
        Enumerable.Range(0, cells * cells).Select(cell =>
        {
            var random = new RandomStream(0, cell, side);
            return new Match(
                (int)((cell % cells + random.Fraction()) * (plane.Width - side) / cells),
                (int)((cell / cells + random.Fraction()) * (plane.Height - side) / cells), 0);
        }).Where(at => plane.IsClear(at.X, at.Y, side, side));

    /// <summary>
    /// The best match in each block of places, but for those that are the patch itself, barely moved.
    /// </summary>
    private static IEnumerable<Match> Elsewhere(Search search, FeaturePlane plane, Template template, Match own) =>
        search.Scan(plane, template, Search.Places(plane, template), Taps)
            .Where(match => Math.Max(Math.Abs(match.X - own.X), Math.Abs(match.Y - own.Y)) > template.Width / 4);

    private static float[] Histogram(FeaturePlane plane, int left, int top, int width, int height)
    {
        var bins = new float[Bins];
        for (int y = top; y < top + height; y += 2)
        {
            for (int x = left + y / 2 % 2; x < left + width; x += 2)
            {
                bins[(plane[x, y] & Feature.GreyLane) * Bins / (Feature.Top + 1)]++;
            }
        }

        float total = bins.Sum();
        return Array.ConvertAll(bins, count => count / MathF.Max(total, 1));
    }
}
