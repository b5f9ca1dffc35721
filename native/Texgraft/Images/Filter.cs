using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Texgraft.Images;

/// <summary>Reads an image between its pixels. Pixel (x, y) has its centre at (x + 0.5, y + 0.5).</summary>
public static unsafe class Filter
{
    /// <summary>
    /// Depths of the cubic's negative lobes. The first is Catmull-Rom's, which keeps a slope even. The second keeps
    /// more of the finest grain.
    /// </summary>
    public const float Smooth = 0.5f, Crisp = 0.75f;

    /// <summary>How many pixels from a point the cubic's taps lie, at most.</summary>
    public const float Reach = 2;

    /// <summary>
    /// Below this alpha the ringing of the cubic outweighs the colour, so the nearest pixel's is used.
    /// </summary>
    internal const float FaintAlpha = 0.05f;

    /// <summary>
    /// Cubic convolution at <paramref name="points"/> times <paramref name="scale"/>. It keeps the sharpness that
    /// bilinear look-ups lose, and is exact at pixel centres. Past its border the image repeats its edge.
    /// </summary>
    public static void Cubic(
        Raster image, ReadOnlySpan<Vector2> points, Vector2 scale, Span<Vector4> colours, float lobe = Smooth)
    {
        colours = colours[..points.Length];
        switch (image.Type)
        {
            case ElementType.UInt8: Cubic<ByteTexel>(image, points, scale, colours, lobe); break;
            case ElementType.UInt16: Cubic<ShortTexel>(image, points, scale, colours, lobe); break;
            default: Cubic<FloatTexel>(image, points, scale, colours, lobe); break;
        }
    }

    /// <summary>
    /// As <see cref="Cubic"/> at one point, and slower: for an image that wraps, or whose last channel is straight
    /// alpha. Along an axis that wraps, the point lies inside the image.
    /// </summary>
    public static Vector4 CubicByTaps(Raster image, Vector2 point, float lobe, bool byAlpha, Tiling wraps)
    {
        Span<Vector4> taps = stackalloc Vector4[16];
        Vector2 slack = wraps.Axes();
        Vector2 at = Inside(point + slack, new Vector2(image.Width - 1, image.Height - 1) + 2 * slack);
        Vector2 part = at - Vector2.Truncate(at), first = at - part - slack - Vector2.One;
        for (int tap = 0; tap < taps.Length; tap++)
        {
            taps[tap] = image.Read((int)first.X + tap % 4, (int)first.Y + tap / 4, wraps);
        }

        Vector4 nearest = taps[(part.Y < 0.5f ? 4 : 8) + (part.X < 0.5f ? 1 : 2)], down = Weights(part.Y, lobe);
        Alpha.Weight(byAlpha ? taps : [], image.Channels);
        for (int column = 0; column < 4; column++)
        {
            taps[column] = Down(taps[column], taps[column + 4], taps[column + 8], taps[column + 12], down);
        }

        taps[0] = Across(taps[0], taps[1], taps[2], taps[3], Weights(part.X, lobe));
        float alpha = byAlpha ? Alpha.Of(taps[0], image.Channels) : 1;
        Alpha.Unweight(byAlpha ? taps[..1] : [], image.Channels);
        return alpha < FaintAlpha ? nearest.WithElement(image.Channels - 1, alpha) : taps[0];
    }

    /// <summary>A bilinear look-up.</summary>
    public static Vector4 Linear(Raster image, Vector2 point)
    {
        Vector2 at = Inside(point, new Vector2(image.Width - 1, image.Height - 1));
        int x = (int)at.X, y = (int)at.Y;
        Span<Vector4> taps = stackalloc Vector4[4];
        image.ReadClamped(x, y, taps[..2]);
        image.ReadClamped(x, y + 1, taps[2..]);
        Vector4 top = taps[0] + (taps[1] - taps[0]) * (at.X - x), bottom = taps[2] + (taps[3] - taps[2]) * (at.X - x);
        return top + (bottom - top) * (at.Y - y);
    }

    /// <summary>The image at another size: each new pixel is the mean of the area that it covers.</summary>
    public static Raster Shrink(Raster image, Shape shape, Workers workers, bool byAlpha = false, bool inLight = false)
    {
        var shrinker = new Shrinker(image, shape, byAlpha, inLight);
        workers.For(shrinker.Bands, (band, _) => shrinker.Shrink(band, workers.Progress));
        return shrinker.Result;
    }

    /// <summary>The plain version of the cubic look-up. The wide one adds in its order.</summary>
    internal static Vector4 CubicAt<T>(Raster image, Vector2 at, float lobe)
        where T : ITexel
    {
        int x = (int)at.X, y = (int)at.Y, lastX = image.Width - 1, lastY = image.Height - 1;
        nint step = image.Shape.PixelBytes, stride = (nint)image.Stride;
        byte* centre = (byte*)image.Data + y * stride + x * step;
        nint left = x > 0 ? -step : 0, right = x < lastX ? step : 0, far = x + 1 < lastX ? 2 * step : right;
        nint up = y > 0 ? -stride : 0, below = y < lastY ? stride : 0, low = y + 1 < lastY ? 2 * stride : below;
        Vector4 down = Weights(at.Y - y, lobe);
        return Across(
            Column<T>(centre + left, up, below, low, down), Column<T>(centre, up, below, low, down),
            Column<T>(centre + right, up, below, low, down), Column<T>(centre + far, up, below, low, down),
            Weights(at.X - x, lobe));
    }

    private static void Cubic<T>(
        Raster image, ReadOnlySpan<Vector2> points, Vector2 scale, Span<Vector4> colours, float lobe)
        where T : ITexel
    {
        if (WideCubic.Suits(image))
        {
            WideCubic.Sample<T>(image, points, scale, colours, lobe);
            return;
        }

        Vector2 last = new(image.Width - 1, image.Height - 1);
        Vector4 lanes = Texels.Lanes(image.Channels) / T.White;
        for (int i = 0; i < points.Length; i++)
        {
            colours[i] = CubicAt<T>(image, Inside(points[i] * scale, last), lobe) * lanes;
        }

        GC.KeepAlive(image);
    }

    /// <summary>A point in pixel indices, held inside the image. One that is no number becomes 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector2 Inside(Vector2 point, Vector2 last)
    {
        Vector128<float> at = point.AsVector128Unsafe() - Vector128.Create(0.5f);
        return Vector128.MinNative(at & Vector128.GreaterThan(at, Vector128<float>.Zero), last.AsVector128Unsafe())
            .AsVector2();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Column<T>(byte* centre, nint up, nint below, nint low, Vector4 weights)
        where T : ITexel =>
        Down(T.Load(centre + up), T.Load(centre), T.Load(centre + below), T.Load(centre + low), weights);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Down(Vector4 a, Vector4 b, Vector4 c, Vector4 d, Vector4 weights) =>
        a * weights.X + b * weights.Y + (c * weights.Z + d * weights.W);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Across(Vector4 a, Vector4 b, Vector4 c, Vector4 d, Vector4 weights) =>
        a * weights.X + c * weights.Z + (b * weights.Y + d * weights.W);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Weights(float t, float lobe) =>
        (((new Vector4(0, 2, -2, 0) + new Vector4(-1, -1, 1, 1) * lobe) * t
            + (new Vector4(0, -3, 3, 0) + new Vector4(2, 1, -2, -1) * lobe)) * t
            + new Vector4(-1, 0, 1, 0) * lobe) * t + Vector4.UnitY;
}
