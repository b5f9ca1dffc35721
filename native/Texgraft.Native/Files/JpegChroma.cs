namespace Texgraft.Native.Files;

/// <summary>
/// Most JPEG files store colour at half the resolution. ImageSharp repeats each value, which leaves blocks in a normal
/// map. Blurring those colours by 1, 2, 1 is the same as interpolating them, which is what libjpeg and Blender do.
/// </summary>
internal static class JpegChroma
{
    /// <param name="rows">Decoded RGBA pixels, changed in place.</param>
    public static void Interpolate(byte[] file, Func<int, Span<int>> rows, int width, int height)
    {
        var (across, down) = Halved(file);
        if (across + down == 0)
        {
            return;
        }

        // Rows hold whole vectors. Those of chroma have a plane for each channel, and a spare place at both ends.
        int lanes = Vector<int>.Count, padded = (width + lanes - 1) / lanes * lanes, plane = padded + 2;
        int[] pixels = new int[padded], above = Row(), here = Row(), below = Row(), mixed = Row();
        Read(rows(0), pixels, above);
        Read(rows(0), pixels, here);
        for (int y = 0; y < height; y++)
        {
            Read(rows(Math.Min(y + down, height - 1)), pixels, below);
            for (int at = 0; at < 3 * plane; at += lanes)
            {
                Vector<int> last = new(below, at);
                (down == 0 ? last << 2 : new Vector<int>(above, at) + (new Vector<int>(here, at) << 1) + last)
                    .CopyTo(mixed, at);
            }

            rows(y).CopyTo(pixels);
            Write(mixed, across, pixels);
            pixels.AsSpan(0, width).CopyTo(rows(y));
            (above, here, below) = (here, below, above);
        }

        int[] Row() => new int[3 * plane + lanes];
    }

    /// <summary>For each direction, 1 if the frame header of a colour file says that it is halved, or else 0.</summary>
    private static (int Across, int Down) Halved(byte[] file)
    {
        const byte Baseline = 0xC0, Progressive = 0xC2, Once = 0x11;
        Chunk frame = Chunks.OfJpeg(file).FirstOrDefault(segment => segment.Name[0] is >= Baseline and <= Progressive);

        // The depth, the size and the number of components; then for each its name, its sampling and its table.
        return frame.Contents.AsSpan() is [_, _, _, _, _, 3, _, var luma, _, _, Once, _, _, Once, ..]
            ? (luma >> 4 == 2 ? 1 : 0, (luma & 15) == 2 ? 1 : 0)
            : default;
    }

    /// <summary>Each pixel less its brightness, in 256ths of a level. The ends of the row are repeated.</summary>
    private static void Read(Span<int> row, int[] pixels, int[] chroma)
    {
        row.CopyTo(pixels);
        int plane = pixels.Length + 2;
        for (int x = 0; x < pixels.Length; x += Vector<int>.Count)
        {
            Vector<int> colours = new(pixels, x), luma = Luma(colours);
            for (int channel = 0; channel < 3; channel++)
            {
                ((Channel(colours, channel) << 8) - luma).CopyTo(chroma, channel * plane + 1 + x);
            }
        }

        for (int start = 0; start < 3 * plane; start += plane)
        {
            (chroma[start], chroma[start + row.Length + 1]) = (chroma[start + 1], chroma[start + row.Length]);
        }
    }

    /// <summary>Blurs a row of chroma along itself, and gives it to the pixels, which keep their brightness.</summary>
    private static void Write(int[] chroma, int across, int[] pixels)
    {
        for (int x = 0; x < pixels.Length; x += Vector<int>.Count)
        {
            Vector<int> luma = Luma(new(pixels, x)) + new Vector<int>(128), colours = new(255 << 24);
            for (int channel = 0, at = 1 + x; channel < 3; channel++, at += pixels.Length + 2)
            {
                Vector<int> left = new(chroma, at - across), middle = new(chroma, at), right = new(chroma, at + across);
                Vector<int> levels = (((left + (middle << 1) + right) >> 4) + luma) >> 8;
                colours |= Vector.Clamp(levels, Vector<int>.Zero, new(255)) << (8 * channel);
            }

            colours.CopyTo(pixels, x);
        }
    }

    /// <summary>JPEG's weights of red, green and blue, in 256ths.</summary>
    private static Vector<int> Luma(Vector<int> colours) =>
        77 * Channel(colours, 0) + 150 * Channel(colours, 1) + 29 * Channel(colours, 2);

    private static Vector<int> Channel(Vector<int> colours, int channel) =>
        (colours >> (8 * channel)) & new Vector<int>(255);
}
