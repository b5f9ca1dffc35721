namespace Texgraft.Jobs;

/// <summary>The stated limits. Work past them is refused before anything is allocated for it.</summary>
public static class Limits
{
    public const int SmallestSample = 8;
    public const int ImageSide = 32768;
    public const long ImagePixels = 16384L * 16384;
    public const int Samples = 16;
    public const int Maps = 32;
    public const int TableRows = 20_000_000;
    public const int Triangles = 10_000_000;
    public const int SurfacePatches = 100_000;

    /// <summary>The largest float in an image. Sums of squares of such values are still finite.</summary>
    public const float ImageValue = 1e15f;

    /// <summary>The bytes that one job may need: the machine's memory, or less under a container or a ulimit.</summary>
    public static long Memory { get; } =
        Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, AddressSpace() / 2);

    public static void CheckImage(string name, Shape shape)
    {
        if (shape.Count == 0)
        {
            throw new RefusalException($"'{name}' is empty ({shape}). Give an image with pixels in it.");
        }

        if (shape.Channels > 4 || shape.Type == ElementType.Int32)
        {
            throw new RefusalException(
                $"'{name}' is {shape}, but an image has 1 to 4 channels of uint8, uint16 or float32.");
        }

        if (Math.Max(shape.Width, shape.Height) > ImageSide || (long)shape.Width * shape.Height > ImagePixels)
        {
            throw new RefusalException(
                $"'{name}' is {shape.Width} x {shape.Height} pixels, past the limit of {ImageSide} a side and "
                + $"{ImagePixels:N0} in all. Use a smaller size.");
        }
    }

    public static void CheckValues(string name, Raster image)
    {
        for (int y = 0; image.Type == ElementType.Float32 && y < image.Height; y++)
        {
            foreach (float value in image.Row<float>(y))
            {
                if (MathF.Abs(value) > ImageValue)
                {
                    throw new RefusalException(
                        $"'{name}' holds {value} in row {y}, but an image's values must be finite and within the limit "
                        + $"of {ImageValue:0e0}. If that marks missing data, replace it, and mask it with 'exclude'.");
                }
            }
        }
    }

    /// <summary>What `ulimit -v` allows. The collector reserves half, and the outputs must fit in the rest.</summary>
    private static long AddressSpace()
    {
        const string Row = "Max address space";
        try
        {
            string[] table = OperatingSystem.IsLinux() ? File.ReadAllLines("/proc/self/limits") : [];
            string? row = Array.Find(table, line => line.StartsWith(Row, StringComparison.Ordinal));
            return long.TryParse(row?[Row.Length..].TrimStart().Split(' ')[0], out long bytes) ? bytes : long.MaxValue;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return long.MaxValue;
        }
    }
}
