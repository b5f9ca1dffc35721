using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// The flat half of the progressive surface method (Computer Engineering, 2011). Scales are clustered by k-means and
/// the sample is resampled once for each class; a patch takes the class nearest to the mean of a linear scale function
/// at its top and bottom, and overlaps are joined by graph cut. It departs from the paper in that each row's patch size
/// follows its scale, and the result is rendered from the photo itself, so it is resampled only once.
/// </summary>
public static class Progressive
{
    /// <summary>The most that the largest class may exceed the smallest by.</summary>
    public const float MostRatio = 64;

    public static readonly NumberOption TopScale = new(
        "scale_top", 1.5, 0.125, 8, "", "Scale at Top", "The size of the elements along the top, as a factor.");

    public static readonly NumberOption BottomScale = new(
        "scale_bottom", 0.5, 0.125, 8, "", "Scale at Bottom",
        "The size of the elements along the bottom, as a factor.");

    public static readonly IntegerOption Classes = new(
        "scale_classes", 8, 1, 32, "", "Scale Classes",
        "How many sizes the sample is used at. More pass more smoothly.");

    private static readonly ChoiceOption<Tiling> Tile = new(
        "tile", Tiling.None, "Tile", "Whether the result repeats sideways without a seam.",
        (Tiling.None, "none", "It does not repeat."), (Tiling.X, "x", "Left and right borders join."));

    internal static readonly Method Method = new(
        "progressive", "Progressive", "A texture whose elements grow or shrink from top to bottom.",
        [
            .. OptionSets.Flat.Select(option => option == OutputOptions.Tile ? Tile : option),
            TopScale, BottomScale, Classes, .. OptionSets.Patches, .. OptionSets.Orientations,
            .. OptionSets.Guidance,
        ],
        Run)
    {
        Memory = OutputMemory.Flat(static run => run.Get(Classes) * (8L << 20) + QuiltMemory.Estimate(
            run, (long)run.Get(OutputOptions.Width) * run.Get(OutputOptions.Height),
            MathF.Sqrt(run.Get(TopScale) * run.Get(BottomScale)) / 2)),
    };

    /// <summary>
    /// The paper's texture: <paramref name="factor"/> times the first sample's sides, with the largest class at the top
    /// and the smallest at the bottom. Scales near 1 keep most of the sample's detail and variety in it.
    /// </summary>
    public static Layout Lay(Run run, float[] classes, float factor)
    {
        Sample sample = run.Get(SampleSet.Given)[0];
        QuiltPlan plan = QuiltPlan.From(run, (int)(sample.Width * factor), (int)(sample.Height * factor));
        return Lay(plan, classes, classes.Max(), classes.Min(), run.Workers);
    }

    private static void Run(Run run)
    {
        QuiltPlan plan = QuiltPlan.From(run);
        float top = run.Get(TopScale), bottom = run.Get(BottomScale);
        float[] scales = [.. Enumerable.Range(0, 256).Select(i => top + (bottom - top) * (i + 0.5f) / 256)];
        float[] classes = ScaleClasses.Cluster(scales, run.Get(Classes));
        Layout layout = Lay(plan, classes, top, bottom, run.Workers);
        Quilt.Describe(run, plan, layout);
        run.Report.Set("class_scales", Array.ConvertAll(classes, scale => (double)scale));
        FlatOutput.Finish(run, layout, plan.Samples);
    }

    private static Layout Lay(QuiltPlan plan, float[] classes, float top, float bottom, Workers workers)
    {
        if (classes.Max() > MostRatio * classes.Min())
        {
            throw new RefusalException($"The largest scale is over {MostRatio} times the smallest. Bring them closer.");
        }

        float ClassOf(float y1, float y2)
        {
            float mean = top + (bottom - top) * Math.Clamp((y1 + y2) / 2 / plan.Height, 0, 1);
            return classes.MinBy(scale => MathF.Abs(scale - mean));
        }

        // Enlarged samples hold no more detail, so they are matched more coarsely, as far as the smallest allows.
        int room = plan.Room;
        int coarser = Math.Max(1, (int)MathF.Min(classes.Max() / 1.5f, classes.Min() * room / 16));
        var scaleOf = new Dictionary<Source, float>(ReferenceEqualityComparer.Instance);
        foreach (float scale in classes.Distinct())
        {
            Array.ForEach(
                plan.Sources, source => scaleOf[Resample(source, scale, plan.Downsampling, coarser, workers)] = scale);
        }

        // Patches are smaller than a plain quilt's, so that the scale changes in small steps.
        float smaller = Math.Clamp(0.3f * plan.Height / (plan.PatchSize * classes.Max()), 0.5f, 0.75f);
        float size = plan.PatchSize * (classes.Length > 1 ? smaller : 1);
        float share = (float)plan.Overlap / plan.PatchSize;
        plan = plan with
        {
            Sources = [.. scaleOf.Keys],
            Downsampling = plan.Downsampling * coarser,
            PatchSize = (int)(size * classes.Min()),
            Overlap = (int)(size * classes.Min() * share),
            Lattices = [],
            IsBanded = false,
            Admits = (source, site) => scaleOf[source] == ClassOf(site.Box.Top, site.Box.Bottom),
        };
        Dictionary<float, int> rooms = scaleOf.GroupBy(pair => pair.Value, pair => pair.Key.Plane.LargestSquare())
            .ToDictionary(group => group.Key, group => group.Min());
        int SizeFor(float scale) => Grid.FittingSize(plan, (int)(size * scale), rooms[scale]);
        List<Site> sites = Grid.Sites(plan, Rows(plan, share, (y1, y2) => SizeFor(ClassOf(y1, y2))));
        return new Quilter(plan, workers).Lay(sites);
    }

    private static Source Resample(Source source, float scale, int downsampling, int coarser, Workers workers)
    {
        Source resampled = source.Warp(Matrix3x2.CreateScale(coarser / scale), downsampling, workers);
        return resampled with { ToSample = Matrix3x2.CreateScale(1f / coarser).Then(resampled.ToSample) };
    }

    /// <summary>Rows from the top down, each no larger than suits the class that it falls in.</summary>
    /// <param name="sizeFor">The patch size in cells for a row, by its top and bottom in pixels.</param>
    private static List<(int, int, int, int)> Rows(QuiltPlan plan, float share, Func<float, float, int> sizeFor)
    {
        List<(int, int, int, int)> rows = [];
        int all = Grid.Cells(plan, plan.Height);
        for (int top = 0; ;)
        {
            int height = Math.Min(all - top, sizeFor(top * plan.Cell, top * plan.Cell)), size;
            while ((size = sizeFor(top * plan.Cell, (top + height) * plan.Cell)) < height)
            {
                height--;
            }

            int overlap = Math.Clamp((int)(size * share), 1, size / 2);
            rows.Add((top, height, size, overlap));
            if (top + height >= all)
            {
                return rows;
            }

            top += height - Math.Min(overlap, height / 2);
        }
    }
}
