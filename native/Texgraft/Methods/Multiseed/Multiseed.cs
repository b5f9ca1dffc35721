using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Xu, Yu and Ma, "Fast Texture Synthesis Using Multiple Seeds as Constraints" (2002). Seeds from the sample are
/// scattered over the result, and each grows a pixel at a time until it meets its neighbours.
/// <para>
/// By default it departs from the paper in three ways. Seeds lie further apart, which keeps larger shapes whole. They
/// are cut to suit their neighbours, and in phase with a regular pattern. And the threshold relaxes as a search widens.
/// </para>
/// </summary>
public static class Multiseed
{
    /// <summary>The result is grown and drawn in bands of about this many pixels, which bounds the memory.</summary>
    private const int BandPixels = 1 << 19;

    public static readonly Method Method = new(
        "multiseed", "Multiple Seeds",
        "Grows the texture a pixel at a time from scattered seeds. It suits fine grain, and samples that change from "
        + "one side to the other.",
        [
            .. OptionSets.Flat.Except([OutputOptions.EvenTone, .. DeviceOptions.All]), .. MultiseedOptions.All,
            .. OptionSets.Orientations, .. OptionSets.Guidance,
        ],
        Synthesize)
    {
        // The rows in hand are those of three cells, each of up to 360 pixels.
        Memory = OutputMemory.Flat(static run => (48 << 20) + 6 * 1080L * run.Get(OutputOptions.Width)),
    };

    private static void Synthesize(Run run)
    {
        var (width, height) = FlatOutput.Size(run);
        Workers workers = run.Workers;
        var rules = MatchRules.Read(run);
        var seeds = new SeedField(run, rules, width, height);
        var mosaic = new Mosaic(seeds.Across, seeds.Down);
        var output = new MosaicRenderer(run, run.Get(SampleSet.Given), rules, mosaic);
        var growers = workers.Scratch(() => new SeedGrower(rules, seeds, mosaic, workers.Progress));

        // A growing seed reads this far past its cell. Where rows wrap, the first ones are thus needed to the end.
        int reach = seeds.Down.Spill + rules.Radius + 1, head = seeds.Down.Wraps ? Math.Min(reach, mosaic.Height) : 0;
        int cells = seeds.Down.Cells, drawn = head;
        int band = 2 * Math.Max(1, BandPixels / mosaic.Width / (2 * mosaic.Height / cells + 1));
        for (int first = 0, end; first < cells; first = end)
        {
            end = Math.Min(cells, first + band);
            workers.Progress.Begin("Growing", (float)first / cells, (float)first / cells);
            seeds.Scatter(first, end, workers);
            mosaic.Open(seeds.Down.Edge(first) - reach, seeds.Down.Edge(end) + reach);
            Grow(seeds, growers, first, end, workers);

            int finished = end < cells ? Math.Max(drawn, seeds.Down.Edge(end) - reach) : mosaic.Height;
            output.Draw(drawn, finished);
            mosaic.Close(Math.Max(head + 1, drawn - 1), Math.Min(finished, mosaic.Height - reach) - 1);
            drawn = finished;
        }

        output.Draw(0, head);
    }

    /// <summary>Grows rows of seeds in four turns, such that no two neighbours grow at once.</summary>
    private static void Grow(SeedField seeds, Scratch<SeedGrower> growers, int first, int end, Workers workers)
    {
        for (int turn = 0; turn < 4; turn++)
        {
            int left = turn % 2, top = first + turn / 2, columns = (seeds.Across.Cells - left + 1) / 2;
            workers.Progress.Begin(
                "Growing", (first + (end - first) * turn / 4f) / seeds.Down.Cells,
                (first + (end - first) * (turn + 1) / 4f) / seeds.Down.Cells);
            workers.For(
                columns * ((end - top + 1) / 2),
                (index, worker) => growers[worker].Grow(left + 2 * (index % columns), top + 2 * (index / columns)));
        }
    }
}
