using System.Runtime.InteropServices;

namespace Texgraft.Samples;

/// <summary>Takes one finished row of a warp, which it may change. Rows come in any order, on any worker.</summary>
internal delegate void RowSink(int y, Span<Vector4> colours);

/// <summary>
/// Resamples a map through a rectification, once. Where the photo is shrunk, as its near side is, several look-ups are
/// averaged along each axis that needs them. Past its border the photo is mirrored.
/// </summary>
internal sealed class Warper(Map map, Rectification rectification, int width, int height)
{
    /// <summary>The pixels of a row that share one footprint.</summary>
    private const int Stretch = 64;

    /// <summary>The cubic alone serves a footprint up to this long, and each further look-up as much again.</summary>
    private const float Reach = 1.5f;

    private const int MostTaps = 6, Band = 16;

    private readonly Vector2 size = new(width, height);

    /// <summary>Whether the warp would give the map back as it is.</summary>
    private bool IsCopy => rectification.IsIdentity && width == map.Image.Width && height == map.Image.Height;

    public void Run(Workers workers, RowSink sink)
    {
        float footprint = SmallestFootprint();
        map.Prepare(footprint, workers);
        Raster level = map.Level(footprint);
        var rows = workers.Scratch(() => new Vector4[width]);
        workers.For((height + Band - 1) / Band, (band, worker) =>
        {
            Span<Vector4> row = rows[worker];
            for (int y = band * Band; y < Math.Min(height, (band + 1) * Band); y++)
            {
                if (IsCopy)
                {
                    map.Image.Read(0, y, row);
                }

                for (int x = 0; x < width && !IsCopy; x += Stretch)
                {
                    Resample(new Vector2(x, y), level, row.Slice(x, Math.Min(Stretch, width - x)));
                }

                sink(y, row);
            }
        });
    }

    /// <summary>
    /// The shortest step through the photo that most of the image stays above. It picks the map's level.
    /// </summary>
    private float SmallestFootprint()
    {
        const int Grid = 8;
        return FloatPlane.From(Grid, Grid, (x, y) =>
            1 / Rectification.Shrinking(rectification.Steps(new Vector2(x + 0.5f, y + 0.5f) / Grid, size)))
            .Quantile(0.15f);
    }

    private void Resample(Vector2 first, Raster level, Span<Vector4> colours)
    {
        Vector2 resolution = new Vector2(level.Width, level.Height) / map.SampleSize;
        Matrix3x2 steps = rectification.Steps((first + new Vector2(colours.Length / 2f, 0.5f)) / size, size);
        int across = Taps(new Vector2(steps.M11, steps.M12).Length() * resolution.X);
        int down = Taps(new Vector2(steps.M21, steps.M22).Length() * resolution.X);
        Span<Vector2> points = stackalloc Vector2[colours.Length];
        Span<Vector4> more = stackalloc Vector4[across * down > 1 ? colours.Length : 0];
        for (int tap = 0; tap < across * down; tap++)
        {
            Locate(first + new Vector2((tap % across + 0.5f) / across, (tap / across + 0.5f) / down), points);
            LookUp(level, points, resolution, tap == 0 ? colours : more);
            for (int i = 0; tap > 0 && i < more.Length; i++)
            {
                colours[i] += (more[i] - colours[i]) * (1f / (tap + 1));
            }
        }

        if (map.IsNormal)
        {
            Normals.Turn(colours, map, steps);
            Normals.Normalize(colours);
        }
    }

    /// <summary>Further maps are data, and take the filter that keeps a slope even.</summary>
    private void LookUp(Raster level, ReadOnlySpan<Vector2> points, Vector2 resolution, Span<Vector4> colours)
    {
        if (map.IsTranslucent)
        {
            for (int i = 0; i < points.Length; i++)
            {
                colours[i] = Filter.CubicByTaps(level, points[i] * resolution, map.Lobe, byAlpha: true, Tiling.None);
            }
        }
        else
        {
            Filter.Cubic(level, points, resolution, colours, map.Kind == MapKind.Colour ? map.Lobe : Filter.Smooth);
        }
    }

    private static int Taps(float length) =>
        length > Reach ? (int)MathF.Min(MathF.Ceiling(length / Reach), MostTaps) : 1;

    private void Locate(Vector2 first, Span<Vector2> points)
    {
        Vector2 photo = map.SampleSize, pixel = Vector2.One / size;
        Vector3 start = rectification.ToPhoto.Lift(first * pixel), step = rectification.ToPhoto.Right * pixel.X;
        Span<Vector4> pairs = rectification.Waves is null ? MemoryMarshal.Cast<Vector2, Vector4>(points) : [];
        Vector4 sizes = Twice(photo), starts = Twice(start.AsVector2()), steps = Twice(step.AsVector2());
        Vector4 indices = new(0, 0, 1, 1);
        foreach (ref Vector4 pair in pairs)
        {
            Vector4 both = (starts + steps * indices) / (new Vector4(start.Z) + step.Z * indices);
            pair = sizes - Vector4.Abs(sizes - Vector4.Abs(both));
            indices += new Vector4(2);
        }

        for (int i = 2 * pairs.Length; i < points.Length; i++)
        {
            Vector2 point = rectification.Locate(first * pixel + new Vector2(i * pixel.X, 0));
            points[i] = photo - Vector2.Abs(photo - Vector2.Abs(point));
        }

        static Vector4 Twice(Vector2 point) => new(point, point.X, point.Y);
    }
}
