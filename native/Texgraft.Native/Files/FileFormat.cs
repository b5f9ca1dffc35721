using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Memory;
using SixLabors.ImageSharp.PixelFormats;

namespace Texgraft.Native.Files;

internal enum FileFormat
{
    Png,
    Jpeg,
    Tiff,
    Tga,
    Bmp,
    WebP,
}

/// <summary>What reading and writing share, above all telling formats apart by contents or by name.</summary>
internal static class FileFormats
{
    public const string Names = "PNG, JPEG, TIFF, TGA, BMP or WebP";

    private const string WayRound =
        "Convert it to a float TIFF or a 16-bit PNG, use it inside Blender, or pass its pixels as a float32 array.";

    /// <summary>No pool of buffers and no threads, so nothing of a call stays behind in the host.</summary>
    public static Configuration Plain { get; } =
        new() { MemoryAllocator = new SimpleGcMemoryAllocator(), MaxDegreeOfParallelism = 1 };

    /// <summary>A row of an ImageSharp image, as the elements of its pixels.</summary>
    public static Span<T> Row<TPixel, T>(this Image<TPixel> image, int y)
        where TPixel : unmanaged, IPixel<TPixel>
        where T : unmanaged => MemoryMarshal.Cast<TPixel, T>(image.Frames.RootFrame.PixelBuffer.DangerousGetRowSpan(y));

    public static byte[] ReadBytes(string path)
    {
        try
        {
            // A device or a pipe has no length, and reading it might never end.
            return WholeFile.Behind(path) is { Exists: true, Length: 0 } ? [] : File.ReadAllBytes(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "It is a folder." : exception.Message;
            throw new RefusalException($"'{path}' cannot be read. {cause}");
        }
    }

    public static FileFormat OfContents(string path, ReadOnlySpan<byte> file) => file switch
    {
        [] => throw new RefusalException($"'{path}' is empty. Give a {Names} file."),
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => FileFormat.Png,
        [0xFF, 0xD8, 0xFF, ..] => FileFormat.Jpeg,
        [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..] => FileFormat.Tiff,
        [(byte)'B', (byte)'M', ..] => FileFormat.Bmp,
        { Length: >= 12 } when file.StartsWith("RIFF"u8) && file[8..].StartsWith("WEBP"u8) => FileFormat.WebP,
        [0x76, 0x2F, 0x31, 0x01, ..] => throw new RefusalException(
            $"'{path}' is an OpenEXR file, for which the library has no decoder. {WayRound}"),
        [(byte)'#', (byte)'?', ..] => throw new RefusalException(
            $"'{path}' is a Radiance HDR file, for which the library has no decoder. {WayRound}"),

        // TGA has no signature: these are its palette flag and its kinds of image.
        [_, 0 or 1, 1 or 2 or 3 or 9 or 10 or 11, ..] => FileFormat.Tga,
        _ => throw new RefusalException($"'{path}' is not a {Names} file. Convert it to one of those."),
    };

    public static FileFormat OfName(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".png" => FileFormat.Png,
        ".jpg" or ".jpeg" => FileFormat.Jpeg,
        ".tif" or ".tiff" => FileFormat.Tiff,
        ".tga" => FileFormat.Tga,
        ".bmp" => FileFormat.Bmp,
        ".webp" => FileFormat.WebP,
        _ => throw new RefusalException(
            $"'{path}' must end in .png, .jpg, .tif, .tga, .bmp or .webp. Of these, .tif keeps floats as they are."),
    };
}
