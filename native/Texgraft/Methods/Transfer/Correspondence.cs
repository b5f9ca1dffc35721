using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Efros and Freeman's correspondence maps: the guide and the samples, blurred, as labels that can be compared. The
/// guide's mean and spread are first made those of the samples, so its darkest part asks for their darkest, whatever
/// its own range. Brightness fills two lanes, sharp and broad, and hue the others.
/// </summary>
internal sealed class Correspondence
{
    public static readonly ArrayOption Picture = new(
        "guide", ArrayKind.Image, "Guide",
        "The picture to redraw in the sample's material. It is stretched over the result, and sets its size unless "
        + "that is given.");

    public static readonly NumberOption Scale = new(
        "sample_scale", 1, 0.0625, 4, "", "Sample Scale",
        "The size of the sample's elements in the result, as a factor. Smaller ones draw finer detail.");

    public static readonly Stage<Correspondence> Given = new(static run => new Correspondence(run));

    /// <summary>The blurs that take a sample's grain away, and its elements too, in the result's pixels.</summary>
    private const float Sharp = 3, Broad = 7;

    /// <summary>A lane holds this many deviations to each side of the mean.</summary>
    private const float Range = 2.5f;

    /// <summary>A picture is read by its brightness, so hue counts less.</summary>
    private const float HueShare = 0.6f;

    /// <summary>A picture has a plane for each lane, and after those one that weighs its pixels.</summary>
    private const int Lanes = 4;

    private readonly FloatPlane[] guide;
    private readonly FloatPlane[][] samples;

    private Correspondence(Run run)
    {
        Features features = run.Get(Features.OfSamples);
        float pixel = MathF.Max(1, features.Downsampling * run.Get(Scale));
        var (sharp, broad) = (MathF.Max(1, Sharp / pixel), MathF.Max(2, Broad / pixel));
        samples = [.. run.Get(SampleSet.Given).Samples.Zip(features.Planes, (sample, plane) =>
        {
            FloatPlane clear = FloatPlane.From(plane.Width, plane.Height, (x, y) => plane.IsClear(x, y, 1, 1) ? 1 : 0);
            FloatPlane[] colour = Opponents(sample.Image, plane.Width, plane.Height, run.Workers);
            FloatPlane[] lanes = [colour[0], colour[1], colour[2], colour[0], clear];
            run.Workers.For(Lanes, (lane, _) => lanes[lane] = plane.HasExclusions
                ? lanes[lane].Blur(clear, lane == 0 ? sharp : broad)
                : lanes[lane].Blur(lane == 0 ? sharp : broad));
            return lanes;
        })];

        Size size = Transfer.GuideSize(run);
        FloatPlane[] wanted = Opponents(run.Get(Picture), size.Width, size.Height, run.Workers);
        guide = [wanted[0], wanted[1], wanted[2], wanted[0].Copy(), wanted[3]];

        // Hue counts as far as both have any: a grey guide leaves it free, and a grey sample has only noise there.
        Vector4 own = Standardize(samples, run.Workers), theirs = Standardize([guide], run.Workers);
        Vector4 Beside(Vector4 spread) =>
            Vector4.Min(Vector4.One, 2 * spread / (MathF.Max(spread.W, MathF.Max(spread.Y, spread.Z)) + 1e-20f));
        Weights = Beside(own) * Beside(theirs) * new Vector4(1, HueShare, HueShare, 1);
    }

    /// <summary>From 0 to 1, how much each lane counts.</summary>
    private Vector4 Weights { get; }

    /// <summary>Each sample's labels, pixel for pixel with its features.</summary>
    /// <param name="strength">From 0 to 1, the share of a lane that the labels spread over.</param>
    public FeaturePlane[] OfSamples(float strength, Workers workers) =>
        Array.ConvertAll(samples, lanes => Labels(lanes, strength, 1, workers));

    /// <param name="contrast">The guide's spread over the samples'.</param>
    public FeaturePlane OfGuide(float strength, float contrast, Workers workers) =>
        Labels(guide, strength, contrast, workers);

    /// <summary>The correlation of a sample's broad tones with themselves at a shift, in feature pixels.</summary>
    public float Repetition(int sample, Vector2 shift)
    {
        FloatPlane tones = samples[sample][3];
        var (across, down) = ((int)MathF.Round(shift.X), (int)MathF.Round(shift.Y));
        float differences = 0, squares = 1e-6f;
        for (int y = Math.Max(0, -down); y < tones.Height - Math.Max(0, down); y++)
        {
            for (int x = Math.Max(0, -across); x < tones.Width - Math.Max(0, across); x++)
            {
                float own = tones[x, y], other = tones[x + across, y + down];
                differences += (own - other) * (own - other);
                squares += own * own + other * other;
            }
        }

        return 1 - differences / squares;
    }

    /// <summary>Brightness, red against blue, green against both, and alpha.</summary>
    private static FloatPlane[] Opponents(Raster image, int width, int height, Workers workers)
    {
        Raster small = (width, height) == (image.Width, image.Height)
            ? image
            : Filter.Shrink(image, image.Shape with { Width = width, Height = height }, workers);
        FloatPlane[] planes = [new(width, height), new(width, height), new(width, height), new(width, height)];
        var rows = workers.Scratch(() => new Vector4[width]);
        workers.For(height, (y, worker) =>
        {
            Vector4[] row = rows[worker];
            small.Read(0, y, row);
            for (int x = 0; x < width; x++)
            {
                Vector4 rgba = Channels.ToRgba(row[x], image.Channels);
                (planes[0][x, y], planes[1][x, y]) = (Channels.Grey(rgba), (rgba.X - rgba.Z) / 2);
                (planes[2][x, y], planes[3][x, y]) = ((2 * rgba.Y - rgba.X - rgba.Z) / 4, Math.Clamp(rgba.W, 0, 1));
            }
        });
        return planes;
    }

    /// <summary>
    /// Gives each lane of some pictures a mean of 0 and a deviation of 1 over them all, and returns the deviations that
    /// they had. A pixel of no weight becomes the mean.
    /// </summary>
    private static Vector4 Standardize(FloatPlane[][] pictures, Workers workers)
    {
        var spread = new float[Lanes];
        FloatPlane[][] shown = [.. pictures.Where(planes => planes[Lanes].Values.AsSpan().ContainsAnyExcept(0))];
        workers.For(Lanes, (lane, _) =>
        {
            float mean = shown.Select(planes => planes[lane].Mean(planes[Lanes])).DefaultIfEmpty().Average();
            spread[lane] = MathF.Sqrt(
                shown.Select(planes => MeanSquare(planes[lane], planes[Lanes], mean)).DefaultIfEmpty().Average());
            float scale = 1 / (spread[lane] + 1e-4f * MathF.Abs(mean) + 1e-20f);
            foreach (FloatPlane[] planes in pictures)
            {
                float[] values = planes[lane].Values, weights = planes[Lanes].Values;
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = (values[i] - mean) * weights[i] * scale;
                }
            }
        });
        return new Vector4(spread);
    }

    private static float MeanSquare(FloatPlane plane, FloatPlane weights, float about)
    {
        double sum = 0, total = 0;
        for (int i = 0; i < plane.Values.Length; i++)
        {
            double offset = plane.Values[i] - about;
            (sum, total) = (sum + offset * offset * weights.Values[i], total + weights.Values[i]);
        }

        return (float)(sum / total);
    }

    private FeaturePlane Labels(FloatPlane[] lanes, float strength, float contrast, Workers workers)
    {
        var labels = new FeaturePlane(lanes[0].Width, lanes[0].Height);
        Vector4 middle = new(Feature.Top / 2f), scale = middle * Weights * (strength / Range);
        workers.ForEach(lanes[0].Values.Length, i =>
        {
            var value = new Vector4(lanes[0].Values[i], lanes[1].Values[i], lanes[2].Values[i], lanes[3].Values[i]);
            labels.Values[i] = Feature.Pack(middle + Vector4.Clamp(value * contrast, new(-Range), new(Range)) * scale);
        });
        return labels;
    }
}
