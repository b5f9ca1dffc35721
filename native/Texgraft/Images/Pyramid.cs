namespace Texgraft.Images;

/// <summary>
/// Halves and doubles planes with the filter 1 3 3 1. Doubled again and again, a plane has no creases, so the normals
/// of a height show no facets. A plane that wraps gives one that wraps.
/// </summary>
public sealed class Pyramid(Workers workers, bool wraps = false)
{
    private const int Band = 32;

    public Workers Workers => workers;

    public bool Wraps => wraps;

    /// <summary>
    /// The plane, and its halvings down to the first whose long side is at most <paramref name="side"/>.
    /// </summary>
    public List<FloatPlane> Levels(FloatPlane plane, int side)
    {
        List<FloatPlane> levels = [plane];
        while (levels[^1].LongSide > Math.Max(side, 1))
        {
            levels.Add(Halve(levels[^1]));
        }

        return levels;
    }

    public FloatPlane Halve(FloatPlane plane)
    {
        var half = new FloatPlane((plane.Width + 1) / 2, (plane.Height + 1) / 2, cleared: false);
        workers.ForBlocks(half.Height, Band, (start, end) =>
        {
            var sums = new FloatPlane(plane.Width, 1);
            var padded = new float[plane.Width + 4];
            for (int y = start; y < end; y++)
            {
                Array.Clear(sums.Values);
                for (int tap = -1; tap < 3; tap++)
                {
                    Span<float> source = plane.Row(FloatPlane.Inside(2 * y + tap, plane.Height, wraps));
                    FloatPlane.AddScaled(sums.Values, source, tap is 0 or 1 ? 3f / 64 : 1f / 64);
                }

                sums.ReadPadded(0, wraps, padded);
                Span<float> row = half.Row(y);
                for (int x = 0, at = 1; x < row.Length; x++, at += 2)
                {
                    row[x] = padded[at] + padded[at + 3] + 3 * (padded[at + 1] + padded[at + 2]);
                }
            }
        });
        return half;
    }

    /// <summary>Replaces a plane with a multiple of itself, plus the doubling of a plane of half its size.</summary>
    public void AddDoubled(FloatPlane plane, float factor, FloatPlane half) =>
        workers.ForBlocks(plane.Height, Band, (start, end) =>
        {
            float[] padded = new float[half.Width + 2], doubled = new float[2 * half.Width];
            var sums = new FloatPlane(half.Width, 1);
            for (int y = start; y < end; y++)
            {
                Array.Clear(sums.Values);
                int farther = FloatPlane.Inside(y / 2 + (y % 2 == 0 ? -1 : 1), half.Height, wraps);
                FloatPlane.AddScaled(sums.Values, half.Row(y / 2), 3f / 16);
                FloatPlane.AddScaled(sums.Values, half.Row(farther), 1f / 16);
                sums.ReadPadded(0, wraps, padded);
                for (int x = 0; x < half.Width; x++)
                {
                    float near = 3 * padded[x + 1];
                    (doubled[2 * x], doubled[2 * x + 1]) = (near + padded[x], near + padded[x + 2]);
                }

                FloatPlane.AddScaled(doubled.AsSpan(0, plane.Width), plane.Row(y), factor);
                doubled.AsSpan(0, plane.Width).CopyTo(plane.Row(y));
            }
        });

    /// <summary>What a plane loses by being halved, up to its sign.</summary>
    public FloatPlane Detail(FloatPlane plane, FloatPlane half)
    {
        var detail = new FloatPlane(plane.Width, plane.Height);
        FloatPlane.AddScaled(detail.Values, plane.Values, -1);
        AddDoubled(detail, 1, half);
        return detail;
    }
}
