using Texgraft.Layouts;

namespace Texgraft.Surfaces;

/// <summary>Lays planned patches: each is matched against what is there, and its seam is cut on the surface.</summary>
internal sealed class Grower(Canvas canvas, Planner planner, Landmarks[] landmarks, int seed, Workers workers)
{
    /// <summary>How far a patch may run on past the faces that it founds, as a share of its radius.</summary>
    private static readonly float Overlap = Knob.Get("OVERLAP", 0.5f);

    /// <summary>For each pass, the seams tried, as a share of the patches first laid.</summary>
    private static readonly float MendedShare = Knob.Get("MENDED", 1f);

    private readonly float[] seamCosts = new float[planner.Ground.Mesh.FaceCount];

    private readonly Scratch<Tools> tools = workers.Scratch(() => new Tools(canvas, landmarks, planner.Ground.Field.Ways));

    /// <summary>Lays a plan that is already in the canvas's cover, then re-lays the worst seams.</summary>
    public void Grow(Plan plan, int passes, Report report)
    {
        workers.Progress.Begin("Laying patches", 0.35f, passes > 0 ? 0.55f : 0.75f);
        Lay(plan, mending: false);
        report.Set("seam_cost_first", seamCosts.Sum());
        for (int pass = 0; pass < passes; pass++)
        {
            workers.Progress.Begin("Mending seams", 0.55f + 0.2f * pass / passes, 0.55f + 0.2f * (pass + 1) / passes);
            Lay(planner.Mend(canvas.Cover, seamCosts, (int)(MendedShare * plan.Charts.Count), workers), mending: true);
        }

        report.Set("seam_cost", seamCosts.Sum());
        report.Set("patches", canvas.Cuts.Count(cut => cut is not null));
        report.Set("founded", plan.Charts.Count);
    }

    private void Lay(Plan plan, bool mending)
    {
        canvas.Cuts.AddRange(new Cut?[plan.Charts.Count]);
        int[][] waits = [.. plan.Under.Select(under => under.Where(patch => patch >= plan.First).Select(patch => patch - plan.First).ToArray())];
        workers.InOrder(waits, (item, worker) =>
        {
            var (cutter, matcher) = (tools[worker].Cutter, tools[worker].Matcher);
            var (index, chart) = (plan.First + item, plan.Charts[item]);
            var dice = new Dice(seed, index);
            cutter.Window.Look(chart, index, Window.StepFor(planner.Radius), mending ? chart.Radius : Overlap * planner.Radius);
            int sample = planner.Mixture?.Pick(chart.Centre, dice.Fraction()) ?? 0;
            Cut cut = cutter.Best(matcher.Find(sample, plan.Under[item], dice));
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
        { IsAgeing: false } => patch with { Probes = [.. patch.Probes.Where(probe => canvas.Cuts[probe.Under]!.Patch.Sample == patch.Sample)] },
        var mixture => patch with { Shares = mixture.Over(chart) },
    };

    private sealed class Tools
    {
        public Tools(Canvas canvas, Landmarks[] landmarks, int ways)
        {
            Cutter = new Cutter(canvas);
            Matcher = new Matcher(canvas, Cutter.Window, landmarks, ways);
        }

        public Cutter Cutter { get; }

        public Matcher Matcher { get; }
    }
}
