using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

/// <summary>Decodes image files for callers outside Blender.</summary>
internal static class ImageReader
{
    /// <summary>The pixels, in memory that the caller frees with <see cref="NativeMemory.Free"/>.</summary>
    public static unsafe Raster Read(string path)
    {
        using var image = Image.Load<Rgba32>(path);
        var shape = new Shape(image.Width, image.Height, 4, ElementType.UInt8);
        var raster = new Raster(shape, (nint)NativeMemory.Alloc((nuint)shape.Bytes), shape.RowBytes);
        image.CopyPixelDataTo(raster.All<byte>());
        return raster;
    }
}
