using System.Runtime.Intrinsics;

namespace Texgraft.Native.Files;

/// <summary>
/// Most JPEG files store colour at half the resolution. ImageSharp repeats each value, which leaves blocks in a normal
/// map. Blurring those colours by 1, 2, 1 is the same as interpolating them, which is what libjpeg and Blender do.
/// </summary>
internal static class JpegChroma
{
    /// <param name="rows">Decoded RGBA pixels, changed in place.</param>
    public static void Interpolate(byte[] file, Func<int, Span<uint>> rows, int width, int height)
    {
        var (across, down) = Halved(file);
        if (across + down == 0)
        {
            return;
        }

        Vector128<int>[] above = Row(), here = Row(), below = Row(), mixed = Row();
        Read(rows(0), above);
        Read(rows(0), here);
        for (int y = 0; y < height; y++)
        {
            Read(rows(Math.Min(y + down, height - 1)), below);
            for (int x = 0; x < width; x++)
            {
                mixed[x] = down == 0 ? below[x] << 2 : above[x] + (here[x] << 1) + below[x];
            }

            Span<uint> row = rows(y);
            for (int x = 0; x < width; x++)
            {
                var chroma = mixed[Math.Max(x - across, 0)] + (mixed[x] << 1) + mixed[Math.Min(x + across, width - 1)];
                row[x] = Pack(((chroma >> 4) + Luma(Unpack(row[x])) + Vector128.Create(128)) >> 8);
            }

            (above, here, below) = (here, below, above);
        }

        Vector128<int>[] Row() => new Vector128<int>[width];
    }

    /// <summary>For each direction, 1 if the frame header of a colour file says that it is halved, or else 0.</summary>
    private static (int Across, int Down) Halved(ReadOnlySpan<byte> file)
    {
        for (file = file[2..]; file.Length > 17; file = file[Math.Min(file.Length, SegmentLength(file))..])
        {
            if (file is [0xFF, 0xC0 or 0xC1 or 0xC2, _, _, _, _, _, _, _, var components, _, var luma, ..])
            {
                bool isUsual = components == 3 && file[14] == 0x11 && file[17] == 0x11;
                return isUsual ? (luma >> 4 == 2 ? 1 : 0, (luma & 15) == 2 ? 1 : 0) : default;
            }
        }

        return default;
    }

    /// <summary>Padding between segments is passed a byte at a time.</summary>
    private static int SegmentLength(ReadOnlySpan<byte> rest) =>
        rest is [0xFF, not 0xFF, var high, var low, ..] ? 2 + (high << 8) + low : 1;

    /// <summary>Each pixel less its brightness, in 256ths of a level.</summary>
    private static void Read(Span<uint> row, Vector128<int>[] chroma)
    {
        for (int x = 0; x < chroma.Length; x++)
        {
            Vector128<int> colour = Unpack(row[x]);
            chroma[x] = (colour << 8) - Luma(colour);
        }
    }

    /// <summary>JPEG's weights of red, green and blue, in 256ths.</summary>
    private static Vector128<int> Luma(Vector128<int> colour) =>
        Vector128.Create(77 * colour[0] + 150 * colour[1] + 29 * colour[2]);

    private static Vector128<int> Unpack(uint pixel) =>
        Vector128.WidenLower(Vector128.WidenLower(Vector128.CreateScalar(pixel).AsByte())).AsInt32();

    private static uint Pack(Vector128<int> colour)
    {
        var levels = Vector128.Clamp(colour, Vector128<int>.Zero, Vector128.Create(255)).AsUInt32();
        return levels[0] | (levels[1] << 8) | (levels[2] << 16) | 0xFF000000;
    }
}
