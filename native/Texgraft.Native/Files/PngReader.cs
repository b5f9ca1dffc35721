using System.IO.Compression;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>
/// Decodes PNG. ImageSharp 2.1 never returns from some valid interlaced files, and fails on others whose data is
/// split into small chunks.
/// </summary>
internal sealed class PngReader
{
    private const int Grey = 0, Rgb = 2, Indexed = 3, GreyAlpha = 4, Rgba = 6;
    private const int LargestProfile = 1 << 22;

    private static readonly Pass[] Plain = [new(0, 0, 1, 1)];

    private static readonly Pass[] Interlaced =
    [
        new(0, 0, 8, 8), new(4, 0, 8, 8), new(0, 4, 4, 8), new(2, 0, 4, 4), new(0, 2, 2, 4), new(1, 0, 2, 2),
        new(0, 1, 1, 2),
    ];

    private readonly byte[] header = [], palette = [], transparency = [], profile = [];
    private readonly ArraySegment<byte> compressed;

    public PngReader(byte[] file)
    {
        using var data = new MemoryStream();
        foreach (Chunk chunk in Chunks.OfPng(file))
        {
            data.Write(chunk.IsNamed("IDAT"u8) ? chunk.Contents.AsSpan() : []);
            header = chunk.IsNamed("IHDR"u8) ? [.. chunk.Contents] : header;
            palette = chunk.IsNamed("PLTE"u8) ? [.. chunk.Contents] : palette;
            transparency = chunk.IsNamed("tRNS"u8) ? [.. chunk.Contents] : transparency;
            profile = chunk.IsNamed("iCCP"u8) ? [.. chunk.Contents] : profile;
        }

        Orientation = ExifData.Of(FileFormat.Png, file).Orientation;
        data.TryGetBuffer(out compressed);
        int channels = header is not [_, _, _, _, _, _, _, _, _, _, 0, 0, 0 or 1] ? 0 : (Kind, Bits) switch
        {
            (Grey, 1 or 2 or 4 or 8 or 16) => 1,
            (GreyAlpha, 8 or 16) => 2,
            (Rgb, 8 or 16) or (Indexed, 1 or 2 or 4 or 8) => 3,
            (Rgba, 8 or 16) => 4,
            _ => 0,
        };
        Declared = channels > 0 && (header[0] | header[4]) < 128
            ? new Shape(
                ReadInt32BigEndian(header), ReadInt32BigEndian(header.AsSpan(4)), channels,
                Bits == 16 ? ElementType.UInt16 : ElementType.UInt8)
            : throw new InvalidDataException("Its header is not valid.");
    }

    public Shape Declared { get; }

    public long Orientation { get; }

    /// <summary>The ICC profile. In its chunk it is compressed, after a name, a null and the method's number.</summary>
    public byte[]? Profile
    {
        get
        {
            if (profile.Length == 0)
            {
                return null;
            }

            var packed = new MemoryStream(profile[(Array.IndexOf(profile, (byte)0) + 2)..]);
            using var reader = new BinaryReader(new ZLibStream(packed, CompressionMode.Decompress));
            return reader.ReadBytes(LargestProfile);
        }
    }

    private int Bits => header[8];

    private int Kind => header[9];

    /// <summary>The pixels as RGBA, of the declared element type.</summary>
    public Raster Decode<T>()
        where T : unmanaged, IBinaryInteger<T>
    {
        var image = new Raster(Declared with { Channels = 4 });
        using var stream = new ZLibStream(
            new MemoryStream(compressed.Array!, 0, compressed.Count), CompressionMode.Decompress);
        int pixelBits = Bits * (Kind == Indexed ? 1 : Declared.Channels);
        foreach (Pass pass in (header[12] == 1 ? Interlaced : Plain).Where(pass => pass.X < image.Width))
        {
            int count = (image.Width - pass.X + pass.StepX - 1) / pass.StepX;
            byte[] line = new byte[(count * pixelBits + 7) / 8], above = new byte[line.Length];
            for (int y = pass.Y; y < image.Height; y += pass.StepY, (line, above) = (above, line))
            {
                int filter = stream.ReadByte();
                stream.ReadExactly(line);
                Unfilter(filter, line, above, (pixelBits + 7) / 8);
                Span<T> row = image.Row<T>(y);
                for (int index = 0; index < count; index++)
                {
                    Expand(line, index, row.Slice(4 * (pass.X + index * pass.StepX), 4));
                }
            }
        }

        // Reading past the last line has the checksum verified.
        stream.ReadByte();
        return image;
    }

    private static void Unfilter(int filter, Span<byte> line, ReadOnlySpan<byte> above, int step)
    {
        for (int at = 0; filter != 0 && at < line.Length; at++)
        {
            int left = at < step ? 0 : line[at - step], up = above[at];
            line[at] += (byte)(filter switch
            {
                1 => left,
                2 => up,
                3 => (left + up) / 2,
                4 => Paeth(left, up, at < step ? 0 : above[at - step]),
                _ => throw new InvalidDataException("A line has an unknown filter."),
            });
        }
    }

    private static int Paeth(int left, int up, int corner)
    {
        int toLeft = Math.Abs(up - corner), toUp = Math.Abs(left - corner), toCorner = Math.Abs(left + up - 2 * corner);
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }

    private void Expand<T>(byte[] line, int index, Span<T> rgba)
        where T : IBinaryInteger<T>
    {
        if (Kind == Indexed)
        {
            int entry = Value(line, index);
            for (int channel = 0; channel < 3; channel++)
            {
                rgba[channel] = T.CreateTruncating(palette[3 * entry + channel]);
            }

            rgba[3] = entry < transparency.Length ? T.CreateTruncating(transparency[entry]) : T.AllBitsSet;
            return;
        }

        // Without an alpha channel, one colour may be named as the transparent one.
        int channels = Declared.Channels, scale = Bits < 8 ? 255 / ((1 << Bits) - 1) : 1;
        bool isClear = transparency.Length == 2 * channels;
        for (int channel = 0; channel < 3; channel++)
        {
            int source = channels < 3 ? 0 : channel, value = Value(line, index * channels + source);
            isClear = isClear && value == ReadUInt16BigEndian(transparency.AsSpan(2 * source));
            rgba[channel] = T.CreateTruncating(value * scale);
        }

        rgba[3] = channels % 2 == 0
            ? T.CreateTruncating(Value(line, (index + 1) * channels - 1))
            : isClear ? T.Zero : T.AllBitsSet;
    }

    private int Value(byte[] line, int index) => Bits switch
    {
        16 => ReadUInt16BigEndian(line.AsSpan(2 * index)),
        8 => line[index],
        _ => (line[index * Bits / 8] >> (8 - Bits - index * Bits % 8)) & ((1 << Bits) - 1),
    };

    /// <summary>The first pixel of one pass over the image, and the steps to the others.</summary>
    private readonly record struct Pass(int X, int Y, int StepX, int StepY);
}
