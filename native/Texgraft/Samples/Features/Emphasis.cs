using System.Drawing;

namespace Texgraft.Samples;

/// <summary>
/// Adds two bands of grey to a plane's last lane, which is empty in a plain photo. The eye weighs all sizes alike, but
/// a plain distance hears only the loudest: it misses faint joints between slabs, and light and shade under busy grass.
/// </summary>
internal static class Emphasis
{
    /// <summary>
    /// Each band's radii in feature pixels, and the share of the features' variance that it is given.
    /// </summary>
    private static readonly (int Inner, int Outer, float Share) Lines = (0, 3, 0.3f), Shade = (3, 24, 0.5f);

    /// <summary>All planes get the same gains, so that they stay comparable.</summary>
    public static FeaturePlane[] Of(FeaturePlane[] planes, float variance, Workers workers)
    {
        Vector2[][] bands = Array.ConvertAll(planes, plane => Bands(plane, workers));
        Vector2 power = default;
        foreach (Vector2[] plane in bands)
        {
            for (int i = 0, step = plane.Length / 4099 + 1; i < plane.Length; i += step)
            {
                power += plane[i] * plane[i] * step / plane.Length / bands.Length;
            }
        }

        // A band that is all but silent holds only rounding, which must not be made loud.
        Vector2 gains = Vector2.SquareRoot(new Vector2(Lines.Share, Shade.Share) * variance / (power + Vector2.One));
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
        workers.ForBlocks(bands.Length, 8192, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                float lane = (copy.Values[i] >> 24) + bands[i].X * gains.X + bands[i].Y * gains.Y + 0.5f;
                int level = Math.Clamp(float.ConvertToIntegerNative<int>(lane), 0, Feature.Top);
                copy.Values[i] = copy.Values[i] & 0xFFFFFF | (uint)level << 24;
            }
        });
        return copy;
    }
}
