namespace Texgraft.Samples;

/// <summary>
/// What is high and what is low in a sample, whatever the unit and range of its heights: each pixel's rank, spread
/// evenly from 0 in the deepest joint to 1 on the highest stone. It comes from the best source at hand: a height map, a
/// normal map, or else the colours.
/// </summary>
internal static class ReliefRanks
{
    /// <summary>The longest side of the ranks, and of the copy in which joints are looked for.</summary>
    private const int Side = 512, JointSide = 256;

    /// <summary>Heights count from a mean of so many cells a side, since patches cut anything broader.</summary>
    private const int BroadCells = 6;

    private const int Bins = 1024;

    /// <summary>The share of each halving of the heights. The blurred ones let moss creep out of a joint.</summary>
    private static ReadOnlySpan<float> Octaves => [0.3f, 0.25f, 0.25f, 0.2f];

    /// <summary>Samples of the same sizes, whose only map is their ranks.</summary>
    /// <param name="wraps">The axes along which each of the first samples tiles.</param>
    /// <param name="seeksJoints">Whether colours are searched for pale joints. Otherwise dark is deep.</param>
    public static SampleSet Of(SampleSet samples, Tiling[] wraps, bool seeksJoints, Workers workers) =>
        new([.. samples.Samples.Select((sample, index) =>
        {
            var pyramid = new Pyramid(workers, wraps.ElementAtOrDefault(index) == Tiling.XY);
            FloatPlane ranks = Ranks(Local(Heights(sample, seeksJoints, pyramid), pyramid));
            var image = Raster.From<float>(ranks.Values, new Shape(ranks.Width, ranks.Height, 1, ElementType.Float32));
            return new Sample([new Map("height", image, sample.Size, workers.Progress)], null);
        })]);

    private static FloatPlane Heights(Sample sample, bool seeksJoints, Pyramid pyramid)
    {
        if (Array.Find(sample.Maps, map => map.Kind == MapKind.Height && map.Deviation.X > 0) is { } height)
        {
            return Planes(height, pyramid.Workers, colour => colour.X)[0];
        }

        if (Array.Find(sample.Maps, map => map.IsNormal && map.Deviation.X + map.Deviation.Y > 0) is { } normal)
        {
            FloatPlane[] slopes = Planes(
                normal, pyramid.Workers, colour => Slopes.OfNormal(colour, normal).Across,
                colour => Slopes.OfNormal(colour, normal).Down);
            return Slopes.Integrate(slopes[0], slopes[1], pyramid);
        }

        FloatPlane[] colours = Planes(sample.Maps[0], pyramid.Workers, rgba => rgba.X, rgba => rgba.Y, rgba => rgba.Z);
        FloatPlane[] small = Array.ConvertAll(colours, plane => pyramid.Levels(plane, JointSide)[^1]);
        JointColour? joints = seeksJoints ? JointColour.Find(small, small[0].Select(_ => 1), pyramid.Workers) : null;

        // Dark is deep, unless the joints are known by another colour.
        return FloatPlane.Project(colours, joints is { IsPaleNet: true } ? -joints.Ramp.AsVector3() : Vector3.One);
    }

    /// <summary>Some values of each pixel of a map, shrunk if it is large.</summary>
    private static FloatPlane[] Planes(Map map, Workers workers, params Func<Vector4, float>[] values)
    {
        float footprint = MathF.Max(map.SampleSize.X, map.SampleSize.Y) / Side;
        map.Prepare(footprint, workers);
        Raster image = map.Level(footprint);
        FloatPlane[] planes = Array.ConvertAll(values, _ => new FloatPlane(image.Width, image.Height));
        var rows = workers.Scratch(() => new Vector4[image.Width]);
        workers.For(image.Height, (y, worker) =>
        {
            Vector4[] row = rows[worker];
            image.Read(0, y, row);
            for (int x = 0; x < row.Length; x++)
            {
                Vector4 rgba = Channels.ToRgba(row[x], image.Channels);
                for (int plane = 0; plane < planes.Length; plane++)
                {
                    planes[plane][x, y] = values[plane](rgba);
                }
            }
        });
        return planes;
    }

    /// <summary>The heights above those round about. Faint blotches decide between those that are level.</summary>
    private static FloatPlane Local(FloatPlane heights, Pyramid pyramid)
    {
        List<FloatPlane> levels = pyramid.Levels(heights, BroadCells);
        float faint = 0.02f * (heights.Quantile(0.99f) - heights.Quantile(0.01f)) + 1e-3f * MathF.Abs(heights.Mean());
        var random = new RandomStream(0);
        FloatPlane local = levels[^1].Select(height => -height);
        for (int level = levels.Count - 2; level >= 0; level--)
        {
            FloatPlane finer = levels[level].Copy();
            pyramid.AddDoubled(finer, level < Octaves.Length ? Octaves[level] : 0, local);
            local = level == Math.Min(Octaves.Length - 1, levels.Count - 2)
                ? finer.Select(height => height + random.Between(-1, 1) * (faint + 1e-9f))
                : finer;
        }

        return local;
    }

    /// <summary>Histogram equalisation.</summary>
    private static FloatPlane Ranks(FloatPlane heights)
    {
        float low = heights.Quantile(0.002f), scale = Bins / (heights.Quantile(0.998f) - low + 1e-20f);
        FloatPlane places = heights.Select(height => Math.Clamp((height - low) * scale, 0, Bins - 0.001f));
        var below = new float[Bins + 1];
        Array.ForEach(places.Values, place => below[(int)place + 1]++);
        for (int bin = 1; bin <= Bins; bin++)
        {
            below[bin] += below[bin - 1];
        }

        return places.Select(place =>
            (below[(int)place] + (below[(int)place + 1] - below[(int)place]) * (place - (int)place)) / below[Bins]);
    }
}
