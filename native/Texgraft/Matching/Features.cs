using Texgraft.Analysis;
using Texgraft.Methods;

namespace Texgraft.Matching;

/// <summary>A job's samples as matching sees them: one plane each, shrunk if the samples are large.</summary>
public sealed class Features
{
    /// <summary>Samples are shrunk until the largest has no more pixels than this.</summary>
    private const int MostPixels = 362 * 362;

    public static readonly Stage<Features> OfSamples =
        new(static run => new Features(run.Get(SampleSet.Given), run.Get(CommonOptions.MatchRelief), run.Workers));

    private readonly float reliefWeight;

    public Features(SampleSet samples, float reliefWeight, Workers workers)
    {
        this.reliefWeight = reliefWeight;
        double largest = samples.Samples.Max(sample => (double)sample.Width * sample.Height);
        int narrowest = samples.Samples.Min(sample => Math.Min(sample.Width, sample.Height));
        Unit = Math.Clamp((int)Math.Ceiling(Math.Sqrt(largest / MostPixels)), 1, Math.Max(1, narrowest / 32));
        Appearance[][] pixels = [.. samples.Samples.Select(sample => Appearances(sample, workers))];
        Space = new FeatureSpace([.. pixels.SelectMany(all => all.Where((_, i) => i % (all.Length / 4099 + 1) == 0))]);
        Planes = [.. samples.Samples.Select((sample, index) => Plane(sample, pixels[index], workers))];
        if (Array.Exists(Planes, plane => plane.LargestSquare() < Limits.SmallestSample / 2))
        {
            throw new RefusalException("'exclude' leaves nothing to sample. Clear a larger part of the mask.");
        }
    }

    /// <summary>The sample's pixels along one side of a feature pixel.</summary>
    public int Unit { get; }

    public FeatureSpace Space { get; }

    public FeaturePlane[] Planes { get; }

    /// <summary>Adds one map's colour at a pixel to that pixel's appearance.</summary>
    public Appearance With(Appearance pixel, Map map, Vector4 colour) => map.Kind switch
    {
        MapKind.Colour => pixel with { Rgba = Channels.ToRgba(colour, map.Image.Channels) },
        MapKind.Height => pixel with { Relief = pixel.Relief with { X = colour.X * reliefWeight } },
        MapKind.Other => pixel,
        _ => pixel with
        {
            Relief = new Vector3(
                pixel.Relief.X,
                (colour.X - 0.5f) * reliefWeight,
                (colour.Y - 0.5f) * (map.Kind == MapKind.NormalDx ? reliefWeight : -reliefWeight)),
        },
    };

    private Appearance[] Appearances(Sample sample, Workers workers)
    {
        int width = sample.Width / Unit, height = sample.Height / Unit;
        var pixels = new Appearance[width * height];
        foreach (Map map in sample.Maps.Where(map => map.Kind != MapKind.Other))
        {
            workers.ForBlocks(height, 32, (start, end) =>
            {
                Vector2[] points = new Vector2[width];
                Vector4[] colours = new Vector4[width];
                for (int y = start; y < end; y++)
                {
                    for (int x = 0; x < width; x++)
                    {
                        points[x] = new Vector2(x + 0.5f, y + 0.5f) * Unit;
                    }

                    map.Sample(points, Unit, colours);
                    for (int x = 0; x < width; x++)
                    {
                        pixels[y * width + x] = With(pixels[y * width + x], map, colours[x]);
                    }
                }
            });
        }

        return pixels;
    }

    private FeaturePlane Plane(Sample sample, Appearance[] pixels, Workers workers)
    {
        var plane = new FeaturePlane(sample.Width / Unit, sample.Height / Unit);
        workers.ForBlocks(pixels.Length, 8192, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                plane.Values[i] = Space.ToFeature(pixels[i]);
            }
        });
        if (sample.Exclude is { } mask)
        {
            float across = (float)mask.Width * Unit / sample.Width, down = (float)mask.Height * Unit / sample.Height;
            plane.Exclude((x, y) => AnySet(mask, x * across, y * down, (x + 1) * across, (y + 1) * down));
        }

        return plane;
    }

    private static bool AnySet(Raster mask, float left, float top, float right, float bottom)
    {
        for (int y = (int)top; y < Math.Min(bottom, mask.Height); y++)
        {
            for (int x = (int)left; x < Math.Min(right, mask.Width); x++)
            {
                if (mask.Read(x, y).X != 0)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
