namespace Texgraft.Patching;

/// <summary>
/// Lays patches on a target, one over another: each is chosen against what its window shows, and joined to that
/// along the least visible seam. Sites that do not touch are laid at once, in waves. A site sees only earlier waves,
/// so the result is the same on any number of threads.
/// </summary>
public sealed class Patcher
{
    /// <summary>How many times the usual fault's cost one must have to be worth another patch.</summary>
    private const float Outstanding = 1.3f;

    private readonly Target target;
    private readonly int seed;
    private readonly Workers workers;
    private readonly UseCount use;
    private readonly Scratch<Bench> benches;

    // For each site, the wave that it is laid in, counted over all rounds.
    private readonly List<int> waves;
    private int wave;

    private Patcher(Target target, int seed, Workers workers)
    {
        (this.target, this.seed, this.workers, use) = (target, seed, workers, new UseCount(target.Plan));
        benches = workers.Scratch(() => new Bench(target, use, workers.Progress));
        waves = [.. Enumerable.Repeat(0, target.Laid)];
    }

    /// <summary>Lays the sites that have not had their turn, then mends the worst seams.</summary>
    /// <param name="passes">The rounds of mending. They need the graph cut.</param>
    /// <param name="progress">The part of the run's progress that it takes.</param>
    /// <returns>The number of waves, which is the longest chain of sites that wait for each other.</returns>
    public static int Lay(Target target, int seed, int passes, Workers workers, (float From, float To) progress)
    {
        var patcher = new Patcher(target, seed, workers);
        int first = target.Laid, covering = target.Patches.Count - first;
        passes = target.Plan.Seam == SeamKind.GraphCut ? passes : 0;
        float share = (progress.To - progress.From) / (3 + passes), from = progress.From;
        patcher.LayRound("Laying patches", from, from += 3 * share);
        for (int pass = 0; pass < passes; pass++)
        {
            target.AddMends(patcher.WorstFaults(first), covering / (pass + 1), workers);
            patcher.LayRound("Mending seams", from, from += share);
        }

        return patcher.wave;
    }

    private IEnumerable<Fault> WorstFaults(int first)
    {
        Fault[] faults =
            [.. target.Patches.Skip(first).SelectMany(patch => patch?.Faults ?? [])
                .OrderByDescending(fault => fault.Cost)];
        return faults.TakeWhile(fault => fault.Cost > Outstanding * faults[faults.Length / 2].Cost);
    }

    private void LayRound(string stage, float from, float to)
    {
        int first = target.Laid, done = 0;
        var waits = new int[target.Patches.Count - first][];
        workers.Progress.Begin(stage, from, from);
        workers.ForEach(waits.Length, item =>
            waits[item] = [.. target.Beneath(first + item).Where(site => site >= first).Select(site => site - first)]);
        waves.AddRange(Enumerable.Repeat(int.MaxValue, waits.Length));
        float Share(int count) => from + (to - from) * count / waits.Length;
        foreach (int[] items in Workers.Waves(waits))
        {
            wave++;
            Array.ForEach(items, item => waves[first + item] = wave);
            workers.Progress.Begin(stage, Share(done), Share(done += items.Length));
            use.SetPrices();
            workers.For(items.Length, (i, worker) => LaySite(first + items[i], benches[worker]));
        }

        target.Laid = target.Patches.Count;
    }

    private void LaySite(int site, Bench bench)
    {
        var random = new RandomStream(seed, site);
        Window window = bench.Window;
        target.Look(site, window, ref random);
        window.Read();
        if (target.Given(site) is not var (image, toImage))
        {
            target.FindNear(site, bench.Penalty.Reach, bench.Near);
            bench.Near.RemoveAll(other => waves[other.Index] >= wave || target.Patches[other.Index] is null);
            bench.Penalty.Begin(bench.Near);
            (image, toImage) = bench.Chooser.Choose(ref random);
        }

        target.Patches[site] = bench.Cutter.Cut(site, image, toImage);
    }

    /// <summary>One worker's tools, which all work on its window.</summary>
    private sealed class Bench
    {
        public Bench(Target target, UseCount use, Progress progress)
        {
            Window = new Window(target.Plan);
            var costs = new SeamCosts(target.Plan, Window);
            Penalty = new SelectionPenalty(target, Window, use);
            Chooser = new Chooser(target, Window, Penalty, costs, progress);
            Cutter = new SeamCutter(target.Plan, Window, costs, Penalty, use, progress);
        }

        public List<Neighbour> Near { get; } = [];

        public Window Window { get; }

        public SelectionPenalty Penalty { get; }

        public Chooser Chooser { get; }

        public SeamCutter Cutter { get; }
    }
}
