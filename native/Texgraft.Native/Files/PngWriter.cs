using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>Encodes PNG at the speed that a set of 4K maps asks for. Floats become 16 bits.</summary>
internal static class PngWriter
{
    /// <summary>A strip stays in a core's cache while it is filtered, counted and coded.</summary>
    private const int StripBytes = 1 << 18;

    /// <summary>Differences from the pixel to the left, which Blender and others also undo quickly.</summary>
    private const byte SubFilter = 1;

    private static readonly uint[] CrcTables = MakeCrcTables();

    /// <summary>For one to four channels.</summary>
    private static ReadOnlySpan<byte> ColourTypes => [0, 4, 2, 6];

    public static void Write(Stream stream, Raster pixels)
    {
        int depth = pixels.Type == ElementType.UInt8 ? 1 : 2, step = depth * pixels.Channels;
        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, (byte)(8 * depth), ColourTypes[pixels.Channels - 1], 0, 0, 0];
        WriteInt32BigEndian(header, pixels.Width);
        WriteInt32BigEndian(header.AsSpan(4), pixels.Height);
        stream.Write([0x89, .. "PNG\r\n\x1a\n"u8]);
        WriteChunk(stream, "IHDR"u8, header);

        int line = 1 + step * pixels.Width, rows = Math.Clamp(StripBytes / line, 1, pixels.Height);
        var (strip, deep, deflater) = (new byte[rows * line], new ushort[line / 2], new Deflater(rows * line));
        for (int top = 0; top < pixels.Height; top += rows)
        {
            int count = Math.Min(rows, pixels.Height - top);
            for (int y = 0; y < count; y++)
            {
                ReadOnlySpan<byte> row = depth == 1 ? pixels.Row<byte>(top + y) : BigEndian(pixels, top + y, deep);
                Filter(row, step, strip.AsSpan(y * line, line));
            }

            WriteChunk(stream, "IDAT"u8, deflater.Pack(strip.AsSpan(0, count * line), top + count == pixels.Height));
        }

        WriteChunk(stream, "IEND"u8, []);
    }

    private static ReadOnlySpan<byte> BigEndian(Raster pixels, int y, ushort[] deep)
    {
        if (pixels.Type == ElementType.UInt16)
        {
            ReverseEndianness(pixels.Row<ushort>(y), deep);
        }
        else
        {
            Span<float> row = pixels.Row<float>(y);
            for (int index = 0; index < row.Length; index++)
            {
                deep[index] = ReverseEndianness(ushort.CreateSaturating(row[index] * (double)ushort.MaxValue + 0.5));
            }
        }

        return MemoryMarshal.AsBytes(deep.AsSpan());
    }

    private static void Filter(ReadOnlySpan<byte> row, int step, Span<byte> line)
    {
        line[0] = SubFilter;
        row[..step].CopyTo(line[1..]);
        int at = step;
        for (; at + Vector<byte>.Count <= row.Length; at += Vector<byte>.Count)
        {
            (new Vector<byte>(row[at..]) - new Vector<byte>(row[(at - step)..])).CopyTo(line[(1 + at)..]);
        }

        for (; at < row.Length; at++)
        {
            line[1 + at] = (byte)(row[at] - row[at - step]);
        }
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> name, ReadOnlySpan<byte> contents)
    {
        Span<byte> number = stackalloc byte[4];
        WriteInt32BigEndian(number, contents.Length);
        stream.Write(number);
        stream.Write(name);
        stream.Write(contents);
        WriteUInt32BigEndian(number, ~Crc(contents, Crc(name, uint.MaxValue)));
        stream.Write(number);
    }

    /// <summary>Eight bytes at a time, after Kounavis and Berry's "slicing by 8".</summary>
    private static unsafe uint Crc(ReadOnlySpan<byte> bytes, uint crc)
    {
        fixed (uint* table = CrcTables)
        {
            for (; bytes.Length >= 8; bytes = bytes[8..])
            {
                ulong word = ReadUInt64LittleEndian(bytes) ^ crc;
                crc = table[0x700 + (byte)word] ^ table[0x600 + (byte)(word >> 8)]
                    ^ table[0x500 + (byte)(word >> 16)] ^ table[0x400 + (byte)(word >> 24)]
                    ^ table[0x300 + (byte)(word >> 32)] ^ table[0x200 + (byte)(word >> 40)]
                    ^ table[0x100 + (byte)(word >> 48)] ^ table[word >> 56];
            }

            foreach (byte value in bytes)
            {
                crc = (crc >> 8) ^ table[(byte)(crc ^ value)];
            }
        }

        return crc;
    }

    /// <summary>Table n holds the remainder of each byte with n zero bytes after it.</summary>
    private static uint[] MakeCrcTables()
    {
        const uint polynomial = 0xEDB88320;
        var tables = new uint[8 * 256];
        for (int index = 0; index < tables.Length; index++)
        {
            uint remainder = index < 256 ? (uint)index : tables[index - 256];
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = (remainder >> 1) ^ ((remainder & 1) * polynomial);
            }

            tables[index] = remainder;
        }

        return tables;
    }
}
