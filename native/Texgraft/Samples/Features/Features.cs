namespace Texgraft.Samples;

/// <summary>A job's samples as matching sees them: one plane each, shrunk if the samples are large.</summary>
public sealed class Features
{
    /// <summary>Samples are shrunk until the largest has no more pixels than this.</summary>
    private const int MostPixels = 362 * 362;

    /// <summary>
    /// About how many rows of each sample the feature space is fitted to, and how many pixels of each.
    /// </summary>
    private const int Surveyed = 48;

    public static readonly Stage<Features> OfSamples = new(static run =>
    {
        var features = new Features(run.Get(SampleSet.Given), run.Get(SampleOptions.MatchRelief), run.Workers);
        return Array.Exists(features.Planes, IsUsable)
            ? features
            : throw new RefusalException("'exclude' leaves nothing to sample. Clear a larger part of the mask.");
    });

    private readonly float reliefWeight;

    /// <param name="downsampling">The <see cref="Downsampling"/> to use; 0 chooses it from the samples' sizes.</param>
    /// <param name="matters">Which feature pixels of the first sample the space is fitted to; null takes all.</param>
    public Features(
        SampleSet samples, float reliefWeight, Workers workers, int downsampling = 0,
        Func<int, int, bool>? matters = null)
    {
        this.reliefWeight = reliefWeight;
        Downsampling = downsampling > 0
            ? downsampling
            : DownsamplingFor(Array.ConvertAll(samples.Samples, sample => sample.Image.Shape));
        bool[]?[] excluded = Array.ConvertAll(samples.Samples, sample => sample.Exclude is { } mask
            ? Coverage.Of(
                mask, sample.Image, sample.Width / Downsampling, sample.Height / Downsampling, Downsampling, workers)
            : null);
        bool[]?[] ignored = [Ignored(samples[0], excluded[0], matters), .. excluded[1..]];
        Appearance[] spread = [.. samples.Samples.SelectMany((sample, i) => Survey(sample, ignored[i], workers))];
        Space = new FeatureSpace(spread.Length > 0 ? spread : [default]);
        Planes = [.. samples.Samples.Select((sample, i) => Plane(sample, excluded[i], workers))];
    }

    /// <summary>The sample's pixels along one side of a feature pixel.</summary>
    public int Downsampling { get; }

    public FeatureSpace Space { get; }

    public FeaturePlane[] Planes { get; }

    /// <summary>Whether 'exclude' leaves enough of a plane to cut a patch from.</summary>
    public static bool IsUsable(FeaturePlane plane) => plane.LargestSquare() >= Limits.SmallestSample / 2;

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

    public static int DownsamplingFor(Shape[] samples, int mostPixels = MostPixels)
    {
        double largest = samples.Max(sample => (double)sample.Width * sample.Height);
        int narrowest = samples.Min(sample => Math.Min(sample.Width, sample.Height));
        return Math.Clamp((int)Math.Ceiling(Math.Sqrt(largest / mostPixels)), 1, Math.Max(1, narrowest / 32));
    }

    /// <summary>What is excluded or does not matter, unless that is everything.</summary>
    private bool[]? Ignored(Sample sample, bool[]? excluded, Func<int, int, bool>? matters)
    {
        int width = sample.Width / Downsampling;
        bool[]? ignored = matters is null
            ? null
            : [.. Enumerable.Range(0, width * (sample.Height / Downsampling))
                .Select(i => excluded?[i] == true || !matters(i % width, i / width))];
        return ignored?.Contains(false) == true ? ignored : excluded;
    }

    /// <summary>A spread of the pixels that may be copied, at uneven steps, lest they line up with a pattern.</summary>
    private IEnumerable<Appearance> Survey(Sample sample, bool[]? excluded, Workers workers)
    {
        int width = sample.Width / Downsampling;
        int[] rows = [.. Enumerable.Range(0, sample.Height / Downsampling)
            .Where(y => excluded is null || excluded.AsSpan(y * width, width).Contains(false))];
        var found = new Appearance[Math.Min(Surveyed, rows.Length)][];
        var readers = workers.Scratch(() => new RowReader(this, sample));
        workers.For(found.Length, (index, worker) =>
        {
            var random = new RandomStream(0, index);
            int y = rows[(index * rows.Length + random.Below(rows.Length)) / found.Length];
            Appearance[] row = readers[worker].Read(y);
            row = excluded is null ? row : [.. row.Where((_, x) => !excluded[y * width + x])];
            found[index] = [.. Enumerable.Range(0, Surveyed)
                .Select(i => row[(i * row.Length + random.Below(row.Length)) / Surveyed])];
        });
        return found.SelectMany(row => row);
    }

    private FeaturePlane Plane(Sample sample, bool[]? excluded, Workers workers)
    {
        var plane = new FeaturePlane(sample.Width / Downsampling, sample.Height / Downsampling);
        var readers = workers.Scratch(() => new RowReader(this, sample));
        workers.For(plane.Height, (y, worker) =>
        {
            Appearance[] row = readers[worker].Read(y);
            for (int x = 0; x < row.Length; x++)
            {
                plane[x, y] = Space.ToFeature(row[x]);
            }
        });
        if (excluded is not null)
        {
            plane.Exclude(excluded);
        }

        return plane;
    }

    /// <summary>Reads a sample's maps together, one row of feature pixels at a time.</summary>
    private sealed class RowReader(Features features, Sample sample)
    {
        private readonly Appearance[] pixels = new Appearance[sample.Width / features.Downsampling];
        private readonly Vector4[] colours = new Vector4[sample.Width / features.Downsampling];
        private readonly Vector4[] line = new Vector4[sample.Width];
        private readonly Vector2[] points = new Vector2[sample.Width / features.Downsampling];

        public Appearance[] Read(int y)
        {
            Array.Clear(pixels);
            foreach (Map map in sample.Maps.Where(map => map.Kind != MapKind.Other))
            {
                Read(map, y, features.Downsampling);
                for (int x = 0; x < pixels.Length; x++)
                {
                    pixels[x] = features.With(pixels[x], map, colours[x]);
                }
            }

            return pixels;
        }

        private void Read(Map map, int y, int downsampling)
        {
            if (map.Image.Width != sample.Width || map.Image.Height != sample.Height)
            {
                for (int x = 0; x < points.Length; x++)
                {
                    points[x] = new Vector2(x + 0.5f, y + 0.5f) * downsampling;
                }

                map.Sample(points, downsampling, colours);
                return;
            }

            Array.Clear(colours);
            for (int row = y * downsampling; row < (y + 1) * downsampling; row++)
            {
                map.Image.Read(0, row, line);
                for (int x = 0; x < colours.Length; x++)
                {
                    Vector4 sum = default;
                    foreach (Vector4 colour in line.AsSpan(x * downsampling, downsampling))
                    {
                        sum += colour;
                    }

                    colours[x] += sum * (1f / (downsampling * downsampling));
                }
            }
        }
    }
}
