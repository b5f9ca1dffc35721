using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Formats.Tga;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>Encodes image files for callers outside Blender, as deep as each format allows.</summary>
internal static class ImageWriter
{
    private const int LongestWebPSide = 16383;

    private static readonly PngColorType[] PngColours =
        [PngColorType.Grayscale, PngColorType.GrayscaleWithAlpha, PngColorType.Rgb, PngColorType.RgbWithAlpha];

    public static void Write(string path, Raster pixels)
    {
        FileFormat format = FileFormats.OfName(path);
        pixels.CheckFinite(path);
        if (format == FileFormat.Jpeg && pixels.Channels % 2 == 0)
        {
            throw new RefusalException($"'{path}' would lose the image's alpha. Save a PNG, or drop the last channel.");
        }

        if (format == FileFormat.WebP && Math.Max(pixels.Width, pixels.Height) > LongestWebPSide)
        {
            throw new RefusalException($"'{path}' can hold {LongestWebPSide} pixels a side at most. Save a PNG.");
        }

        try
        {
            Replace(path, stream => Encode(stream, format, pixels));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = exception is DirectoryNotFoundException ? "Its folder does not exist." : exception.Message;
            throw new RefusalException($"'{path}' cannot be written. {cause}");
        }
    }

    /// <summary>Writes a file beside the target and renames it, so the target is never seen half written.</summary>
    private static void Replace(string path, Action<Stream> write)
    {
        string target = FileFormats.Behind(path).FullName;
        string draft = Path.Join(Path.GetDirectoryName(target), $".texgraft-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
        }
        catch when (File.Exists(draft))
        {
            File.Delete(draft);
            throw;
        }
    }

    private static void Encode(Stream stream, FileFormat format, Raster pixels)
    {
        bool deep = format == FileFormat.Png && pixels.Type != ElementType.UInt8;
        if (format == FileFormat.Tiff)
        {
            TiffWriter.Write(stream, pixels);
        }
        else if (deep)
        {
            Encode<Rgba64, ushort>(stream, Encoder(format, pixels.Channels, deep), pixels, ushort.MaxValue);
        }
        else
        {
            Encode<Rgba32, byte>(stream, Encoder(format, pixels.Channels, deep), pixels, byte.MaxValue);
        }
    }

    private static IImageEncoder Encoder(FileFormat format, int channels, bool deep) => format switch
    {
        FileFormat.Png => new PngEncoder
        {
            ColorType = PngColours[channels - 1],
            BitDepth = deep ? PngBitDepth.Bit16 : PngBitDepth.Bit8,
        },
        FileFormat.Jpeg => new JpegEncoder
        {
            Quality = 95,
            ColorType = channels == 1 ? JpegColorType.Luminance : JpegColorType.YCbCrRatio444,
        },
        FileFormat.Tga => new TgaEncoder { BitsPerPixel = (TgaBitsPerPixel)(channels == 2 ? 32 : 8 * channels) },
        FileFormat.Bmp => new BmpEncoder
        {
            BitsPerPixel = channels % 2 == 0 ? BmpBitsPerPixel.Pixel32 : BmpBitsPerPixel.Pixel24,
            SupportTransparency = channels % 2 == 0,
        },
        _ => new WebpEncoder
        {
            FileFormat = WebpFileFormatType.Lossless,
            TransparentColorMode = WebpTransparentColorMode.Preserve,
        },
    };

    private static void Encode<TPixel, T>(Stream stream, IImageEncoder encoder, Raster pixels, T white)
        where TPixel : unmanaged, IPixel<TPixel>
        where T : unmanaged, INumber<T>
    {
        using var image = new Image<TPixel>(FileFormats.Plain, pixels.Width, pixels.Height);
        for (int y = 0; y < pixels.Height; y++)
        {
            Span<T> row = image.Row<TPixel, T>(y);
            switch (pixels.Type)
            {
                case ElementType.UInt8:
                    ToRgba(pixels.Row<byte>(y), byte.MaxValue, row, white);
                    break;
                case ElementType.UInt16:
                    ToRgba(pixels.Row<ushort>(y), ushort.MaxValue, row, white);
                    break;
                default:
                    ToRgba(pixels.Row<float>(y), 1, row, white);
                    break;
            }
        }

        encoder.Encode(image, stream);
    }

    private static void ToRgba<TFrom, T>(Span<TFrom> from, double fromWhite, Span<T> rgba, T white)
        where TFrom : INumber<TFrom>
        where T : INumber<T>
    {
        int channels = 4 * from.Length / rgba.Length;
        double scale = double.CreateTruncating(white) / fromWhite;
        T Convert(TFrom value) => T.CreateSaturating(double.CreateTruncating(value) * scale + 0.5);
        for (; !rgba.IsEmpty; rgba = rgba[4..], from = from[channels..])
        {
            for (int channel = 0; channel < 3; channel++)
            {
                rgba[channel] = Convert(from[channels < 3 ? 0 : channel]);
            }

            rgba[3] = channels % 2 == 0 ? Convert(from[channels - 1]) : white;
        }
    }
}
