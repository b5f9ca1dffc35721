using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Tga;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>Encodes image files, as deep as each format allows.</summary>
internal static class ImageWriter
{
    private const int LongestWebPSide = 16383;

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

        WholeFile.Write(path, stream => Encode(stream, format, pixels));
    }

    private static void Encode(Stream stream, FileFormat format, Raster pixels)
    {
        if (format == FileFormat.Tiff)
        {
            TiffWriter.Write(stream, pixels);
        }
        else if (format == FileFormat.Png)
        {
            PngWriter.Write(stream, pixels);
        }
        else
        {
            Encode(stream, Encoder(format, pixels.Channels), pixels);
        }
    }

    private static IImageEncoder Encoder(FileFormat format, int channels) => format switch
    {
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

    private static void Encode(Stream stream, IImageEncoder encoder, Raster pixels)
    {
        using var image = new Image<Rgba32>(FileFormats.Plain, pixels.Width, pixels.Height);
        for (int y = 0; y < pixels.Height; y++)
        {
            Span<byte> row = image.Row<Rgba32, byte>(y);
            switch (pixels.Type)
            {
                case ElementType.UInt8:
                    ToRgba(pixels.Row<byte>(y), byte.MaxValue, row);
                    break;
                case ElementType.UInt16:
                    ToRgba(pixels.Row<ushort>(y), ushort.MaxValue, row);
                    break;
                default:
                    ToRgba(pixels.Row<float>(y), 1, row);
                    break;
            }
        }

        encoder.Encode(image, stream);
    }

    private static void ToRgba<T>(Span<T> from, double white, Span<byte> rgba)
        where T : INumber<T>
    {
        int channels = 4 * from.Length / rgba.Length;
        double scale = byte.MaxValue / white;
        byte Convert(T value) => byte.CreateSaturating(double.CreateTruncating(value) * scale + 0.5);
        for (; !rgba.IsEmpty; rgba = rgba[4..], from = from[channels..])
        {
            for (int channel = 0; channel < 3; channel++)
            {
                rgba[channel] = Convert(from[channels < 3 ? 0 : channel]);
            }

            rgba[3] = channels % 2 == 0 ? Convert(from[channels - 1]) : byte.MaxValue;
        }
    }
}
