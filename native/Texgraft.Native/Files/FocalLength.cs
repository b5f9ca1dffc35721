using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>The lens that a photo was taken with, from its EXIF data. No pixel is decoded.</summary>
internal static class FocalLength
{
    /// <summary>In millimetres: the diagonal of 35 mm film, and those of the smallest and largest sensors.</summary>
    private const double Film = 43.27, SmallestSensor = 2, LargestSensor = 100;

    /// <summary>Its equivalent on 35 mm film, or 0 if the file does not tell.</summary>
    public static double Read(string path)
    {
        byte[] file = FileFormats.ReadBytes(path);
        FileFormat format = FileFormats.OfContents(path, file);
        try
        {
            ReadOnlySpan<byte> data = ExifIn(format, file);
            data = data.StartsWith("Exif\0\0"u8) ? data[6..] : data;
            return Equivalent(new ExifProfile(data.ToArray())) is >= 1 and <= 5000 and var length ? length : 0;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // Damaged notes on a photo are no reason to refuse it.
            return 0;
        }
    }

    /// <summary>A camera that does not state the equivalent may state how densely its pixels lie.</summary>
    private static double Equivalent(ExifProfile exif)
    {
        if (exif.GetValue(ExifTag.FocalLengthIn35mmFilm)?.Value is > 0 and ushort stated)
        {
            return stated;
        }

        double unit = exif.GetValue(ExifTag.FocalPlaneResolutionUnit)?.Value switch { 3 => 10, 4 => 1, _ => 25.4 };
        double pixels = double.Hypot(Count(ExifTag.PixelXDimension), Count(ExifTag.PixelYDimension));
        double sensor = pixels * unit / Ratio(ExifTag.FocalPlaneXResolution);
        return sensor is >= SmallestSensor and <= LargestSensor ? Ratio(ExifTag.FocalLength) * Film / sensor : 0;

        double Count(ExifTag<Number> tag) => (uint)(exif.GetValue(tag)?.Value ?? 0);

        double Ratio(ExifTag<Rational> tag) => exif.GetValue(tag)?.Value.ToDouble() ?? 0;
    }

    private static ReadOnlySpan<byte> ExifIn(FileFormat format, ReadOnlySpan<byte> file)
    {
        const byte StartOfScan = 0xDA, FirstApplication = 0xE1;
        switch (format)
        {
            case FileFormat.Jpeg:
                for (file = file[2..]; file[1] != StartOfScan; file = file[(2 + ReadUInt16BigEndian(file[2..]))..])
                {
                    if (file[1] == FirstApplication && file[4..].StartsWith("Exif"u8))
                    {
                        return file[4..(2 + ReadUInt16BigEndian(file[2..]))];
                    }
                }

                return [];
            case FileFormat.Png:
                return Chunk(file[8..], "eXIf"u8, isPng: true);
            case FileFormat.WebP:
                return Chunk(file[12..], "EXIF"u8, isPng: false);
            default:
                return format == FileFormat.Tiff ? file : [];
        }
    }

    /// <summary>PNG puts the length first and adds a checksum. RIFF puts the name first, and pads to even.</summary>
    private static ReadOnlySpan<byte> Chunk(ReadOnlySpan<byte> chunks, ReadOnlySpan<byte> name, bool isPng)
    {
        while (chunks.Length >= 8)
        {
            int length = isPng ? ReadInt32BigEndian(chunks) : ReadInt32LittleEndian(chunks[4..]);
            ReadOnlySpan<byte> contents = chunks.Slice(8, length);
            if (chunks[(isPng ? 4 : 0)..].StartsWith(name))
            {
                return contents;
            }

            chunks = chunks[(8 + length + (isPng ? 4 : length % 2))..];
        }

        return [];
    }
}
