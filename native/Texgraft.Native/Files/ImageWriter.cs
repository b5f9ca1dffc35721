using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>Encodes image files for callers outside Blender.</summary>
internal static class ImageWriter
{
    public static void Write(string path, Raster pixels)
    {
        using Image image = (pixels.Type, pixels.Channels) switch
        {
            (ElementType.UInt8, 1) => Image.LoadPixelData<L8>(pixels.All<byte>(), pixels.Width, pixels.Height),
            (ElementType.UInt8, 3) => Image.LoadPixelData<Rgb24>(pixels.All<byte>(), pixels.Width, pixels.Height),
            (ElementType.UInt8, 4) => Image.LoadPixelData<Rgba32>(pixels.All<byte>(), pixels.Width, pixels.Height),
            _ => throw new RefusalException($"'{path}' cannot hold an image of {pixels.Shape}."),
        };
        image.Save(path);
    }
}
