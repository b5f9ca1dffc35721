using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>
/// Whether a file holds all that it announces. The decoders fill a missing part with black or grey and say nothing,
/// and that part would be grown into the texture.
/// </summary>
internal static class Completeness
{
    public static bool IsWhole(FileFormat format, byte[] file)
    {
        try
        {
            return file.Length >= format switch
            {
                FileFormat.Png => Chunks.OfPng(file).Last().End + 4L,
                FileFormat.Jpeg => Chunks.OfJpeg(file).Last().End,
                FileFormat.Tiff => 0, // Its decoder notices by itself.
                FileFormat.Tga => TgaEnd(file),
                FileFormat.Bmp => BmpEnd(file),
                _ => 8L + ReadUInt32LittleEndian(file.AsSpan(4)),
            };
        }
        catch (Exception exception)
            when (exception is ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            return false;
        }
    }

    private static long TgaEnd(ReadOnlySpan<byte> file)
    {
        long at = 18 + file[0] + file[1] * ReadUInt16LittleEndian(file[5..]) * ((file[7] + 7) / 8);
        long pixels = (long)ReadUInt16LittleEndian(file[12..]) * ReadUInt16LittleEndian(file[14..]);
        int pixelBytes = (file[16] + 7) / 8;
        for (bool inPackets = file[2] >= 9; inPackets && pixels > 0;)
        {
            int packet = file[checked((int)at)], count = (packet & 127) + 1;
            at += 1 + (packet > 127 ? 1 : count) * pixelBytes;
            pixels = Math.Max(0, pixels - count);
        }

        return at + pixels * pixelBytes;
    }

    private static long BmpEnd(ReadOnlySpan<byte> file)
    {
        long start = ReadUInt32LittleEndian(file[10..]);
        bool isOldest = ReadUInt32LittleEndian(file[14..]) == 12;
        if (!isOldest && ReadUInt32LittleEndian(file[30..]) is 1 or 2)
        {
            // Run-length coded, so the header states the size.
            return start + ReadUInt32LittleEndian(file[34..]);
        }

        long width = isOldest ? ReadUInt16LittleEndian(file[18..]) : ReadInt32LittleEndian(file[18..]);
        long height = isOldest ? ReadUInt16LittleEndian(file[20..]) : ReadInt32LittleEndian(file[22..]);
        int bits = ReadUInt16LittleEndian(file[(isOldest ? 24 : 28)..]);
        return checked(start + (width * bits + 31) / 32 * 4 * Math.Abs(height));
    }
}
