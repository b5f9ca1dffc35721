using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Tga;
using SixLabors.ImageSharp.Formats.Tiff;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>Decodes image files for callers outside Blender, with the depth and channels that each file has.</summary>
internal static class ImageReader
{
    /// <summary>The pixels, in memory that the caller frees with <see cref="NativeMemory.Free"/>.</summary>
    public static Raster Read(string path)
    {
        byte[] file = ReadBytes(path);
        FileFormat format = FileFormats.OfContents(path, file);
        if (!Completeness.IsWhole(format, file))
        {
            throw new RefusalException($"'{path}' is cut short or damaged. Copy or export it again.");
        }

        try
        {
            return format == FileFormat.Png ? ReadPng(path, new PngReader(file)) : ReadOther(path, format, file);
        }
        catch (Exception exception) when (exception is not (RefusalException or OutOfMemoryException))
        {
            throw new RefusalException(
                $"'{path}' is damaged, or a kind of {format.ToString().ToUpperInvariant()} that the library cannot "
                + $"decode ({exception.Message.TrimEnd('.')}). Export it again, as PNG if you can.");
        }
    }

    private static byte[] ReadBytes(string path)
    {
        try
        {
            // A device or a pipe has no length, and reading it might never end.
            return FileFormats.Behind(path) is { Exists: true, Length: 0 } ? [] : File.ReadAllBytes(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "It is a folder." : exception.Message;
            throw new RefusalException($"'{path}' cannot be read. {cause}");
        }
    }

    private static Raster ReadPng(string path, PngReader png)
    {
        Limits.CheckImage(path, png.Declared);
        return png.Declared.Type == ElementType.UInt8
            ? Pack(png.Decode<byte>().Row<byte>, png.Declared, byte.MaxValue, png.Orientation)
            : Pack(png.Decode<ushort>().Row<ushort>, png.Declared, ushort.MaxValue, png.Orientation);
    }

    private static Raster ReadOther(string path, FileFormat format, byte[] file)
    {
        // ImageSharp makes this type of array by reflection, so the compiler must be shown that it is needed.
        GC.KeepAlive(new ExifDataType[1]);
        Shape declared = Identify(format, file);
        Limits.CheckImage(path, declared);
        return declared.Type switch
        {
            ElementType.UInt8 => Decode<Rgba32, byte>(format, file, declared, byte.MaxValue),
            ElementType.UInt16 => Decode<Rgba64, ushort>(format, file, declared, ushort.MaxValue),
            _ => Decode<RgbaVector, float>(format, file, declared, 1),
        };
    }

    private static IImageDecoder Decoder(FileFormat format) => format switch
    {
        FileFormat.Jpeg => new JpegDecoder(),
        FileFormat.Tiff => new TiffDecoder(),
        FileFormat.Tga => new TgaDecoder(),
        FileFormat.Bmp => new BmpDecoder(),
        _ => new WebpDecoder(),
    };

    /// <summary>What the header says. A palette may add colour or alpha to it.</summary>
    private static Shape Identify(FileFormat format, byte[] file)
    {
        IImageInfo info = ((IImageInfoDetector)Decoder(format))
            .Identify(FileFormats.Plain, new MemoryStream(file), CancellationToken.None);
        int bits = info.PixelType?.BitsPerPixel ?? 24;
        var (channels, type) = format switch
        {
            FileFormat.Tiff => Describe(new TiffDirectory(file)),
            FileFormat.Jpeg or FileFormat.Tga when bits == 8 => (1, ElementType.UInt8),
            FileFormat.Bmp or FileFormat.Tga when bits == 32 => (4, ElementType.UInt8),
            _ => (3, ElementType.UInt8),
        };
        return new Shape(info.Width, info.Height, channels, type);
    }

    private static (int, ElementType) Describe(TiffDirectory tiff) => (
        (tiff.First(TiffTag.Photometric, 0) <= TiffDirectory.Grey ? 1 : 3)
            + (tiff.First(TiffTag.ExtraSamples, 0) > 0 ? 1 : 0),
        tiff.First(TiffTag.SampleFormat, 0) == TiffDirectory.Floats ? ElementType.Float32
            : tiff.First(TiffTag.BitsPerSample, 0) > 8 ? ElementType.UInt16 : ElementType.UInt8);

    private static Raster Decode<TPixel, T>(FileFormat format, byte[] file, Shape declared, T opaque)
        where TPixel : unmanaged, IPixel<TPixel>
        where T : unmanaged, IEquatable<T>
    {
        using Image<TPixel> image =
            Decoder(format).Decode<TPixel>(FileFormats.Plain, new MemoryStream(file), CancellationToken.None);
        Span<T> Row(int y) => MemoryMarshal.Cast<TPixel, T>(image.Frames.RootFrame.PixelBuffer.DangerousGetRowSpan(y));
        long orientation = format == FileFormat.Tiff
            ? new TiffDirectory(file).First(TiffTag.Orientation, 1)
            : image.Metadata.ExifProfile?.GetValue(ExifTag.Orientation)?.Value ?? 1;
        return Pack(Row, declared with { Width = image.Width, Height = image.Height }, opaque, orientation);
    }

    /// <summary>Keeps those channels of RGBA rows that the file declares or its pixels use.</summary>
    private static Raster Pack<T>(Func<int, Span<T>> rows, Shape declared, T opaque, long orientation)
        where T : unmanaged, IEquatable<T>
    {
        bool colour = declared.Channels >= 3, alpha = declared.Channels % 2 == 0;
        for (int y = 0; y < declared.Height && !(colour && alpha); y++)
        {
            for (Span<T> pixel = rows(y); !pixel.IsEmpty; pixel = pixel[4..])
            {
                colour |= !pixel[0].Equals(pixel[1]) || !pixel[0].Equals(pixel[2]);
                alpha |= !pixel[3].Equals(opaque);
            }
        }

        int[] kept = [.. colour ? (int[])[0, 1, 2] : [0], .. alpha ? (int[])[3] : []];
        return Upright(rows, declared with { Channels = kept.Length }, kept, orientation);
    }

    /// <summary>Copies the kept channels of RGBA rows, undoing one of the eight orientations of EXIF.</summary>
    private static unsafe Raster Upright<T>(Func<int, Span<T>> rows, Shape stored, int[] kept, long orientation)
        where T : unmanaged
    {
        bool transposed = orientation is >= 5 and <= 8;
        bool mirrorX = orientation is 2 or 3 or 7 or 8, mirrorY = orientation is 3 or 4 or 6 or 7;
        Shape shape = transposed ? stored with { Width = stored.Height, Height = stored.Width } : stored;
        var data = (T*)NativeMemory.Alloc((nuint)shape.Bytes);
        for (int y = 0; y < stored.Height; y++)
        {
            Span<T> row = rows(mirrorY ? stored.Height - 1 - y : y);
            for (int x = 0; x < stored.Width; x++)
            {
                T* pixel = data + (transposed ? (long)x * shape.Width + y : (long)y * shape.Width + x) * kept.Length;
                foreach (int channel in kept)
                {
                    *pixel++ = row[4 * (mirrorX ? stored.Width - 1 - x : x) + channel];
                }
            }
        }

        return new Raster(shape, (nint)data, shape.RowBytes);
    }
}
