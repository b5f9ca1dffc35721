namespace Texgraft.Methods;

/// <summary>When two neighbouring edge pixels lie on one curve.</summary>
/// <param name="Magnitude">T: the most that their gradients may differ by, in grey levels of 255.</param>
/// <param name="Angle">A: the most that their directions may differ by, in degrees.</param>
public readonly record struct LinkLimits(float Magnitude, float Angle);

/// <summary>The gradients of a grey image, and the curves that link them: the outlines of a fabric's pattern.</summary>
public sealed class StructureMap
{
    /// <summary>The pixels that the floor is judged on: a prime number, lest they line up with a weave.</summary>
    private const int Surveyed = 2039;

    private readonly float[] magnitudes, angles;

    /// <param name="downsampling">The photo's pixels along one side of a pixel of the map.</param>
    public StructureMap(Raster photo, int downsampling, Workers workers)
    {
        (Width, Height) = (photo.Width / downsampling, photo.Height / downsampling);
        Raster image =
            downsampling == 1
                ? photo
                : Filter.Shrink(photo, photo.Shape with { Width = Width, Height = Height }, workers);
        (magnitudes, angles) = (new float[Width * Height], new float[Width * Height]);
        float Grey(int x, int y) => 255 * Channels.Grey(
            Channels.ToRgba(image.Read(Math.Min(x, Width - 1), Math.Min(y, Height - 1)), image.Channels));
        workers.For(Height, (y, _) =>
        {
            for (int x = 0; x < Width; x++)
            {
                float grey = Grey(x, y), dx = MathF.Abs(grey - Grey(x + 1, y)), dy = MathF.Abs(grey - Grey(x, y + 1));
                (magnitudes[y * Width + x], angles[y * Width + x]) = ((dx + dy) / 2, 180 * float.Atan2Pi(dx, dy));
            }
        });
        float[] spread =
            [.. Enumerable.Range(0, Surveyed).Select(i => magnitudes[(long)i * magnitudes.Length / Surveyed]).Order()];
        UsualFloor = MathF.Max(1, MathF.Max(spread[spread.Length * 3 / 4], spread[spread.Length * 99 / 100] / 4));
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>
    /// A floor that keeps the strongest quarter of the gradients, or fewer if most of the image is flat.
    /// </summary>
    public float UsualFloor { get; }

    /// <summary>How many pixels are edges at all.</summary>
    public int CountEdges(float floor) => magnitudes.Count(magnitude => magnitude >= floor);

    /// <summary>For each pixel, row after row, whether it links to one of its eight neighbours.</summary>
    /// <param name="floor">The least magnitude of an edge. Without it, flat areas would link too.</param>
    public bool[] Link(LinkLimits limits, float floor, Workers workers)
    {
        var linked = new bool[magnitudes.Length];
        workers.For(Height, (y, _) =>
        {
            for (int x = 0, at = y * Width; x < Width; x++, at++)
            {
                for (int i = 0; i < 9 && magnitudes[at] >= floor && !linked[at]; i++)
                {
                    int across = x + i % 3 - 1, down = y + i / 3 - 1, next = down * Width + across;
                    linked[at] = i != 4 && (uint)across < Width && (uint)down < Height && magnitudes[next] >= floor
                        && MathF.Abs(magnitudes[next] - magnitudes[at]) < limits.Magnitude
                        && MathF.Abs(angles[next] - angles[at]) < limits.Angle;
                }
            }
        });
        return linked;
    }
}
