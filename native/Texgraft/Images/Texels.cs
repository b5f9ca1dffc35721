using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Texgraft.Images;

/// <summary>How pixels of one depth become four floats, and back. Kernels are compiled once for each.</summary>
internal unsafe interface ITexel
{
    /// <summary>The stored value that stands for 1.</summary>
    static abstract float White { get; }

    /// <summary>Four stored values. Lanes past the pixel's channels hold its neighbour's, or the slack.</summary>
    static abstract Vector4 Load(byte* pixel);

    /// <summary>Rounds, clamps and stores the first channels of a colour that runs from 0 to 1.</summary>
    static abstract void Store(Vector4 colour, byte* pixel, int channels);
}

internal readonly unsafe struct ByteTexel : ITexel
{
    public static float White => 255;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(byte* pixel)
    {
        Vector128<byte> bytes = Vector128.CreateScalarUnsafe(*(uint*)pixel).AsByte();
        return Vector128.ConvertToSingle(Vector128.WidenLower(Vector128.WidenLower(bytes)).AsInt32()).AsVector4();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel, int channels)
    {
        Vector128<byte> levels = Texels.Quantize(colour, White).AsByte();
        uint packed = Vector128.Shuffle(levels, Vector128.Create(0x0C080400u).AsByte()).AsUInt32().ToScalar();
        for (int channel = 0; channel < channels; channel++, packed >>= 8)
        {
            pixel[channel] = (byte)packed;
        }
    }
}

internal readonly unsafe struct ShortTexel : ITexel
{
    public static float White => 65535;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(byte* pixel)
    {
        Vector128<ushort> shorts = Vector128.CreateScalarUnsafe(*(ulong*)pixel).AsUInt16();
        return Vector128.ConvertToSingle(Vector128.WidenLower(shorts).AsInt32()).AsVector4();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel, int channels)
    {
        Vector128<int> levels = Texels.Quantize(colour, White);
        for (int channel = 0; channel < channels; channel++)
        {
            ((ushort*)pixel)[channel] = (ushort)levels[channel];
        }
    }
}

internal readonly unsafe struct FloatTexel : ITexel
{
    public static float White => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Load(byte* pixel) => Vector4.Load((float*)pixel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector4 colour, byte* pixel, int channels)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            ((float*)pixel)[channel] = colour[channel];
        }
    }
}

/// <summary>Reads and writes an image of any depth as colours from 0 to 1, with 0 in the unused lanes.</summary>
public static unsafe class Texels
{
    /// <summary>The image must own its memory, as samples and their maps do.</summary>
    public static Vector4 Read(this Raster image, int x, int y)
    {
        Vector4 colour = default;
        image.Read(x, y, new Span<Vector4>(ref colour));
        return colour;
    }

    /// <summary>Reads a run of pixels that starts at (x, y) and stays in its row.</summary>
    public static void Read(this Raster image, int x, int y, Span<Vector4> colours)
    {
        fixed (byte* first = Run(image, x, y, colours.Length))
        {
            switch (image.Type)
            {
                case ElementType.UInt8: Read<ByteTexel>(first, image.Shape, colours); break;
                case ElementType.UInt16: Read<ShortTexel>(first, image.Shape, colours); break;
                default: Read<FloatTexel>(first, image.Shape, colours); break;
            }
        }
    }

    public static void Write(this Raster image, int x, int y, ReadOnlySpan<Vector4> colours)
    {
        fixed (byte* first = Run(image, x, y, colours.Length))
        {
            switch (image.Type)
            {
                case ElementType.UInt8: Write<ByteTexel>(colours, first, image.Shape); break;
                case ElementType.UInt16: Write<ShortTexel>(colours, first, image.Shape); break;
                default: Write<FloatTexel>(colours, first, image.Shape); break;
            }
        }
    }

    /// <summary>1 in each lane that a pixel of so many channels uses, and 0 in the rest.</summary>
    public static Vector4 Lanes(int channels) =>
        new(1, channels > 1 ? 1 : 0, channels > 2 ? 1 : 0, channels > 3 ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector128<int> Quantize(Vector4 colour, float white) =>
        Vector128.ConvertToInt32Native(
            (Vector4.ClampNative(colour, Vector4.Zero, Vector4.One) * white + new Vector4(0.5f)).AsVector128());

    private static Span<byte> Run(Raster image, int x, int y, int length) =>
        image.Row<byte>(y).Slice(x * image.Shape.PixelBytes, length * image.Shape.PixelBytes);

    private static void Read<T>(byte* pixel, Shape shape, Span<Vector4> colours)
        where T : ITexel
    {
        Vector4 scale = Lanes(shape.Channels) / T.White;
        int step = shape.PixelBytes;
        for (int i = 0; i < colours.Length; i++, pixel += step)
        {
            colours[i] = T.Load(pixel) * scale;
        }
    }

    private static void Write<T>(ReadOnlySpan<Vector4> colours, byte* pixel, Shape shape)
        where T : ITexel
    {
        int step = shape.PixelBytes;
        for (int i = 0; i < colours.Length; i++, pixel += step)
        {
            T.Store(colours[i], pixel, shape.Channels);
        }
    }
}
