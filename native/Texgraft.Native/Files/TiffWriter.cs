namespace Texgraft.Native.Files;

/// <summary>Uncompressed TIFF, which holds any image exactly. ImageSharp writes neither 16 bits nor floats.</summary>
internal static class TiffWriter
{
    public static void Write(Stream stream, Raster pixels)
    {
        const int Header = 8;
        uint[] ForEachChannel(int value) => [.. Enumerable.Repeat((uint)value, pixels.Channels)];
        uint bytes = pixels.Shape.Bytes < uint.MaxValue - 1024
            ? (uint)pixels.Shape.Bytes
            : throw new IOException("A TIFF file holds at most 4 GB. Use fewer channels or a smaller size.");
        SortedDictionary<TiffTag, uint[]> fields = new()
        {
            [TiffTag.Width] = [(uint)pixels.Width],
            [TiffTag.Height] = [(uint)pixels.Height],
            [TiffTag.BitsPerSample] = ForEachChannel(8 * pixels.Shape.ElementBytes),
            [TiffTag.Compression] = [1],
            [TiffTag.Photometric] = [(uint)(pixels.Channels < 3 ? TiffDirectory.Grey : TiffDirectory.Rgb)],
            [TiffTag.StripOffsets] = [Header],
            [TiffTag.SamplesPerPixel] = [(uint)pixels.Channels],
            [TiffTag.RowsPerStrip] = [(uint)pixels.Height],
            [TiffTag.StripByteCounts] = [bytes],
            [TiffTag.SampleFormat] = ForEachChannel(pixels.Type == ElementType.Float32 ? TiffDirectory.Floats : 1),
        };
        if (pixels.Channels % 2 == 0)
        {
            // Alpha that the colours have not been multiplied by.
            fields[TiffTag.ExtraSamples] = [2];
        }

        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        uint directory = Header + bytes + bytes % 2;
        writer.Write("II*\0"u8);
        writer.Write(directory);
        for (int y = 0; y < pixels.Height; y++)
        {
            writer.Write(pixels.Row<byte>(y));
        }

        writer.Write(new byte[bytes % 2]);
        WriteDirectory(writer, directory, fields);
    }

    private static void WriteDirectory(BinaryWriter writer, uint start, SortedDictionary<TiffTag, uint[]> fields)
    {
        // Values that do not fit in their entry follow the directory.
        List<uint> following = [];
        long end = start + 2 + fields.Count * TiffDirectory.EntryBytes + 4;
        writer.Write((ushort)fields.Count);
        foreach (var (tag, values) in fields)
        {
            writer.Write((ushort)tag);
            writer.Write(values[0] > ushort.MaxValue ? TiffDirectory.Long : TiffDirectory.Short);
            writer.Write(values.Length);
            writer.Write(values switch
            {
                [uint only] => only,
                [uint first, uint second] => first | (second << 16),
                _ => (uint)(end + 2 * following.Count),
            });
            following.AddRange(values.Length > 2 ? values : []);
        }

        writer.Write(0);
        following.ForEach(value => writer.Write((ushort)value));
    }
}
