using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Texgraft.Images;

/// <summary>
/// The cubic look-up in AVX2, which agrees exactly with <see cref="Filter.CubicAt"/>. A batch's weights are worked
/// out first, since one point's chain of dependent steps is too long for the processor to overlap with the next.
/// </summary>
internal static unsafe class WideCubic
{
    private const int Batch = 64;

    // For each point an x and a y; the last vector may run past the batch.
    private const int Floats = 2 * Batch + 8;

    public static bool Suits(Raster image) => Avx2.IsSupported && image.Width >= 4 && image.Height >= 4;

    [SkipLocalsInit]
    public static void Sample<T>(
        Raster image, ReadOnlySpan<Vector2> points, Vector2 scale, Span<Vector4> colours, float lobe)
        where T : ITexel
    {
        float* weights = stackalloc float[4 * Floats];
        int* corners = stackalloc int[Floats];
        Vector4 lanes = Texels.Lanes(image.Channels) / T.White;
        fixed (Vector2* first = points)
        fixed (Vector4* results = colours)
        {
            for (int start = 0; start < points.Length; start += Batch)
            {
                int count = Math.Min(Batch, points.Length - start);
                bool nearBorder = Weigh(image, (float*)(first + start), count, scale, lobe, weights, corners);
                Gather<T>(image, count, weights, corners, lanes, results + start);
                for (int i = start; nearBorder && i < start + count; i++)
                {
                    Vector2 at = Filter.Inside(points[i] * scale, new Vector2(image.Width - 1, image.Height - 1));
                    if (at.X < 1 || at.Y < 1 || at.X >= image.Width - 2 || at.Y >= image.Height - 2)
                    {
                        colours[i] = Filter.CubicAt<T>(image, at, lobe) * lanes;
                    }
                }
            }
        }

        GC.KeepAlive(image);
    }

    /// <summary>
    /// Finds each point's first tap and its weights. Returns whether any had to be moved in from the border.
    /// </summary>
    private static bool Weigh(
        Raster image, float* points, int count, Vector2 scale, float lobe, float* weights, int* corners)
    {
        Vector256<float> scales = Pairs(scale), last = Pairs(new Vector2(image.Width - 1, image.Height - 1));
        Vector256<int> lastCorner = Vector256.ConvertToInt32Native(last) - Vector256.Create(3), moved = default;
        for (int i = 0; i < 2 * count; i += 8)
        {
            Vector256<int> used = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(2 * count - i));
            Vector256<float> at = Avx.MaskLoad(points + i, used.AsSingle()) * scales - Vector256.Create(0.5f);
            at = Vector256.MinNative(at & Vector256.GreaterThan(at, Vector256<float>.Zero), last);
            Vector256<int> whole = Vector256.ConvertToInt32Native(at), corner = whole - Vector256<int>.One;
            Vector256<int> inside = Vector256.Min(Vector256.Max(corner, Vector256<int>.Zero), lastCorner);
            moved |= (corner ^ inside) & used;
            inside.Store(corners + i);
            Vector256<float> t = at - Vector256.ConvertToSingle(whole);
            Weight(t, -lobe, 2 * lobe, -lobe, 0).Store(weights + i);
            Weight(t, 2 - lobe, lobe - 3, 0, 1).Store(weights + Floats + i);
            Weight(t, lobe - 2, 3 - 2 * lobe, lobe, 0).Store(weights + 2 * Floats + i);
            Weight(t, lobe, -lobe, 0, 0).Store(weights + 3 * Floats + i);
        }

        return moved != Vector256<int>.Zero;
    }

    private static void Gather<T>(
        Raster image, int count, float* weights, int* corners, Vector4 lanes, Vector4* colours)
        where T : ITexel
    {
        // Eight lanes hold two neighbouring pixels, and this brings the second to the front.
        Vector256<int> second = Vector256<int>.Indices + Vector256.Create(image.Channels);
        byte* data = (byte*)image.Data;
        nint step = image.Shape.PixelBytes, stride = (nint)image.Stride;
        for (Vector4* end = colours + count; colours < end; colours++, weights += 2, corners += 2)
        {
            byte* corner = data + corners[1] * stride + corners[0] * step;
            Vector256<float> left = Columns<T>(corner, stride, weights + 1);
            Vector256<float> right = Columns<T>(corner + 2 * step, stride, weights + 1);
            Vector256<float> even = left * weights[0] + right * weights[2 * Floats];
            Vector256<float> odd = left * weights[Floats] + right * weights[3 * Floats];
            *colours = (even.GetLower() + Avx2.PermuteVar8x32(odd, second).GetLower()).AsVector4() * lanes;
        }
    }

    /// <summary>Eight neighbouring elements, filtered down four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Columns<T>(byte* top, nint stride, float* weights)
        where T : ITexel =>
        T.LoadEight(top) * weights[0] + T.LoadEight(top + stride) * weights[Floats]
        + (T.LoadEight(top + 2 * stride) * weights[2 * Floats] + T.LoadEight(top + 3 * stride) * weights[3 * Floats]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Weight(
        Vector256<float> t, float cubed, float squared, float linear, float constant) =>
        ((t * cubed + Vector256.Create(squared)) * t + Vector256.Create(linear)) * t + Vector256.Create(constant);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pairs(Vector2 pair) =>
        Vector256.Create(Unsafe.BitCast<Vector2, double>(pair)).AsSingle();
}
