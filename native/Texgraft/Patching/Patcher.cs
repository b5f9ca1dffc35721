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
    private readonly float reach;
    private readonly UseCount[] uses;
    private readonly Scratch<Bench> benches;

    // For each site, the wave that it is laid in, counted over all rounds.
    private readonly List<int> waves;
    private int wave;

    private Patcher(Target target, int seed, Workers workers)
    {
        (this.target, this.seed, this.workers) = (target, seed, workers);
        (reach, uses) = (SelectionPenalty.Reach(target), UseCount.Pair(target.Plan));
        benches = workers.Scratch(() => new Bench(target, uses, workers.Progress));
        waves = [.. Enumerable.Repeat(0, target.Laid)];
    }

    /// <summary>Lays the sites that have not had their turn, then mends the worst seams.</summary>
    /// <param name="passes">The rounds of mending. They need the graph cut.</param>
    /// <param name="progress">The part of the run's progress that it takes.</param>
    /// <returns>The number of waves, which is the longest chain of sites that wait for each other.</returns>
    public static int Lay(Target target, int seed, int passes, Workers workers, (float From, float To) progress)
    {
        var patcher = new Patcher(target, seed, workers);
        int first = target.Laid, mends = ((target.Patches.Count - first) * (target.Plan.Thoroughness - 1) + 1) / 2;
        passes = target.Plan.Seam == SeamKind.GraphCut ? passes : 0;
        float share = (progress.To - progress.From) / (3 + passes), from = progress.From;
        patcher.LayRound("Laying patches", from, from += 3 * share);
        for (int pass = 0; pass < passes; pass++)
        {
            target.AddMends(patcher.WorstFaults(first), mends / (pass + 1), workers);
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

    /// <summary>
    /// No wave waits for all of the one before it. Its prices follow from the waves before that, and each of its sites
    /// waits only for those round it.
    /// </summary>
    private void LayRound(string stage, float from, float to)
    {
        int first = target.Laid;
        workers.Progress.Begin(stage, from, from);
        var beneath = new int[target.Patches.Count - first][];
        workers.For(beneath.Length, (item, _) =>
            beneath[item] = [.. target.Beneath(first + item).Select(site => site - first).Where(other => other >= 0)]);
        List<Step> steps = [];
        List<int[]> waits = [];
        List<int> pricings = [];
        var stepOf = new int[beneath.Length];
        waves.AddRange(new int[beneath.Length]);
        foreach (int[] items in Workers.Waves(beneath))
        {
            // The pricing before this one, and every step of the wave before that.
            int start = pricings.ElementAtOrDefault(^2), end = pricings.Count > 0 ? pricings[^1] + 1 : 0;
            pricings.Add(steps.Count);
            steps.Add(new Step(++wave, null));
            waits.Add([.. Enumerable.Range(start, end - start)]);
            foreach (int item in items)
            {
                (waves[first + item], stepOf[item]) = (wave, steps.Count);
                steps.Add(new Step(wave, first + item));
                waits.Add([pricings[^1], .. beneath[item].Select(other => stepOf[other])]);
            }
        }

        workers.For(stepOf.Length, (item, worker) => waits[stepOf[item]] =
        [
            .. waits[stepOf[item]],
            .. Near(first + item, benches[worker])
                .Where(other => other.Index >= first && waves[other.Index] == waves[first + item] - 1)
                .Select(other => stepOf[other.Index - first]),
        ]);
        workers.Progress.Begin(stage, from, to);
        workers.InOrder(waits, (step, worker) => Take(steps[step], benches[worker]));
        target.Laid = target.Patches.Count;
    }

    /// <summary>The sites of earlier waves whose patches could be twins of a site's.</summary>
    private List<Neighbour> Near(int site, Bench bench)
    {
        target.FindNear(site, reach, bench.Near);
        bench.Near.RemoveAll(other => waves[other.Index] >= waves[site]);
        return bench.Near;
    }

    private void Take(Step step, Bench bench)
    {
        if (step.Site is not int site)
        {
            uses[step.Wave % 2].SetPrices();
            return;
        }

        var random = new RandomStream(seed, site);
        target.Look(site, bench.Window, ref random);
        bench.Window.Read();
        List<Neighbour> near = Near(site, bench);
        near.RemoveAll(other => target.Patches[other.Index] is null);
        bench.Penalty.Begin(near, step.Wave);
        var (image, toImage) = target.Given(site) ?? bench.Chooser.Choose(ref random);
        target.Patches[site] = bench.Cutter.Cut(site, image, toImage);
    }

    /// <summary>A site of a wave, or else the setting of its prices.</summary>
    private readonly record struct Step(int Wave, int? Site);

    /// <summary>One worker's tools, which all work on its window.</summary>
    private sealed class Bench
    {
        public Bench(Target target, UseCount[] uses, Progress progress)
        {
            Window = new Window(target.Plan);
            var costs = new SeamCosts(target.Plan, Window);
            Penalty = new SelectionPenalty(target, Window, uses);
            Chooser = new Chooser(target, Window, Penalty, costs, progress);
            Cutter = new SeamCutter(target.Plan, Window, costs, Penalty, progress);
        }

        public List<Neighbour> Near { get; } = [];

        public Window Window { get; }

        public SelectionPenalty Penalty { get; }

        public Chooser Chooser { get; }

        public SeamCutter Cutter { get; }
    }
}
