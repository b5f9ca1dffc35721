using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Tiff;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>
/// Reads the TIFF files that textures come in: grey or RGB, with or without alpha, in strips or tiles. ImageSharp 2.1
/// clamps floats and knows neither tiles nor grey with alpha, so here it only decompresses. It is shown the file's
/// blocks as the strips of one tall image of bytes.
/// </summary>
internal sealed class TiffReader
{
    private const int Differences = 2, FloatDifferences = 3, Premultiplied = 1, LargestTile = 4096;

    private readonly byte[] file;
    private readonly TiffDirectory fields;
    private readonly int samples, blockWidth, blockHeight;

    public TiffReader(byte[] file)
    {
        (this.file, fields) = (file, new TiffDirectory(file));
        int Field(TiffTag tag, int fallback) => (int)Math.Min(fields.First(tag, fallback), int.MaxValue);
        int bits = Field(TiffTag.BitsPerSample, 1);
        int colours = Field(TiffTag.Photometric, 0) <= TiffDirectory.Grey ? 1 : 3;
        bool floats = Field(TiffTag.SampleFormat, 1) == TiffDirectory.Floats;
        Declared = new Shape(
            Field(TiffTag.Width, 0), Field(TiffTag.Height, 0), colours + Math.Sign(Field(TiffTag.ExtraSamples, 0)),
            floats ? ElementType.Float32 : bits > 8 ? ElementType.UInt16 : ElementType.UInt8);
        samples = Field(TiffTag.SamplesPerPixel, 1);
        blockWidth = Field(TiffTag.TileWidth, Declared.Width);
        blockHeight = Field(TiffTag.TileHeight, Math.Min(Field(TiffTag.RowsPerStrip, int.MaxValue), Declared.Height));

        // The compressions are none, LZW, two numbers for Deflate, and PackBits.
        IsPlain = bits == 8 * Declared.ElementBytes && samples is >= 1 and <= 8
            && Field(TiffTag.Photometric, 0) is TiffDirectory.Grey or TiffDirectory.Rgb
            && Field(TiffTag.SampleFormat, 1) is 1 or TiffDirectory.Floats
            && Field(TiffTag.Compression, 1) is 1 or 5 or 8 or 32946 or 32773
            && (Field(TiffTag.PlanarConfiguration, 1) == 1 || samples == 1);
    }

    public Shape Declared { get; }

    /// <summary>Whether <see cref="Decode"/> can read the file.</summary>
    public bool IsPlain { get; }

    public long Orientation => fields.First(TiffTag.Orientation, 1);

    /// <summary>The pixels as RGBA, of the declared element type.</summary>
    public Raster Decode<T>(T white)
        where T : unmanaged, INumber<T>
    {
        int largest = fields.IsTiled ? LargestTile : Limits.ImageSide;
        if (Math.Min(blockWidth, blockHeight) < 1 || Math.Max(blockWidth, blockHeight) > largest)
        {
            throw new InvalidDataException($"Its blocks are {blockWidth} x {blockHeight} pixels.");
        }

        int across = (Declared.Width + blockWidth - 1) / blockWidth;
        using Image<L8> blocks = Decompress(across);
        var image = new Raster(Declared with { Channels = 4 });
        bool premultiplied = fields.First(TiffTag.ExtraSamples, 0) == Premultiplied;
        long predictor = fields.First(TiffTag.Predictor, 1);
        for (int line = 0; line < blocks.Height; line++)
        {
            int block = line / blockHeight, y = block / across * blockHeight + line % blockHeight;
            if (y < image.Height)
            {
                Span<T> rgba = image.Row<T>(y)[(4 * (block % across) * blockWidth)..];
                Expand(Restore<T>(blocks.Row<L8, byte>(line), predictor), rgba, white, premultiplied);
            }
        }

        return image;
    }

    private Image<L8> Decompress(int across)
    {
        int down = (Declared.Height + blockHeight - 1) / blockHeight;
        using var disguised = new MemoryStream();
        disguised.Write(file);
        TiffWriter.Finish(disguised, new()
        {
            [TiffTag.Width] = [blockWidth * samples * Declared.ElementBytes],
            [TiffTag.Height] = [fields.IsTiled ? across * down * blockHeight : Declared.Height],
            [TiffTag.BitsPerSample] = [8],
            [TiffTag.Compression] = [fields.First(TiffTag.Compression, 1)],
            [TiffTag.Photometric] = [TiffDirectory.Grey],
            [TiffTag.StripOffsets] = fields.BlockOffsets,
            [TiffTag.SamplesPerPixel] = [1],
            [TiffTag.RowsPerStrip] = [blockHeight],
            [TiffTag.StripByteCounts] = fields.BlockBytes,
        });
        disguised.Position = 0;
        return new TiffDecoder().Decode<L8>(FileFormats.Plain, disguised, CancellationToken.None);
    }

    /// <summary>Undoes the byte order and the prediction of one line.</summary>
    private Span<T> Restore<T>(Span<byte> line, long predictor)
        where T : unmanaged, INumber<T>
    {
        int size = Declared.ElementBytes;
        Span<T> values = MemoryMarshal.Cast<byte, T>(line);
        if (predictor == FloatDifferences)
        {
            // The line holds the highest byte of every value, then the next, and so on.
            byte[] planes = [.. line];
            Accumulate<byte>(planes);
            for (int at = 0; at < line.Length; at++)
            {
                line[at] = planes[(size - 1 - at % size) * values.Length + at / size];
            }
        }
        else if (fields.IsBigEndian)
        {
            line.Reverse();
            values.Reverse();
        }

        if (predictor == Differences && size == 4)
        {
            Accumulate(MemoryMarshal.Cast<byte, uint>(line));
        }
        else if (predictor == Differences)
        {
            Accumulate(values);
        }

        return values;
    }

    private void Accumulate<T>(Span<T> values)
        where T : INumber<T>
    {
        for (int at = samples; at < values.Length; at++)
        {
            values[at] += values[at - samples];
        }
    }

    private void Expand<T>(Span<T> pixel, Span<T> rgba, T white, bool premultiplied)
        where T : INumber<T>
    {
        int channels = Declared.Channels;
        double rounding = Declared.Type == ElementType.Float32 ? 0 : 0.5;
        for (; !pixel.IsEmpty && !rgba.IsEmpty; pixel = pixel[samples..], rgba = rgba[4..])
        {
            rgba[3] = channels % 2 == 0 ? pixel[channels - 1] : white;
            for (int channel = 0; channel < 3; channel++)
            {
                rgba[channel] = pixel[channels < 3 ? 0 : channel];
                if (premultiplied && rgba[3] > T.Zero)
                {
                    double gain = double.CreateTruncating(white) / double.CreateTruncating(rgba[3]);
                    rgba[channel] = T.CreateSaturating(double.CreateTruncating(rgba[channel]) * gain + rounding);
                }
            }
        }
    }
}
