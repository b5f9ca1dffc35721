using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// Gives a scar every map that the bark has. One that it lacks is made up from its height map, or failing that from
/// its brightness, dark being low, and scaled to vary as much as the bark's own.
/// </summary>
/// <param name="given">The further maps that came with the scar.</param>
internal sealed class ScarMaps(Raster image, Map[] given, Sample bark, Workers workers)
{
    private const int MostSide = 768;

    /// <summary>How strongly a made-up map follows the relief at least, so that the scar shows in it.</summary>
    private const float LeastLink = 0.3f, HeightLink = 0.8f;

    private readonly Vector2 size = new(image.Width, image.Height);
    private Raster? relief;

    /// <summary>The scar's ups and downs, with a mean of 0 and a deviation of 1.</summary>
    private Raster Relief => relief ??= MakeRelief();

    /// <summary>Whether a scar's map is its part of one of the bark's.</summary>
    public static bool StandsFor(Map own, Map wanted) =>
        own.Name == wanted.Name || (own.IsNormal && wanted.IsNormal)
            || (own.Kind, wanted.Kind) is (MapKind.Height, MapKind.Height);

    public Sample ToSample() =>
        new([.. bark.Maps.Select(wanted => new Map(wanted.Name, Make(wanted), size, workers.Progress))], null);

    /// <summary>How closely two images of one shape rise and fall together, from -1 to 1.</summary>
    private static float Correlation(Map first, Map second)
    {
        const int Points = 4096;
        float sum = 0;
        var random = new RandomStream(0);
        for (int i = 0; i < Points; i++)
        {
            Vector2 at = new Vector2(random.Fraction(), random.Fraction()) * first.SampleSize;
            sum += (first.Sample(at, 0).X - first.Mean.X) * (second.Sample(at, 0).X - second.Mean.X);
        }

        return Math.Clamp(sum / Points / (first.Deviation.X * second.Deviation.X + 1e-12f), -1, 1);
    }

    private Raster Make(Map wanted)
    {
        int channels = wanted.Image.Channels;
        if (wanted.Kind == MapKind.Colour)
        {
            // Alpha has become the mask. What it hid must not show through the filter.
            Vector4 mean = ScarMask.OnGrid(image, 1, 1, workers)[0];
            return Channels.Convert(image, channels, workers, rgba => (rgba.W > 0 ? rgba : mean) with { W = 1 });
        }

        Map? own = Array.Find(given, map => map.Name == wanted.Name)
            ?? Array.Find(given, map => StandsFor(map, wanted));
        return own is not null
            ? Channels.Convert(
                own.Image, channels, workers, rgba => own.Kind == wanted.Kind ? rgba : rgba with { Y = 1 - rgba.Y })
            : wanted.IsNormal ? NormalsLike(wanted) : ValuesLike(wanted);
    }

    private Raster ValuesLike(Map wanted)
    {
        Map leader = Array.Find(given, map => map.Kind == MapKind.Height) is null
            ? bark.Maps[0]
            : Array.Find(bark.Maps, map => map.Kind == MapKind.Height) ?? bark.Maps[0];
        float link = wanted.Kind == MapKind.Height ? HeightLink : Correlation(leader, wanted);
        link = MathF.CopySign(MathF.Max(MathF.Abs(link), LeastLink), link);
        return Draw(wanted, (x, y) => wanted.Mean + wanted.Deviation * (link * Relief.Row<float>(y)[x]));
    }

    private Raster NormalsLike(Map wanted)
    {
        float At(int x, int y) =>
            Relief.Row<float>(Math.Clamp(y, 0, Relief.Height - 1))[Math.Clamp(x, 0, Relief.Width - 1)];
        Vector2 Tilt(int x, int y) => new(At(x - 1, y) - At(x + 1, y), At(x, y - 1) - At(x, y + 1));
        float squares = Enumerable.Range(0, (int)Relief.Count)
            .Average(i => Tilt(i % Relief.Width, i / Relief.Width).LengthSquared());
        float gain = 2 * wanted.Deviation.AsVector2().Length() / MathF.Sqrt(squares + 1e-12f);
        var gains = new Vector2(gain, wanted.Kind == MapKind.NormalDx ? gain : -gain);
        return Draw(wanted, (x, y) =>
            new Vector4(Vector3.Normalize(new Vector3(Tilt(x, y) * gains, 1)) / 2 + new Vector3(0.5f), wanted.Mean.W));
    }

    private Raster Draw(Map like, Func<int, int, Vector4> colour)
    {
        var drawn = new Raster(like.Image.Shape with { Width = Relief.Width, Height = Relief.Height });
        workers.For(
            drawn.Height, (y, _) => drawn.Write(0, y, [.. Enumerable.Range(0, drawn.Width).Select(x => colour(x, y))]));
        return drawn;
    }

    private Raster MakeRelief()
    {
        Map? height = Array.Find(given, map => map.Kind == MapKind.Height);
        Raster source = height?.Image ?? image;

        // Brightness is halved in size, since its finest grain is not relief.
        float factor = MathF.Max(height is null ? 2 : 1, (float)Math.Max(source.Width, source.Height) / MostSide);
        var shape = new Shape(
            Math.Max(1, (int)(source.Width / factor)), Math.Max(1, (int)(source.Height / factor)), 1,
            ElementType.Float32);
        Vector4[] colours = ScarMask.OnGrid(source, shape.Width, shape.Height, workers);
        float total = colours.Sum(colour => colour.W) + 1e-6f;
        float mean = colours.Sum(colour => Channels.Grey(colour) * colour.W) / total;
        float[] rises = Array.ConvertAll(colours, colour => (Channels.Grey(colour) - mean) * colour.W);
        float deviation = MathF.Sqrt(rises.Sum(rise => rise * rise) / total) + 1e-4f;
        return Raster.From<float>(Array.ConvertAll(rises, rise => rise / deviation), shape);
    }
}
