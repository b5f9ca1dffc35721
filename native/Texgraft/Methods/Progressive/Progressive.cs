using System.Drawing;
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
    private const float MostRatio = 64;

    /// <summary>The heights at which the scale is read for clustering: eight for each of the most classes.</summary>
    private const int Readings = 256;

    /// <summary>A texture that is cut up again shows seams but no repeats, so its patches are larger.</summary>
    private const float Larger = 1.4f;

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
        Vector2 size = run.Get(SampleSet.Given)[0].Size * factor;
        PatchPlan plan = Quilter.Plan(run);
        plan = plan with { PatchSize = Math.Min((int)(Larger * plan.PatchSize), plan.Room()) };
        return Lay(run, plan, new Size((int)size.X, (int)size.Y), classes, classes.Max(), classes.Min());
    }

    private static void Run(Run run)
    {
        var (width, height) = FlatOutput.Size(run);
        PatchPlan plan = Quilter.Plan(run);
        float top = run.Get(TopScale), bottom = run.Get(BottomScale);
        float[] scales = [.. Enumerable.Range(0, Readings).Select(i => top + (bottom - top) * (i + 0.5f) / Readings)];
        float[] classes = ScaleClasses.Cluster(scales, run.Get(Classes));
        Layout layout = Lay(run, plan, new Size(width, height), classes, top, bottom);
        plan.Describe(run);
        run.Report.Set("class_scales", Array.ConvertAll(classes, scale => (double)scale));
        FlatOutput.Finish(run, layout, plan.Samples);
    }

    /// <summary>Each class is a group of poses, and each row of sites takes one.</summary>
    private static Layout Lay(Run run, PatchPlan plan, Size size, float[] classes, float top, float bottom)
    {
        if (classes.Max() > MostRatio * classes.Min())
        {
            throw new RefusalException($"The largest scale is over {MostRatio} times the smallest. Bring them closer.");
        }

        int ClassOf(float y1, float y2)
        {
            float mean = top + (bottom - top) * Math.Clamp((y1 + y2) / 2 / size.Height, 0, 1);
            return classes.Index().MinBy(each => MathF.Abs(each.Item - mean)).Index;
        }

        // Enlarged samples hold no more detail, so they are matched more coarsely, as far as the smallest allows.
        int coarser =
            Math.Max(1, (int)MathF.Min(classes.Max() / 1.5f, classes.Min() * plan.Room() / plan.Downsampling / 16));

        // A row is no higher than this share of the whole, so that the scale changes in small steps.
        const float MostShare = 0.2f;
        float smaller = classes.Length > 1
            ? Math.Clamp(MostShare * size.Height / (plan.PatchSize * classes.Max()), 0.6f, 1)
            : 1;
        float side = plan.PatchSize * smaller, overlap = plan.Overlap * smaller;
        plan = plan with
        {
            Poses = [.. classes.SelectMany((scale, group) =>
                plan.Poses.Select(pose => new Pose(pose.Sample, pose.Steps * (1 / scale), group)))],
            Downsampling = plan.Downsampling * coarser,
            PatchSize = (int)(side * classes.Max()),
            Overlap = (int)(overlap * classes.Max()),
            Patterns = [],
        };
        Tiling tiling = run.Get(OutputOptions.Tile);
        Spacing[] spacings = [.. classes.Select((scale, group) => Spacing.Of(
            plan, (int)(side * scale), (int)(overlap * scale), plan.Room(group), Grid.LargestCell(size, tiling)))];
        return Quilter.Lay(run, plan, size, tiling, Grid.Sites(size, tiling, Rows(size.Height, spacings, ClassOf)), 0);
    }

    /// <summary>Rows from the top down, each no higher than suits the class that it falls in.</summary>
    /// <param name="classOf">A row's class, by its top and bottom in pixels.</param>
    private static List<(int, int, int, Spacing, int)> Rows(
        int height, Spacing[] spacings, Func<float, float, int> classOf)
    {
        List<(int, int, int, Spacing, int)> rows = [];
        for (int top = 0; top < height;)
        {
            Spacing first = spacings[classOf(top, top)];
            int group = classOf(top, Math.Min(height, top + first.Step * first.Cell));
            Spacing spacing = spacings[group];
            int cells = Math.Min(spacing.Step, spacing.Cells(height - top));
            rows.Add((top, cells, spacing.Reach, spacing, group));
            top += cells * spacing.Cell;
        }

        return rows;
    }
}
