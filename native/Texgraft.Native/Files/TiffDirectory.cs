using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

internal enum TiffTag : ushort
{
    Width = 256,
    Height = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    PlanarConfiguration = 284,
    Predictor = 317,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
}

/// <summary>The whole-number fields of a TIFF file's first image; EXIF data has the same form.</summary>
internal sealed class TiffDirectory(byte[] file)
{
    public const int EntryBytes = 12;
    public const ushort Short = 3, Long = 4;
    public const int Grey = 1, Rgb = 2;
    public const int Floats = 3;

    public bool IsBigEndian => file[0] == 'M';

    public bool IsTiled => First(TiffTag.TileWidth, 0) > 0;

    /// <summary>Where each strip or tile starts.</summary>
    public long[] BlockOffsets => [.. Values(IsTiled ? TiffTag.TileOffsets : TiffTag.StripOffsets)];

    public long[] BlockBytes => [.. Values(IsTiled ? TiffTag.TileByteCounts : TiffTag.StripByteCounts)];

    /// <summary>Where the last block of pixels ends.</summary>
    public long End => BlockOffsets.Zip(BlockBytes, (at, bytes) => at + bytes).DefaultIfEmpty().Max();

    public long First(TiffTag tag, long fallback) => Values(tag) is [long first, ..] ? first : fallback;

    private List<long> Values(TiffTag tag)
    {
        List<long> values = [];
        long directory = Read(4, 4), end = directory + 2 + Read(directory, 2) * EntryBytes;
        for (long entry = directory + 2; entry < end; entry += EntryBytes)
        {
            if (Read(entry, 2) == (long)tag && values.Count == 0)
            {
                int size = Read(entry + 2, 2) == Short ? 2 : 4;
                long count = Read(entry + 4, 4), start = count * size <= 4 ? entry + 8 : Read(entry + 8, 4);
                for (long index = 0; index < count; index++)
                {
                    values.Add(Read(start + index * size, size));
                }
            }
        }

        return values;
    }

    private long Read(long at, int size)
    {
        ReadOnlySpan<byte> bytes = file.AsSpan(checked((int)at));
        return !IsBigEndian
            ? size == 2 ? ReadUInt16LittleEndian(bytes) : ReadUInt32LittleEndian(bytes)
            : size == 2 ? ReadUInt16BigEndian(bytes) : ReadUInt32BigEndian(bytes);
    }
}
