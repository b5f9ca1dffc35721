using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Texgraft.Images;

/// <summary>How pixels of one depth become floats, and back. Kernels are compiled once for each.</summary>
internal unsafe interface ITexel
{
    /// <summary>The stored value that stands for 1.</summary>
    static abstract float White { get; }

    /// <summary>The size of one channel.</summary>
    static abstract int Bytes { get; }

    /// <summary>Four stored values. Lanes past the pixel's channels hold its neighbour's, or the slack.</summary>
    static abstract Vector4 Load(byte* pixel);

    /// <summary>Eight stored values. It needs AVX2.</summary>
    static abstract Vector256<float> LoadEight(byte* pixel);

    /// <summary>Rounds, clamps and stores all four lanes of a colour that runs from 0 to 1.</summary>
    static abstract void Store(Vector4 colour, byte* pixel);

    /// <summary>Likewise, for its first lanes only.</summary>
    static abstract void Store(Vector4 colour, byte* pixel, int channels);
}

internal readonly unsafe struct ByteTexel : ITexel
{
    public static float White => 255;

    public static int Bytes => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(byte* pixel) => Vector128.ConvertToSingle(Sse41.IsSupported
        ? Sse41.ConvertToVector128Int32(pixel)
        : Vector128.WidenLower(Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(uint*)pixel).AsByte())).AsInt32())
        .AsVector4();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> LoadEight(byte* pixel) =>
        Vector256.ConvertToSingle(Avx2.ConvertToVector256Int32(pixel));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel) => *(uint*)pixel = Pack(colour);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel, int channels)
    {
        uint packed = Pack(colour);
        for (int channel = 0; channel < channels; channel++, packed >>= 8)
        {
            pixel[channel] = (byte)packed;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Pack(Vector4 colour) =>
        Vector128.Shuffle(Levels.Of(colour, White).AsByte(), Vector128.Create(0x0C080400u).AsByte()).AsUInt32()[0];
}

internal readonly unsafe struct ShortTexel : ITexel
{
    public static float White => 65535;

    public static int Bytes => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(byte* pixel)
    {
        Vector128<ushort> shorts = Vector128.CreateScalarUnsafe(*(ulong*)pixel).AsUInt16();
        return Vector128.ConvertToSingle(Vector128.WidenLower(shorts).AsInt32()).AsVector4();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> LoadEight(byte* pixel) =>
        Vector256.ConvertToSingle(Avx2.ConvertToVector256Int32((ushort*)pixel));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel) => *(ulong*)pixel = Pack(colour);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel, int channels)
    {
        ulong packed = Pack(colour);
        for (int channel = 0; channel < channels; channel++, packed >>= 16)
        {
            ((ushort*)pixel)[channel] = (ushort)packed;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Pack(Vector4 colour) =>
        Vector128.Shuffle(Levels.Of(colour, White).AsByte(), Vector128.Create(0x0D0C090805040100ul).AsByte())
            .AsUInt64()[0];
}

internal readonly unsafe struct FloatTexel : ITexel
{
    public static float White => 1;

    public static int Bytes => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(byte* pixel) => Vector4.Load((float*)pixel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> LoadEight(byte* pixel) => Vector256.Load((float*)pixel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel) => colour.Store((float*)pixel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel, int channels)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            ((float*)pixel)[channel] = colour[channel];
        }
    }
}

file static class Levels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Of(Vector4 colour, float white) =>
        Vector128.ConvertToInt32Native(
            (Vector4.ClampNative(colour, Vector4.Zero, Vector4.One) * white + new Vector4(0.5f)).AsVector128());
}
