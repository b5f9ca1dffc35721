namespace Texgraft.Samples;

/// <summary>One photo with its further maps.</summary>
/// <param name="Maps">The photo first, then the others by name.</param>
/// <param name="Exclude">Nothing is taken from where this is not zero. It may have any resolution.</param>
public sealed record Sample(Map[] Maps, Raster? Exclude)
{
    /// <summary>
    /// If its maps were warped to even their rows, the pattern that tells how. The mask is not warped.
    /// </summary>
    public Pattern? Evened { get; init; }

    public Raster Image => Maps[0].Image;

    public int Width => Image.Width;

    public int Height => Image.Height;

    public Vector2 Size => new(Width, Height);
}

/// <summary>A job's samples, checked against each other. All have the same maps, in the same order.</summary>
public sealed class SampleSet(Sample[] samples)
{
    public static readonly Stage<SampleSet> Given = new(Read);

    public Sample[] Samples { get; } = samples;

    /// <summary>The first sample's maps, whose depth and channels the outputs take.</summary>
    public Map[] Maps => Samples[0].Maps;

    public int Count => Samples.Length;

    public Sample this[int index] => Samples[index];

    private static SampleSet Read(Run run)
    {
        Address[] maps = run.Addresses(SampleOptions.Maps);
        int count = run.Addresses(SampleOptions.Sample).Concat(maps).Concat(run.Addresses(SampleOptions.Exclude))
            .Select(address => address.Index + 1).DefaultIfEmpty(1).Max();
        string[] names = [.. maps.Select(address => address.Name).Distinct().Order(StringComparer.Ordinal)];
        Sample[] samples = [.. Enumerable.Range(0, count).Select(index => ReadSample(run, index, names))];
        return new SampleSet([.. samples.Select(sample => InLayoutOf(samples, sample, run.Workers))]);
    }

    /// <summary>One sample's photo, unless it is too small.</summary>
    public static Raster ReadImage(Run run, int index)
    {
        Raster image = run.Get(SampleOptions.Sample, index);
        if (Math.Min(image.Width, image.Height) < Limits.SmallestSample)
        {
            throw new RefusalException(
                $"'{new Address(SampleOptions.Sample.Key, index)}' is {image.Width} x {image.Height} pixels, too small "
                + $"to grow a texture from. Give at least {Limits.SmallestSample} x {Limits.SmallestSample}.");
        }

        return image;
    }

    private static Sample ReadSample(Run run, int index, string[] names)
    {
        Raster image = ReadImage(run, index);
        var size = new Vector2(image.Width, image.Height);
        List<Map> maps = [new Map("", image, size, run.Workers.Progress)];
        foreach (string name in names)
        {
            var address = new Address(SampleOptions.Maps.Key, index, name);
            Raster map = run.Find(SampleOptions.Maps, index, name) ?? throw new RefusalException(
                $"'{address}' is missing. Give every sample the same maps.");
            maps.Add(Checked(address, new Map(name, map, size, run.Workers.Progress), image));
        }

        Raster? exclude = run.Find(SampleOptions.Exclude, index);
        CheckAspect(new Address(SampleOptions.Exclude.Key, index), exclude ?? image, image);
        var sample = new Sample([.. maps], exclude);
        if (run.Get(SampleOptions.EvenLighting) is > 0 and var amount)
        {
            sample.Maps[0] = new Map("", Lighting.Even(sample, amount, run.Workers), size, run.Workers.Progress);
        }

        return sample;
    }

    /// <summary>Refuses a map that cannot belong to the photo <paramref name="image"/>.</summary>
    public static Map Checked(Address address, Map map, Raster image)
    {
        CheckAspect(address, map.Image, image);
        return map.IsNormal && map.Image.Channels < 3
            ? throw new RefusalException($"'{address}' is {map.Image.Shape}, but a normal map has 3 or 4 channels.")
            : map;
    }

    /// <summary>Refuses an image whose shape is not the photo's, give or take a pixel of the smaller.</summary>
    public static void CheckAspect(Address address, Raster other, Raster image)
    {
        long skew = Math.Abs((long)other.Width * image.Height - (long)other.Height * image.Width);
        if (skew > Math.Max(Math.Max(image.Width, image.Height), Math.Max(other.Width, other.Height)))
        {
            throw new RefusalException(
                $"'{address}' is {other.Width} x {other.Height} pixels, which is not the shape of its photo, "
                + $"{image.Width} x {image.Height}. Crop both alike; their resolutions may differ.");
        }
    }

    /// <summary>Widens each map to the most channels that any sample has for it, so that their lanes agree.</summary>
    private static Sample InLayoutOf(Sample[] all, Sample sample, Workers workers) => sample with
    {
        Maps = [.. sample.Maps.Select((map, index) =>
        {
            int[] counts = [.. all.Select(other => other.Maps[index].Image.Channels)];
            int channels = (counts.Max() > 2 ? 3 : 1) + (counts.Any(count => count % 2 == 0) ? 1 : 0);
            return channels == map.Image.Channels
                ? map
                : new Map(map.Name, Channels.Convert(map.Image, channels, workers), sample.Size, workers.Progress);
        })],
    };
}
