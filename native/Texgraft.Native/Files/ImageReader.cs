using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Tga;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>Decodes image files, with the depth and channels that each file has.</summary>
internal static class ImageReader
{
    /// <summary>The pixels, in memory that the caller frees with <see cref="NativeMemory.Free"/>.</summary>
    public static Raster Read(string path)
    {
        byte[] file = FileFormats.ReadBytes(path);
        FileFormat format = FileFormats.OfContents(path, file);
        if (!Completeness.IsWhole(format, file))
        {
            throw new RefusalException($"'{path}' is cut short or damaged. Copy or export it again.");
        }

        try
        {
            // ImageSharp makes this type of array by reflection, so the compiler must be shown that it is needed.
            GC.KeepAlive(new ExifDataType[1]);
            return format switch
            {
                FileFormat.Png => ReadPng(path, new PngReader(file)),
                FileFormat.Tiff => ReadTiff(path, file),
                _ => ReadOther(path, format, file),
            };
        }
        catch (Exception exception) when (exception is not (RefusalException or OutOfMemoryException))
        {
            // The add-on tells these two apart, and asks Blender for the first.
            string verdict = exception is NotSupportedException ? "a kind" : "damaged, or a kind";
            throw new RefusalException(
                $"'{path}' is {verdict} of {format.ToString().ToUpperInvariant()} that the library cannot "
                + $"decode ({exception.Message.TrimEnd('.')}). Export it again, as PNG if you can.");
        }
    }

    /// <summary>The size and the notes of a file that ImageSharp decodes.</summary>
    public static IImageInfo Identify(FileFormat format, byte[] file) => ((IImageInfoDetector)Decoder(format))
        .Identify(FileFormats.Plain, new MemoryStream(file), CancellationToken.None);

    private static Raster ReadPng(string path, PngReader png)
    {
        ImageLimits.Check(path, png.Declared);
        return png.Declared.Type == ElementType.UInt8
            ? Pack(png.Decode<byte>().Row<byte>, png.Declared, byte.MaxValue, png.Orientation)
            : Pack(png.Decode<ushort>().Row<ushort>, png.Declared, ushort.MaxValue, png.Orientation);
    }

    private static Raster ReadTiff(string path, byte[] file)
    {
        using var opened = new TiffFile(file);
        var tiff = new TiffReader(opened);
        ImageLimits.Check(path, tiff.Declared);
        return tiff.Declared.Type switch
        {
            ElementType.UInt8 => Decode(byte.MaxValue),
            ElementType.UInt16 => Decode(ushort.MaxValue),
            _ => Decode(1f),
        };

        Raster Decode<T>(T white)
            where T : unmanaged, INumber<T> => Pack(tiff.Decode(white), tiff.Declared, white, tiff.Orientation);
    }

    private static Raster ReadOther(string path, FileFormat format, byte[] file)
    {
        IImageInfo header = Identify(format, file);
        int channels = (format, header.PixelType?.BitsPerPixel) switch
        {
            (FileFormat.Jpeg or FileFormat.Tga, 8) => 1,
            (FileFormat.Bmp or FileFormat.Tga, 32) => 4,
            _ => 3,
        };
        var declared = new Shape(header.Width, header.Height, channels, ElementType.UInt8);
        ImageLimits.Check(path, declared);
        using Image<Rgba32> image =
            Decoder(format).Decode<Rgba32>(FileFormats.Plain, new MemoryStream(file), CancellationToken.None);
        long orientation = image.Metadata.ExifProfile?.GetValue(ExifTag.Orientation)?.Value ?? 1;
        if (format != FileFormat.Jpeg)
        {
            return Pack(image.Row<Rgba32, byte>, declared, byte.MaxValue, orientation);
        }

        JpegChroma.Interpolate(file, image.Row<Rgba32, int>, image.Width, image.Height);
        return Upright(image.Row<Rgba32, byte>, declared, orientation);
    }

    private static IImageDecoder Decoder(FileFormat format) => format switch
    {
        FileFormat.Jpeg => new JpegDecoder(),
        FileFormat.Tga => new TgaDecoder(),
        FileFormat.Bmp => new BmpDecoder(),
        _ => new WebpDecoder(),
    };

    /// <summary>Keeps the channels of RGBA rows that the file declares, or that its pixels use.</summary>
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

        return Upright(rows, declared with { Channels = (colour ? 3 : 1) + (alpha ? 1 : 0) }, orientation);
    }

    /// <summary>Copies the stored channels of RGBA rows, undoing one of the eight orientations of EXIF.</summary>
    private static unsafe Raster Upright<T>(Func<int, Span<T>> rows, Shape stored, long orientation)
        where T : unmanaged
    {
        bool transposed = orientation is >= 5 and <= 8;
        bool mirrorX = orientation is 2 or 3 or 7 or 8, mirrorY = orientation is 3 or 4 or 6 or 7;
        Shape shape = transposed ? stored with { Width = stored.Height, Height = stored.Width } : stored;
        var data = (T*)NativeMemory.Alloc((nuint)shape.Bytes);
        int channels = stored.Channels;
        long across = (transposed ? shape.Width : 1) * channels, down = (transposed ? 1 : shape.Width) * channels;
        for (int y = 0; y < stored.Height; y++)
        {
            T* pixel = data + y * down + (mirrorX ? (stored.Width - 1) * across : 0);
            long step = mirrorX ? -across : across;
            for (Span<T> rgba = rows(mirrorY ? stored.Height - 1 - y : y); !rgba.IsEmpty; rgba = rgba[4..])
            {
                // Without alpha, the last channel is written again below.
                pixel[channels - 1] = rgba[3];
                pixel[0] = rgba[0];
                if (channels >= 3)
                {
                    (pixel[1], pixel[2]) = (rgba[1], rgba[2]);
                }

                pixel += step;
            }
        }

        return new Raster(shape, (nint)data, shape.RowBytes);
    }
}
