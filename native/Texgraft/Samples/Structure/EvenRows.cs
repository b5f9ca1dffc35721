namespace Texgraft.Samples;

/// <summary>
/// The samples with their rows made level and evenly spaced, which is what patches are cut from. All patches then meet
/// at the same heights, however a photo's own rows sag and crowd. A sample whose rows are even is left as it is.
/// </summary>
public static class EvenRows
{
    /// <summary>The drift changes so slowly that it is worked out for every so many pixels only.</summary>
    private const int Stride = 16;

    public static readonly Stage<SampleSet> OfSamples = new(static run =>
    {
        Pattern?[] patterns = run.Get(Pattern.OfSamples);
        Tiling[] wraps = run.Get(SampleTiling.OfSamples);
        return new SampleSet([.. run.Get(SampleSet.Given).Samples.Select((sample, i) =>
            patterns[i] is { MostDrift: > 0 } pattern
                ? sample with { Maps = Array.ConvertAll(sample.Maps, map => Warp(map, pattern, wraps[i], run.Workers)),
                    Evened = pattern }
                : sample)]);
    });

    private static Map Warp(Map map, Pattern pattern, Tiling wraps, Workers workers)
    {
        var even = new Raster(map.Image.Shape);
        Vector2 pixel = map.SampleSize / new Vector2(even.Width, even.Height);
        var rows = workers.Scratch(() => Tuple.Create(new Vector2[even.Width], new Vector4[even.Width]));
        workers.For(even.Height, (y, worker) =>
        {
            var (points, colours) = rows[worker];
            Vector2 InPhoto(int x) => pattern.InPhoto(new Vector2(x + 0.5f, y + 0.5f) * pixel);
            Vector2 start = default, end = InPhoto(0);
            for (int x = 0; x < points.Length; x++)
            {
                (start, end) = x % Stride == 0 ? (end, InPhoto(x + Stride)) : (start, end);
                points[x] = start + (end - start) * (x % Stride * (1f / Stride));
            }

            map.Sample(points, 0, colours, wraps);
            even.Write(0, y, colours);
        });
        return new Map(map.Name, even, map.SampleSize, workers.Progress);
    }
}
