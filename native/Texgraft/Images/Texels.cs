using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>Reads and writes an image of any depth as colours from 0 to 1, with 0 in the unused lanes.</summary>
public static unsafe class Texels
{
    /// <summary>The image must own its memory, as samples and their maps do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Read(this Raster image, int x, int y)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)x, (uint)image.Width);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)image.Height);
        byte* row = (byte*)image.Data + y * image.Stride;
        return image.Type switch
        {
            ElementType.UInt8 => Read<ByteTexel>(row, x, image.Channels),
            ElementType.UInt16 => Read<ShortTexel>(row, x, image.Channels),
            _ => Read<FloatTexel>(row, x, image.Channels),
        };
    }

    /// <summary>Reads a pixel anywhere: past its border the image wraps, or else repeats its edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Read(this Raster image, int x, int y, Tiling wraps) => image.Read(
        Wrapping.Index(x, image.Width, wraps.HasFlag(Tiling.X)),
        Wrapping.Index(y, image.Height, wraps.HasFlag(Tiling.Y)));

    /// <summary>Reads a run of pixels that starts at (x, y) and stays in its row.</summary>
    public static void Read(this Raster image, int x, int y, Span<Vector4> colours)
    {
        // A load takes four lanes, and what follows a row may be the caller's. So its last pixels are read from a copy.
        int bytes = image.Shape.PixelBytes, whole = Math.Clamp(image.Width - 3 / image.Channels - x, 0, colours.Length);
        Span<byte> run = Run(image, x, y, colours.Length), last = stackalloc byte[Raster.Slack];
        run[(whole * bytes)..].CopyTo(last);
        fixed (byte* first = run, rest = last)
        {
            Read(first, bytes, image.Shape, colours[..whole]);
            Read(rest, bytes, image.Shape, colours[whole..]);
        }
    }

    /// <summary>Reads a run of pixels, repeating the image's edge where the run leaves it.</summary>
    public static void ReadClamped(this Raster image, int x, int y, Span<Vector4> colours)
    {
        y = Math.Clamp(y, 0, image.Height - 1);
        if (x >= 0 && x + colours.Length <= image.Width)
        {
            image.Read(x, y, colours);
            return;
        }

        for (int i = 0; i < colours.Length; i++)
        {
            colours[i] = image.Read(Math.Clamp(x + i, 0, image.Width - 1), y);
        }
    }

    public static void Write(this Raster image, int x, int y, ReadOnlySpan<Vector4> colours)
    {
        fixed (byte* first = Run(image, x, y, colours.Length))
        {
            switch (image.Type)
            {
                case ElementType.UInt8: Write<ByteTexel>(colours, first, image.Channels); break;
                case ElementType.UInt16: Write<ShortTexel>(colours, first, image.Channels); break;
                default: Write<FloatTexel>(colours, first, image.Channels); break;
            }
        }
    }

    /// <summary>1 in each lane that a pixel of so many channels uses, and 0 in the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Lanes(int channels) =>
        Vector4.GreaterThan(new Vector4(channels), new Vector4(0, 1, 2, 3)) & Vector4.One;

    /// <summary>Reads pixels that lie <paramref name="step"/> bytes apart.</summary>
    internal static void Read(byte* first, nint step, Shape shape, Span<Vector4> colours)
    {
        switch (shape.Type)
        {
            case ElementType.UInt8: Read<ByteTexel>(first, step, shape.Channels, colours); break;
            case ElementType.UInt16: Read<ShortTexel>(first, step, shape.Channels, colours); break;
            default: Read<FloatTexel>(first, step, shape.Channels, colours); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<byte> Run(Raster image, int x, int y, int length) =>
        image.Row<byte>(y).Slice(x * image.Shape.PixelBytes, length * image.Shape.PixelBytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Read<T>(byte* row, int x, int channels)
        where T : ITexel => T.Load(row + x * channels * T.Bytes) * (Lanes(channels) * (1 / T.White));

    private static void Read<T>(byte* pixel, nint step, int channels, Span<Vector4> colours)
        where T : ITexel
    {
        Vector4 scale = Lanes(channels) * (1 / T.White);
        for (int i = 0; i < colours.Length; i++, pixel += step)
        {
            colours[i] = T.Load(pixel) * scale;
        }
    }

    private static void Write<T>(ReadOnlySpan<Vector4> colours, byte* pixel, int channels)
        where T : ITexel
    {
        // All four lanes are stored while the run's later pixels will overwrite the spare ones.
        int step = channels * T.Bytes, whole = Math.Max(0, colours.Length - 3 / channels);
        foreach (Vector4 colour in colours[..whole])
        {
            T.Store(colour, pixel);
            pixel += step;
        }

        foreach (Vector4 colour in colours[whole..])
        {
            T.Store(colour, pixel, channels);
            pixel += step;
        }
    }
}
