using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>Reads an image between its pixels. Pixel (x, y) has its centre at (x + 0.5, y + 0.5).</summary>
public static unsafe class Filter
{
    /// <summary>
    /// Catmull-Rom look-ups at <paramref name="points"/> times <paramref name="scale"/>. They keep the sharpness that
    /// bilinear ones lose, and are exact at pixel centres. Past its border the image repeats its edge.
    /// </summary>
    public static void Cubic(Raster image, ReadOnlySpan<Vector2> points, Vector2 scale, Span<Vector4> colours)
    {
        switch (image.Type)
        {
            case ElementType.UInt8: Cubic<ByteTexel>(image, points, scale, colours); break;
            case ElementType.UInt16: Cubic<ShortTexel>(image, points, scale, colours); break;
            default: Cubic<FloatTexel>(image, points, scale, colours); break;
        }
    }

    /// <summary>A bilinear look-up.</summary>
    public static Vector4 Linear(Raster image, Vector2 point)
    {
        var last = new Vector2(image.Width - 1, image.Height - 1);
        Vector2 at = Vector2.Clamp(point - new Vector2(0.5f), Vector2.Zero, last);
        int x = (int)at.X, y = (int)at.Y;
        int right = Math.Min(x + 1, image.Width - 1), below = Math.Min(y + 1, image.Height - 1);
        Vector4 top = image.Read(x, y), bottom = image.Read(x, below);
        top += (image.Read(right, y) - top) * (at.X - x);
        bottom += (image.Read(right, below) - bottom) * (at.X - x);
        return top + (bottom - top) * (at.Y - y);
    }

    /// <summary>The image at another size: each new pixel is the mean of the area that it covers.</summary>
    public static Raster Shrink(Raster image, Shape shape, Workers workers)
    {
        var small = new Raster(shape);
        double across = (double)image.Width / shape.Width, down = (double)image.Height / shape.Height;
        workers.ForBlocks(shape.Height, 16, (start, end) =>
        {
            Vector4[] row = new Vector4[image.Width], sums = new Vector4[image.Width];
            for (int y = start; y < end; y++)
            {
                Array.Clear(sums);
                for (int source = (int)(y * down); source < Math.Min(image.Height, (y + 1) * down); source++)
                {
                    image.Read(0, source, row);
                    float share = Share(source, y, down);
                    for (int x = 0; x < row.Length; x++)
                    {
                        sums[x] += row[x] * share;
                    }
                }

                ShrinkRow(sums, across, shape.Width, small, y);
            }
        });
        return small;
    }

    private static void ShrinkRow(Vector4[] sums, double across, int width, Raster small, int y)
    {
        Span<Vector4> means = width <= 1024 ? stackalloc Vector4[width] : new Vector4[width];
        for (int x = 0; x < width; x++)
        {
            means[x] = default;
            for (int source = (int)(x * across); source < Math.Min(sums.Length, (x + 1) * across); source++)
            {
                means[x] += sums[source] * Share(source, x, across);
            }
        }

        small.Write(0, y, means);
    }

    /// <summary>The part of a new pixel, <paramref name="length"/> old ones long, that one old pixel fills.</summary>
    private static float Share(int source, int target, double length) =>
        (float)((Math.Min(source + 1, (target + 1) * length) - Math.Max(source, target * length)) / length);

    private static void Cubic<T>(Raster image, ReadOnlySpan<Vector2> points, Vector2 scale, Span<Vector4> colours)
        where T : ITexel
    {
        byte* data = (byte*)image.Data;
        int lastX = image.Width - 1, lastY = image.Height - 1;
        nint step = image.Shape.PixelBytes, stride = (nint)image.Stride;
        Vector4 lanes = Texels.Lanes(image.Channels) / T.White;
        for (int i = 0; i < points.Length; i++)
        {
            Vector2 at = points[i] * scale - new Vector2(0.5f);
            at = Vector2.MinNative(Vector2.MaxNative(at, Vector2.Zero), new Vector2(lastX, lastY));
            int x = float.ConvertToIntegerNative<int>(at.X), y = float.ConvertToIntegerNative<int>(at.Y);
            if ((uint)x > (uint)lastX || (uint)y > (uint)lastY)
            {
                (x, y, at) = (0, 0, Vector2.Zero);
            }

            Vector4 across = Weights(at.X - x), down = Weights(at.Y - y);
            byte* centre = data + y * stride + x * step;
            nint left = x > 0 ? -step : 0, right = x < lastX ? step : 0, far = x + 1 < lastX ? 2 * step : right;
            nint up = y > 0 ? -stride : 0, below = y < lastY ? stride : 0, low = y + 1 < lastY ? 2 * stride : below;
            colours[i] = lanes * (
                Row<T>(centre + up, left, right, far, across) * down.X
                + Row<T>(centre, left, right, far, across) * down.Y
                + (Row<T>(centre + below, left, right, far, across) * down.Z
                    + Row<T>(centre + low, left, right, far, across) * down.W));
        }

        GC.KeepAlive(image);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Row<T>(byte* centre, nint left, nint right, nint far, Vector4 weights)
        where T : ITexel =>
        T.Load(centre + left) * weights.X + T.Load(centre) * weights.Y
        + (T.Load(centre + right) * weights.Z + T.Load(centre + far) * weights.W);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Weights(float t) =>
        ((new Vector4(-0.5f, 1.5f, -1.5f, 0.5f) * t + new Vector4(1, -2.5f, 2, -0.5f)) * t
            + new Vector4(-0.5f, 0, 0.5f, 0)) * t + Vector4.UnitY;
}
