using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>Tags of the camera's directory, by the names and numbers of the EXIF standard.</summary>
internal enum CameraTag
{
    FocalLength = 37386,
    PixelXDimension = 40962,
    PixelYDimension = 40963,
    InteroperabilityDirectory = 40965,
    FocalPlaneXResolution = 41486,
    FocalPlaneResolutionUnit = 41488,
    FocalLengthIn35mmFilm = 41989,
}

/// <summary>The few notes of a camera that matter here. What is missing or damaged reads as not noted.</summary>
internal sealed class ExifData(ReadOnlyMemory<byte> data)
{
    private const int OrientationTag = 274, CameraDirectoryTag = 34665, InteroperabilityIndexTag = 1;
    private const int Short = 3, Long = 4, Rational = 5;

    public long Orientation => Find(Read(4, 4), OrientationTag) is long at ? Read(at, 2) : 1;

    /// <summary>Cameras embed no profile for Adobe RGB, but call the photo a "DCF option file".</summary>
    public bool NamesAdobeRgb =>
        Find(CameraTag.InteroperabilityDirectory) is long interoperability
        && Find(Read(interoperability, 4), InteroperabilityIndexTag) is long index
        && Bytes(index, 3).SequenceEqual("R03"u8);

    /// <summary>What comes before the notes in JPEG, and by mistake in some other files.</summary>
    private static ReadOnlySpan<byte> Preamble => "Exif\0\0"u8;

    public static ExifData Of(FileFormat format, byte[] file)
    {
        const byte FirstApplication = 0xE1;
        try
        {
            ReadOnlyMemory<byte> notes = format switch
            {
                FileFormat.Jpeg => Chunks.OfJpeg(file).FirstOrDefault(segment =>
                    segment.IsNamed([FirstApplication]) && segment.Contents.AsSpan().StartsWith(Preamble)).Contents,
                FileFormat.Png => Chunks.OfPng(file).FirstOrDefault(chunk => chunk.IsNamed("eXIf"u8)).Contents,
                FileFormat.WebP => Chunks.OfWebP(file).FirstOrDefault(chunk => chunk.IsNamed("EXIF"u8)).Contents,
                FileFormat.Tiff => file,
                _ => default(ArraySegment<byte>),
            };
            return new ExifData(notes.Span.StartsWith(Preamble) ? notes[Preamble.Length..] : notes);
        }
        catch (Exception exception) when (exception is ArgumentException or IndexOutOfRangeException)
        {
            return new ExifData(default);
        }
    }

    /// <summary>A whole number or a fraction, or 0 if it is not noted. Its type stands six bytes before it.</summary>
    public double Number(CameraTag tag) => Find(tag) is not long at ? 0 : Read(at - 6, 2) switch
    {
        Short => Read(at, 2),
        Long => Read(at, 4),
        Rational when Read(Read(at, 4) + 4, 4) is > 0 and var divisor => (double)Read(Read(at, 4), 4) / divisor,
        _ => 0,
    };

    private long? Find(CameraTag tag) =>
        Find(Read(4, 4), CameraDirectoryTag) is long camera ? Find(Read(camera, 4), (int)tag) : null;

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

    private long Read(long at, int size) => (Bytes(at, size).Length, data.Span is [(byte)'M', ..]) switch
    {
        (2, true) => ReadUInt16BigEndian(Bytes(at, size)),
        (2, false) => ReadUInt16LittleEndian(Bytes(at, size)),
        (4, true) => ReadUInt32BigEndian(Bytes(at, size)),
        (4, false) => ReadUInt32LittleEndian(Bytes(at, size)),
        _ => 0,
    };

    private ReadOnlySpan<byte> Bytes(long at, int size) =>
        at + size <= data.Length ? data.Span.Slice((int)at, size) : [];
}
