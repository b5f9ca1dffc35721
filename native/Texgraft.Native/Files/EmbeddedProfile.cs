namespace Texgraft.Native.Files;

/// <summary>Finds what a photo's file says about its colours.</summary>
internal static class EmbeddedProfile
{
    /// <summary>Converts pixels that were read from the file. If it says nothing, they stay as they are.</summary>
    public static void Apply(string path, Raster pixels)
    {
        byte[] file = FileFormats.ReadBytes(path);
        FileFormat format = FileFormats.OfContents(path, file);
        ColourProfile? profile;
        try
        {
            profile = Find(path, format, file);
        }
        catch (Exception exception) when (exception is not (RefusalException or OutOfMemoryException))
        {
            throw new RefusalException($"'{path}' has a damaged colour profile. Export it again, as sRGB.");
        }

        profile?.Apply(pixels);
    }

    private static ColourProfile? Find(string path, FileFormat format, byte[] file)
    {
        byte[]? icc = format switch
        {
            FileFormat.Png => new PngReader(file).Profile,
            FileFormat.Tiff => TiffProfile(file),
            FileFormat.Jpeg or FileFormat.WebP => ImageReader.Identify(format, file).Metadata.IccProfile?.ToByteArray(),
            _ => null,
        };
        if (icc is null)
        {
            return ExifData.Of(format, file).NamesAdobeRgb ? ColourProfile.AdobeRgb : null;
        }

        return ColourProfile.Parse(icc) ?? throw new RefusalException(
            $"'{path}' has a colour profile of look-up tables, as for printing, which the library cannot apply. "
            + "Convert it to sRGB in an image editor.");
    }

    private static byte[]? TiffProfile(byte[] file)
    {
        using var tiff = new TiffFile(file);
        return tiff.Profile;
    }
}
