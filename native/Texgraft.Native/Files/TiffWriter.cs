using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Texgraft.Native.Files;

/// <summary>Uncompressed TIFF, which holds any image exactly. It is little more than its header.</summary>
internal static class TiffWriter
{
    public const int EntryBytes = 12;

    private const int HeaderBytes = 8;

    public static void Write(Stream stream, Raster pixels)
    {
        if (pixels.Shape.Bytes > uint.MaxValue - 1024)
        {
            throw new IOException("A TIFF file holds at most 4 GB. Use fewer channels or a smaller size.");
        }

        SampleFormat format = pixels.Type == ElementType.Float32 ? SampleFormat.IEEEFP : SampleFormat.UINT;
        long[] ForEachChannel(long value) => [.. Enumerable.Repeat(value, pixels.Channels)];
        Dictionary<TiffTag, long[]> fields = new()
        {
            [TiffTag.IMAGEWIDTH] = [pixels.Width],
            [TiffTag.IMAGELENGTH] = [pixels.Height],
            [TiffTag.BITSPERSAMPLE] = ForEachChannel(8 * pixels.Shape.ElementBytes),
            [TiffTag.COMPRESSION] = [1],
            [TiffTag.PHOTOMETRIC] = [(long)(pixels.Channels < 3 ? Photometric.MINISBLACK : Photometric.RGB)],
            [TiffTag.STRIPOFFSETS] = [HeaderBytes],
            [TiffTag.SAMPLESPERPIXEL] = [pixels.Channels],
            [TiffTag.ROWSPERSTRIP] = [pixels.Height],
            [TiffTag.STRIPBYTECOUNTS] = [pixels.Shape.Bytes],
            [TiffTag.SAMPLEFORMAT] = ForEachChannel((long)format),
        };
        if (pixels.Channels % 2 == 0)
        {
            fields[TiffTag.EXTRASAMPLES] = [(long)ExtraSample.UNASSALPHA];
        }

        stream.Write(new byte[HeaderBytes]);
        for (int y = 0; y < pixels.Height; y++)
        {
            stream.Write(pixels.Row<byte>(y));
        }

        Finish(stream, fields);
    }

    /// <summary>Appends a directory, and overwrites the stream's first bytes with a header that leads to it.</summary>
    private static void Finish(Stream stream, Dictionary<TiffTag, long[]> fields)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(new byte[stream.Position % 2]);
        long start = stream.Position, end = start + 2 + fields.Count * EntryBytes + 4;

        // Values that do not fit in their entry follow the directory.
        List<byte> following = [];
        writer.Write((ushort)fields.Count);
        foreach (var (tag, values) in fields.OrderBy(field => field.Key))
        {
            int size = values.Max() > ushort.MaxValue ? 4 : 2;
            byte[] bytes = [.. values.SelectMany(value => BitConverter.GetBytes(value).Take(size))];
            writer.Write((ushort)tag);
            writer.Write((ushort)(size == 4 ? TiffType.LONG : TiffType.SHORT));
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
