using System.Text;

namespace Texgraft.Native.Files;

/// <summary>Uncompressed TIFF, which holds any image exactly. ImageSharp writes neither 16 bits nor floats.</summary>
internal static class TiffWriter
{
    private const int HeaderBytes = 8, StraightAlpha = 2;

    public static void Write(Stream stream, Raster pixels)
    {
        if (pixels.Shape.Bytes > uint.MaxValue - 1024)
        {
            throw new IOException("A TIFF file holds at most 4 GB. Use fewer channels or a smaller size.");
        }

        long[] ForEachChannel(long value) => [.. Enumerable.Repeat(value, pixels.Channels)];
        Dictionary<TiffTag, long[]> fields = new()
        {
            [TiffTag.Width] = [pixels.Width],
            [TiffTag.Height] = [pixels.Height],
            [TiffTag.BitsPerSample] = ForEachChannel(8 * pixels.Shape.ElementBytes),
            [TiffTag.Compression] = [1],
            [TiffTag.Photometric] = [pixels.Channels < 3 ? TiffDirectory.Grey : TiffDirectory.Rgb],
            [TiffTag.StripOffsets] = [HeaderBytes],
            [TiffTag.SamplesPerPixel] = [pixels.Channels],
            [TiffTag.RowsPerStrip] = [pixels.Height],
            [TiffTag.StripByteCounts] = [pixels.Shape.Bytes],
            [TiffTag.SampleFormat] = ForEachChannel(pixels.Type == ElementType.Float32 ? TiffDirectory.Floats : 1),
        };
        if (pixels.Channels % 2 == 0)
        {
            fields[TiffTag.ExtraSamples] = [StraightAlpha];
        }

        stream.Write(new byte[HeaderBytes]);
        for (int y = 0; y < pixels.Height; y++)
        {
            stream.Write(pixels.Row<byte>(y));
        }

        Finish(stream, fields);
    }

    /// <summary>Appends a directory, and overwrites the stream's first bytes with a header that leads to it.</summary>
    public static void Finish(Stream stream, Dictionary<TiffTag, long[]> fields)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(new byte[stream.Position % 2]);
        long start = stream.Position, end = start + 2 + fields.Count * TiffDirectory.EntryBytes + 4;

        // Values that do not fit in their entry follow the directory.
        List<byte> following = [];
        writer.Write((ushort)fields.Count);
        foreach (var (tag, values) in fields.OrderBy(field => field.Key))
        {
            int size = values.Max() > ushort.MaxValue ? 4 : 2;
            byte[] bytes = [.. values.SelectMany(value => BitConverter.GetBytes(value).Take(size))];
            writer.Write((ushort)tag);
            writer.Write(size == 4 ? TiffDirectory.Long : TiffDirectory.Short);
            writer.Write(values.Length);
            if (bytes.Length <= 4)
            {
                writer.Write([.. bytes, .. new byte[4 - bytes.Length]]);
            }
            else
            {
                writer.Write((uint)(end + following.Count));
                following.AddRange(bytes);
            }
        }

        writer.Write(0);
        writer.Write([.. following]);
        stream.Position = 0;
        writer.Write("II*\0"u8);
        writer.Write((uint)start);
    }
}
