namespace Texgraft.Native.Files;

// The quick build compiles this file in place of the codecs. It still writes PNG, which the add-on needs.
internal static class ImageReader
{
    public static Raster Read(string path) =>
        throw new RefusalException($"'{path}' cannot be read by the quick build. Run `make` for the whole library.");
}

internal static class EmbeddedProfile
{
    public static void Apply(string path, Raster pixels) => throw new RefusalException(
        $"'{path}' ({pixels.Shape}) cannot be converted by the quick build. Run `make` for the whole library.");
}

internal static class ImageWriter
{
    public static void Write(string path, Raster pixels)
    {
        if (!path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new RefusalException($"'{path}' cannot be written by the quick build. Run `make` for the whole one.");
        }

        WholeFile.Write(path, stream => PngWriter.Write(stream, pixels));
    }
}

internal static class FocalLength
{
    public static double Read(string path) =>
        throw new RefusalException($"The quick build cannot read the lens of '{path}'. Run `make` for the whole one.");
}
