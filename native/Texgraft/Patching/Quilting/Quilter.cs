using System.Drawing;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>
/// Lays patches one over another. Each site waits only for the earlier ones near it, so many are laid at once, and
/// what each sees is the same on any number of threads.
/// </summary>
public sealed class Quilter
{
    /// <summary>How far round a site earlier patches count against reuse, in sides of the site.</summary>
    private const float Memory = 1.2f;

    /// <summary>
    /// A quilt of few patches stands or falls by each, and an early choice can leave the last none that fits. So it is
    /// laid as often as this many patches allow, up to a limit, and the best is kept.
    /// </summary>
    private static readonly (int Patches, int Most) Attempts = (96, 10);

    private readonly QuiltPlan plan;
    private readonly Workers workers;
    private readonly SiteIndex sites;
    private readonly Scratch<Bench> benches;
    private readonly List<Piece?> pieces = [];

    // The length of the chain of overlapping sites that each waits for.
    private readonly List<int> waves = [];

    public Quilter(QuiltPlan plan, Workers workers)
    {
        (this.plan, this.workers, sites) = (plan, workers, new SiteIndex(plan));
        var tables = new GradientEnergy[plan.Sources.Length];
        workers.For(tables.Length, (index, _) => tables[index] = new GradientEnergy(plan.Sources[index].Plane));
        var busyness = plan.Sources.Zip(tables).ToDictionary<Source, GradientEnergy>(ReferenceEqualityComparer.Instance);
        benches = workers.Scratch(() => new Bench(plan, busyness, workers.Progress));
    }

    /// <summary>Covers the whole layout, then mends the worst seams.</summary>
    public static Layout Lay(QuiltPlan plan, Workers workers)
    {
        plan = Closure.Fit(plan, workers);
        List<Site> sites = Grid.Sites(plan);
        return new Quilter(Shapes.Allow(Overhang.Allow(plan, sites, workers), workers), workers).Lay(sites);
    }

    /// <summary>
    /// Puts down a piece that was not searched for, such as an image with holes. It comes before any site.
    /// </summary>
    public void Underlay(Piece piece)
    {
        sites.Add(piece.Site);
        pieces.Add(piece);
        waves.Add(0);
    }

    /// <summary>Lays the given sites, then mends the worst seams.</summary>
    public Layout Lay(List<Site> first)
    {
        int passes = plan.Seam == SeamKind.GraphCut ? plan.Passes : 0;
        float from = 0.15f, share = 0.65f / (2 + passes);
        workers.Progress.Begin("Laying patches", from, from += 2 * share);
        LayAll(first, Math.Clamp(Attempts.Patches / Math.Max(1, first.Count), 1, Attempts.Most));
        for (int pass = 0; pass < passes; pass++)
        {
            workers.Progress.Begin("Mending seams", from, from += share);
            LayAll(WorstSeams.Sites(plan, pieces, first.Count, workers), 1);
        }

        return new Layout(new Vector2(plan.Width, plan.Height), plan.Tiling, Patches());
    }

    private void LayAll(List<Site> more, int attempts)
    {
        int start = sites.Count;
        List<Neighbour> near = [];
        var waits = new int[more.Count][];
        foreach (Site site in more)
        {
            workers.Progress.ThrowIfCancelled();
            sites.Find(site.Box, 2 * plan.Cell, sites.Count, near);
            int wave = 1;
            near.ForEach(other => wave = Math.Max(wave, waves[other.Index] + 1));
            sites.Add(site);
            pieces.Add(null);
            waves.Add(wave);
        }

        workers.ForBlocks(more.Count, 64, (from, to) =>
        {
            List<Neighbour> known = [];
            for (int item = from; item < to; item++)
            {
                FindKnown(start + item, known);
                waits[item] = [.. known.Select(other => other.Index - start).Where(other => other >= 0)];
            }
        });
        (double Score, List<Piece?> Pieces) best = (double.MaxValue, []);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            workers.InOrder(
                waits, (item, worker) => pieces[start + item] = LayOne(start + item, attempt, benches[worker]));
            double score = pieces.Skip(start).Sum(piece => (double)(piece?.Score ?? 0));
            best = attempt == 0 || score < best.Score ? (score, pieces[start..]) : best;
        }

        pieces.RemoveRange(start, more.Count);
        pieces.AddRange(best.Pieces);
    }

    /// <summary>The sites round one that are sure to be laid before it, without holding it up.</summary>
    private void FindKnown(int index, List<Neighbour> found)
    {
        Site site = sites[index];
        int margin = site.Purpose == Purpose.Cover && plan.Variety > 0 ? (int)(Memory * site.Box.Width) : 0;
        sites.Find(site.Box, Math.Max(margin, 2 * plan.Cell), index, found);
        found.RemoveAll(other => waves[other.Index] >= waves[index]);
    }

    private Piece? LayOne(int index, int attempt, Bench bench)
    {
        Site site = sites[index];
        Canvas canvas = bench.Canvas;
        FindKnown(index, bench.Near);
        bench.Near.RemoveAll(other => pieces[other.Index] is null);
        Draw(canvas, site, bench.Near);
        bench.Penalties.Begin(canvas, canvas.Layers.Count > 0 ? pieces[0] : null);
        foreach (Neighbour other in bench.Near)
        {
            bench.Penalties.Avoid(pieces[other.Index]!, sites[other.Index], other.Shift);
        }

        var random = new RandomStream(plan.Seed, index, attempt);
        var (trimmed, window) = Overhang.Trim(plan, canvas, bench.Chooser.Choose(canvas, bench.Penalties, ref random));
        if (trimmed != site)
        {
            Draw(canvas, trimmed, bench.Near);
        }

        return bench.SeamCutter.Stitch(canvas, window, pieces);
    }

    private void Draw(Canvas canvas, Site site, List<Neighbour> near)
    {
        canvas.Begin(site);
        var apron = Rectangle.Inflate(site.Box, 2 * plan.Cell, 2 * plan.Cell);
        foreach (Neighbour other in near)
        {
            if (sites[other.Index].Box.IntersectsWith(apron with { Location = apron.Location - other.Shift }))
            {
                canvas.Draw(pieces[other.Index]!, other);
            }
        }
    }

    /// <summary>The patches that were laid, with their probes renumbered to match.</summary>
    private List<Patch> Patches()
    {
        List<Patch> patches = [];
        var numbers = new int[pieces.Count];
        foreach (var (index, piece) in pieces.Index())
        {
            numbers[index] = patches.Count;
            if (piece is not null)
            {
                foreach (ref SeamProbe probe in piece.Patch.Probes.AsSpan())
                {
                    probe = probe with { Under = numbers[probe.Under] };
                }

                patches.Add(piece.Patch);
            }
        }

        return patches;
    }

    /// <summary>One worker's tools.</summary>
    private sealed class Bench(QuiltPlan plan, Dictionary<Source, GradientEnergy> busyness, Progress progress)
    {
        public List<Neighbour> Near { get; } = [];

        public Canvas Canvas { get; } = new(plan);

        public Penalties Penalties { get; } = new(plan, busyness);

        public Chooser Chooser { get; } = new(plan, progress);

        public SeamCutter SeamCutter { get; } = new(plan, progress);
    }
}
