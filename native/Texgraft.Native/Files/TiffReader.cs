using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>
/// Makes RGBA of a TIFF file's samples. Grey, RGB and CMYK keep their depth, whether in strips, tiles or planes.
/// Palettes, YCbCr and the rarer models are left to LibTiff.NET's own conversion, which gives 8 bits.
/// </summary>
internal sealed class TiffReader
{
    private const int MostSamples = 16;

    private readonly TiffFile file;
    private readonly Photometric model;
    private readonly int bits, samples, inks;
    private readonly bool isFloat, isPremultiplied;

    public TiffReader(TiffFile file)
    {
        (this.file, model) = (file, (Photometric)file.Field(TiffTag.PHOTOMETRIC));
        (bits, samples) = (file.Field(TiffTag.BITSPERSAMPLE), file.Field(TiffTag.SAMPLESPERPIXEL));
        var format = (SampleFormat)file.Field(TiffTag.SAMPLEFORMAT);
        (isFloat, isPremultiplied) = (format == SampleFormat.IEEEFP, file.Extra == ExtraSample.ASSOCALPHA);
        inks = model switch
        {
            Photometric.MINISBLACK or Photometric.MINISWHITE => 1,
            Photometric.RGB => 3,
            Photometric.SEPARATED => 4,
            _ => 0,
        };
        if (!file.HasDecoder)
        {
            throw new NotSupportedException("Its compression is not LZW, Deflate, PackBits, JPEG or CCITT.");
        }

        bool isKnown = isFloat ? bits is 16 or 32 or 64 : format != SampleFormat.INT && bits is >= 1 and <= 32;
        if (!isKnown || samples < inks || samples > MostSamples)
        {
            throw new NotSupportedException($"Its pixels are {samples} x {bits} bits of the type {format}.");
        }

        bool hasAlpha = inks > 0 && samples > inks && file.Extra is not null;
        Declared = new Shape(
            file.Field(TiffTag.IMAGEWIDTH), file.Field(TiffTag.IMAGELENGTH), (inks == 1 ? 1 : 3) + (hasAlpha ? 1 : 0),
            inks == 0 || bits <= 8 ? ElementType.UInt8 : isFloat ? ElementType.Float32 : ElementType.UInt16);
    }

    public Shape Declared { get; }

    public long Orientation => file.Field(TiffTag.ORIENTATION);

    /// <summary>Gives any row as RGBA of the declared element type. It lasts until the next is asked for.</summary>
    public Func<int, Span<T>> Decode<T>(T white)
        where T : unmanaged, INumber<T>
    {
        if (inks == 0)
        {
            int[] pixels = file.ReadRgba();
            return y => MemoryMarshal.Cast<int, T>(pixels.AsSpan(y * Declared.Width, Declared.Width));
        }

        Raster stored = ReadSamples(white);
        var rgba = new T[4 * Declared.Width];
        return y => Expand(stored.Row<T>(y), rgba, white);
    }

    private Raster ReadSamples<T>(T white)
        where T : unmanaged, INumber<T>
    {
        var image = new Raster(Declared with { Channels = samples });
        var (width, height) = file.Block;
        int planes = (PlanarConfig)file.Field(TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE ? samples : 1;
        int across = (image.Width + width - 1) / width, down = (image.Height + height - 1) / height;
        int perPixel = samples / planes, lineBytes = (width * perPixel * bits + 7) / 8;
        double scale = isFloat ? 1 : double.CreateTruncating(white) / ((1L << bits) - 1);
        byte[] block = new byte[checked(lineBytes * height)];
        for (int index = 0; index < planes * down * across; index++)
        {
            file.ReadBlock(index, block);
            int plane = index / (down * across), top = index / across % down * height, left = index % across * width;
            int count = Math.Min(width, image.Width - left) * perPixel;
            for (int y = top; y < Math.Min(top + height, image.Height); y++)
            {
                Span<T> row = image.Row<T>(y)[(left * samples + plane)..];
                ReadOnlySpan<byte> line = block.AsSpan((y - top) * lineBytes, lineBytes);
                for (int at = 0; at < count; at++)
                {
                    row[at * planes] = Rounded<T>(Value(line, at) * scale);
                }
            }
        }

        return image;
    }

    private double Value(ReadOnlySpan<byte> line, int index) => (bits, isFloat) switch
    {
        (8, _) => line[index],
        (16, false) => ReadUInt16LittleEndian(line[(2 * index)..]),
        (16, true) => (double)ReadHalfLittleEndian(line[(2 * index)..]),
        (24, _) => line[3 * index] | ReadUInt16LittleEndian(line[(3 * index + 1)..]) << 8,
        (32, false) => (double)ReadUInt32LittleEndian(line[(4 * index)..]),
        (32, true) => ReadSingleLittleEndian(line[(4 * index)..]),
        (64, _) => ReadDoubleLittleEndian(line[(8 * index)..]),
        _ => PackedValue(line, index),
    };

    /// <summary>Depths that are no whole bytes are packed with the highest bit first.</summary>
    private long PackedValue(ReadOnlySpan<byte> line, int index)
    {
        long value = 0;
        for (int bit = index * bits; bit < (index + 1) * bits; bit++)
        {
            value = 2 * value + (line[bit / 8] >> (7 - bit % 8) & 1);
        }

        return value;
    }

    private Span<T> Expand<T>(ReadOnlySpan<T> pixel, T[] row, T white)
        where T : INumber<T>
    {
        for (Span<T> rgba = row; !rgba.IsEmpty; pixel = pixel[samples..], rgba = rgba[4..])
        {
            rgba[3] = Declared.Channels % 2 == 0 ? pixel[inks] : white;
            for (int channel = 0; channel < 3; channel++)
            {
                rgba[channel] = model switch
                {
                    Photometric.MINISBLACK => pixel[0],
                    Photometric.MINISWHITE => white - pixel[0],
                    Photometric.SEPARATED => Scaled(white - pixel[channel], white - pixel[3], white),
                    _ => pixel[channel],
                };
                if (isPremultiplied && rgba[3] > T.Zero)
                {
                    rgba[channel] = Scaled(rgba[channel], white, rgba[3]);
                }
            }
        }

        return row;
    }

    private T Scaled<T>(T value, T numerator, T denominator)
        where T : INumber<T> => Rounded<T>(
            double.CreateTruncating(value) * double.CreateTruncating(numerator) / double.CreateTruncating(denominator));

    private T Rounded<T>(double value)
        where T : INumber<T> => T.CreateSaturating(isFloat ? value : value + 0.5);
}
