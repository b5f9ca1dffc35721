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
        ExifData exif = ExifData.Of(FileFormats.OfContents(path, file), file);
        return Equivalent(exif) is >= 1 and <= 5000 and var length ? length : 0;
    }

    /// <summary>A camera that does not state the equivalent may state how densely its pixels lie.</summary>
    private static double Equivalent(ExifData exif)
    {
        if (exif.Number(CameraTag.FocalLengthIn35mmFilm) is > 0 and var stated)
        {
            return stated;
        }

        // The code for centimetres is 3, some cameras write 4 for millimetres, and else it is inches.
        double unit = exif.Number(CameraTag.FocalPlaneResolutionUnit) switch { 3 => 10, 4 => 1, _ => 25.4 };
        double pixels = double.Hypot(exif.Number(CameraTag.PixelXDimension), exif.Number(CameraTag.PixelYDimension));
        double sensor = pixels * unit / exif.Number(CameraTag.FocalPlaneXResolution);
        return sensor is >= SmallestSensor and <= LargestSensor
            ? exif.Number(CameraTag.FocalLength) * Film / sensor
            : 0;
    }
}
