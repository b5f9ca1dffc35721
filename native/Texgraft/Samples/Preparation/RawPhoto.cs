namespace Texgraft.Samples;

/// <summary>How far someone has singled the material out already. The further, the more proof a change needs.</summary>
internal enum PhotoKind
{
    Snapshot,

    /// <summary>Corners were put round it.</summary>
    Framed,

    /// <summary>The picture is smaller than any camera takes, so it was cut out as a sample.</summary>
    Cropped,
}

/// <summary>
/// What is given to be prepared. The photo, its maps and its mask are stages apart, so that a stroke in the mask keeps
/// the photo's shrunken copies.
/// </summary>
/// <param name="White">The value that the analysis takes for 1. A float photo may go far past 1.</param>
/// <param name="Tiles">
/// Whether its borders join, as those of a finished material do and those of a photo do not.
/// </param>
internal sealed record RawPhoto(Map Colour, float White, bool Tiles)
{
    public static readonly Stage<RawPhoto> Given = new(Read);

    public static readonly Stage<Map[]> GivenMaps = new(ReadMaps);

    /// <summary>The user's mask: white wherever it is not zero.</summary>
    public static readonly Stage<Map?> GivenMask = new(ReadMask);

    /// <summary>No camera takes a picture whose long side has fewer pixels.</summary>
    private const int SmallestShot = 480;

    public Vector2 Size => Colour.SampleSize;

    public static float WhiteOf(Map colour)
    {
        // A few blazing pixels must not make all the rest count as black.
        Vector4 bright = colour.Mean + Vector4.MinNumber(colour.Deviation, Vector4.Abs(colour.Mean));
        return MathF.Max(1, Channels.Grey(Channels.ToRgba(bright, colour.Image.Channels)));
    }

    public static PhotoKind KindOf(Run run) =>
        run.Get(Given).Size is { X: < SmallestShot, Y: < SmallestShot } && run.Get(Lens.FocalLength) == 0
            ? PhotoKind.Cropped
        : run.Get(Straightening.Straighten) && run.IsSet(Framing.Corners) ? PhotoKind.Framed
        : PhotoKind.Snapshot;

    private static RawPhoto Read(Run run)
    {
        RefuseSeveral(run, SampleOptions.Sample);
        Raster image = SampleSet.ReadImage(run, 0);
        var colour = new Map("", image, new Vector2(image.Width, image.Height), run.Workers.Progress);
        return new RawPhoto(colour, WhiteOf(colour), Joins(image, false) && Joins(image, true));
    }

    private static Map[] ReadMaps(Run run)
    {
        RefuseSeveral(run, SampleOptions.Maps);
        RawPhoto photo = run.Get(Given);
        return Array.ConvertAll(run.Addresses(SampleOptions.Maps), address =>
        {
            Raster image = run.Get(SampleOptions.Maps, 0, address.Name);
            var map = new Map(address.Name, image, photo.Size, run.Workers.Progress);
            return SampleSet.Checked(address, map, photo.Colour.Image);
        });
    }

    private static Map? ReadMask(Run run)
    {
        RefuseSeveral(run, SampleOptions.Exclude);
        if (run.Find(SampleOptions.Exclude) is not { } given)
        {
            return null;
        }

        RawPhoto photo = run.Get(Given);
        SampleSet.CheckAspect(new Address(SampleOptions.Exclude.Key), given, photo.Colour.Image);
        var mask = new Raster(new Shape(given.Width, given.Height, 1, ElementType.UInt8));
        var rows = run.Workers.Scratch(() => new Vector4[given.Width]);
        run.Workers.For(given.Height, (y, worker) =>
        {
            Span<Vector4> values = rows[worker];
            Span<byte> row = mask.Row<byte>(y);
            given.Read(0, y, values);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = values[x].X != 0 ? byte.MaxValue : default;
            }
        });
        return new Map(SampleOptions.Exclude.Key, mask, photo.Size, run.Workers.Progress);
    }

    private static void RefuseSeveral(Run run, ArrayOption option)
    {
        if (run.Addresses(option).Any(address => address.Index > 0))
        {
            throw new RefusalException($"'{option.Key}' is a list, but photos are prepared one at a time.");
        }
    }

    /// <summary>
    /// Whether the last column, or row, is as like the first as neighbours are like each other. Steps are compared
    /// along the border, so that a plain frame or a vignette does not pass for a join.
    /// </summary>
    private static bool Joins(Raster image, bool down)
    {
        int length = down ? image.Width : image.Height, last = (down ? image.Height : image.Width) - 1;
        return Correlate(0, last) > MathF.Max(0.25f, 0.3f * (Correlate(0, 1) + Correlate(last, last - 1)));

        float Correlate(int first, int second)
        {
            int lag = Math.Max(2, length / 64);
            double product = 0, squares = 1e-30;
            for (int i = lag; i < length; i++)
            {
                double a = Grey(first, i) - Grey(first, i - lag), b = Grey(second, i) - Grey(second, i - lag);
                (product, squares) = (product + 2 * a * b, squares + a * a + b * b);
            }

            return (float)(product / squares);
        }

        float Grey(int line, int along) =>
            Channels.Grey(Channels.ToRgba(down ? image.Read(along, line) : image.Read(line, along), image.Channels));
    }
}
