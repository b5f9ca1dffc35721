using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>Lays planned patches: each is matched against what is there, and its seam is cut on the surface.</summary>
internal sealed class Grower(SurfaceCanvas canvas, Planner planner, SelectionPenalty[] drawbacks, int seed, Workers workers)
{
    /// <summary>How far a patch may run on past the faces that it founds, as a share of its radius.</summary>
    private const float Overlap = 0.5f;

    /// <summary>
    /// A redo is hemmed in on all sides, so it takes more chance for a new seed to give something new.
    /// </summary>
    private const float Chance = 0.1f, RedoChance = 1.5f;

    private readonly float[] seamCosts = new float[planner.Domain.Mesh.FaceCount];

    private readonly Scratch<Tools> tools = workers.Scratch(() =>
        new Tools(canvas, drawbacks, planner.Domain.Field.Ways, planner.Closed is null ? Chance : RedoChance));

    /// <summary>Lays a plan that is already in the canvas's cover, then re-lays the worst seams.</summary>
    public void Grow(Plan plan, int passes, Report report)
    {
        workers.Progress.Begin("Laying patches", 0.35f, passes > 0 ? 0.55f : 0.75f);
        Lay(plan, mending: false);
        for (int pass = 0; pass < passes; pass++)
        {
            workers.Progress.Begin("Mending seams", 0.55f + 0.2f * pass / passes, 0.55f + 0.2f * (pass + 1) / passes);
            Lay(planner.Mend(canvas.Cover, seamCosts, plan.Charts.Count / (pass + 1), workers), mending: true);
        }

        report.Set("patches", canvas.Cuts.Count(cut => cut is not null));
        report.Set("mended", canvas.Cuts.Skip(plan.First + plan.Charts.Count).Count(cut => cut is not null));
    }

    private void Lay(Plan plan, bool mending)
    {
        canvas.Cuts.AddRange(new Cut?[plan.Charts.Count]);
        int[][] waits = [.. plan.Under.Select(under =>
            under.Where(patch => patch >= plan.First).Select(patch => patch - plan.First).ToArray())];
        workers.InOrder(waits, (item, worker) =>
        {
            var (cutter, matcher) = (tools[worker].Cutter, tools[worker].Matcher);
            var (index, chart) = (plan.First + item, plan.Charts[item]);
            var random = new RandomStream(seed, index);
            float overlap = mending ? chart.Radius : Overlap * planner.Radius;
            cutter.Window.Look(chart, index, Window.StepFor(planner.Radius), overlap);
            int sample = planner.Mixture?.Pick(chart.Centre, random.Fraction()) ?? 0;
            Cut cut = cutter.Best(matcher.Find(sample, plan.Under[item], random));
            if (!mending || cut.Cost < 0)
            {
                cutter.Account(cut, seamCosts);
                canvas.Cuts[index] = cut with { Patch = Toned(cut.Patch, chart) };
            }
        });
    }

    /// <summary>Different materials keep their own tones; the ages of one material pass into each other.</summary>
    private Patch Toned(Patch patch, Chart chart) => planner.Mixture switch
    {
        null => patch,
        { IsAgeing: false } => patch with
        {
            Probes = Array.FindAll(patch.Probes, probe => canvas.Cuts[probe.Under]!.Patch.Sample == patch.Sample),
        },
        var mixture => patch with { Shares = mixture.Over(chart) },
    };

    private sealed class Tools
    {
        public Tools(SurfaceCanvas canvas, SelectionPenalty[] drawbacks, int ways, float chance)
        {
            Cutter = new Cutter(canvas);
            Matcher = new Matcher(canvas, Cutter.Window, drawbacks, ways, chance);
        }

        public Cutter Cutter { get; }

        public Matcher Matcher { get; }
    }
}
