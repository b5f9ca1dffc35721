namespace Texgraft.Core;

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
