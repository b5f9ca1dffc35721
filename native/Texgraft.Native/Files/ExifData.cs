using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>The few notes of a camera that matter here. What is missing or damaged reads as not noted.</summary>
internal sealed class ExifData(byte[] data)
{
    private const int OrientationTag = 274, CameraDirectoryTag = 34665, InteroperabilityDirectoryTag = 40965;
    private const int InteroperabilityIndexTag = 1;

    public long Orientation => Find(Read(4, 4), OrientationTag) is long at ? Read(at, 2) : 1;

    /// <summary>Cameras embed no profile for Adobe RGB, but call the photo a "DCF option file".</summary>
    public bool NamesAdobeRgb =>
        Find(Read(4, 4), CameraDirectoryTag) is long camera
        && Find(Read(camera, 4), InteroperabilityDirectoryTag) is long interoperability
        && Find(Read(interoperability, 4), InteroperabilityIndexTag) is long index
        && Bytes(index, 3).SequenceEqual("R03"u8);

    /// <summary>Where a directory holds the value of a tag.</summary>
    private long? Find(long directory, int tag)
    {
        for (long index = 0; index < Read(directory, 2); index++)
        {
            long entry = directory + 2 + index * TiffWriter.EntryBytes;
            if (Read(entry, 2) == tag)
            {
                return entry + 8;
            }
        }

        return null;
    }

    private long Read(long at, int size) => (Bytes(at, size).Length, data is [(byte)'M', ..]) switch
    {
        (2, true) => ReadUInt16BigEndian(Bytes(at, size)),
        (2, false) => ReadUInt16LittleEndian(Bytes(at, size)),
        (4, true) => ReadUInt32BigEndian(Bytes(at, size)),
        (4, false) => ReadUInt32LittleEndian(Bytes(at, size)),
        _ => 0,
    };

    private ReadOnlySpan<byte> Bytes(long at, int size) => at + size <= data.Length ? data.AsSpan((int)at, size) : [];
}
