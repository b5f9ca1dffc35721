using System.Drawing;

namespace Texgraft.Samples;

/// <summary>
/// Adds three bands of grey to a plane's last lane, which is empty in a plain photo. The eye weighs all sizes alike,
/// but a plain distance hears only the loudest: it misses faint joints between slabs, and light and shade under busy
/// grass.
/// </summary>
internal static class Emphasis
{
    /// <summary>
    /// Each band's radii in feature pixels, and the share of the features' variance that it is given.
    /// </summary>
    private static readonly (int Inner, int Outer, float Share) Lines = (0, 3, 0.3f), Shade = (3, 24, 0.5f);

    /// <summary>
    /// A line that runs on level or upright for this many pixels each way counts so many times more. A wire or a joint
    /// has few pixels, but a break in it shows more than any in what lies between.
    /// </summary>
    private const int StraightReach = 12, StraightWeight = 2;

    /// <summary>The share of the variance below which a band counts as silent.</summary>
    private const float Silent = 0.03f;

    /// <summary>About how many pixels of a plane a band's power is judged on.</summary>
    private const int Surveyed = 4099;

    /// <summary>One for each sample.</summary>
    public static readonly Stage<FeaturePlane[]> OfSamples = new(static run =>
    {
        Features features = run.Get(Features.OfSamples);
        return Of(features.Planes, features.Space.Variance, run.Workers);
    });

    /// <summary>All planes get the same gains, so that they stay comparable.</summary>
    public static FeaturePlane[] Of(FeaturePlane[] planes, float variance, Workers workers)
    {
        Vector2[][] bands = Array.ConvertAll(planes, plane => Bands(plane, workers));
        Vector2 power = default;
        foreach (Vector2[] plane in bands)
        {
            for (int i = 0, step = plane.Length / Surveyed + 1; i < plane.Length; i += step)
            {
                power += plane[i] * plane[i] * step / plane.Length / bands.Length;
            }
        }

        // A band that is all but silent holds only rounding and the plane's borders, which must not be made loud.
        power += new Vector2(1 + Silent * variance);
        Vector2 gains = Vector2.SquareRoot(new Vector2(Lines.Share, Shade.Share) * variance / power);
        return [.. planes.Select((plane, index) => Add(plane, bands[index], gains, workers))];
    }

    private static Vector2[] Bands(FeaturePlane plane, Workers workers)
    {
        var means = new LocalMeans(plane, new Rectangle(0, 0, plane.Width, plane.Height));
        var bands = new Vector2[plane.Width * plane.Height];
        var shades = workers.Scratch(() => new Vector2[plane.Width]);
        workers.For(plane.Height, (y, worker) =>
        {
            Span<Vector2> row = bands.AsSpan(y * plane.Width, plane.Width), shade = shades[worker];
            means.Band(y, Lines.Inner, Lines.Outer, row);
            means.Band(y, Shade.Inner, Shade.Outer, shade);
            for (int x = 0; x < row.Length; x++)
            {
                row[x].Y = shade[x].X;
            }
        });
        return bands;
    }

    private static FeaturePlane Add(FeaturePlane plane, Vector2[] bands, Vector2 gains, Workers workers)
    {
        FeaturePlane copy = plane.Copy();
        float[] lines = Array.ConvertAll(bands, band => band.X);
        workers.ForBlocks(plane.Width, 32, (start, end) =>
        {
            for (int x = start; x < end; x++)
            {
                AddStraight(bands, x, plane.Width, plane.Height, lines);
            }
        });
        workers.For(plane.Height, (y, _) =>
        {
            AddStraight(bands, y * plane.Width, 1, plane.Width, lines);
            for (int i = y * plane.Width; i < (y + 1) * plane.Width; i++)
            {
                float lane = (copy.Values[i] >> 24) + lines[i] * gains.X + bands[i].Y * gains.Y + 0.5f;
                int level = Math.Clamp(float.ConvertToIntegerNative<int>(lane), 0, Feature.Top);
                copy.Values[i] = copy.Values[i] & 0xFFFFFF | (uint)level << 24;
            }
        });
        return copy;
    }

    /// <summary>Adds the running mean of the finer band along one row or column.</summary>
    private static void AddStraight(Vector2[] bands, int first, int step, int count, float[] lines)
    {
        float sum = 0, weight = (float)StraightWeight / (2 * StraightReach + 1);
        for (int ahead = 0, i = -StraightReach; i < count; ahead++, i++)
        {
            sum += ahead < count ? bands[first + ahead * step].X : 0;
            sum -= i > StraightReach ? bands[first + (i - StraightReach - 1) * step].X : 0;
            if (i >= 0)
            {
                lines[first + i * step] += sum * weight;
            }
        }
    }
}
