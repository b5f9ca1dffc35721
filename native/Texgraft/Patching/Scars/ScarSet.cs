using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// A job's scars. Each becomes a further sample with every map of the set, so that it is drawn as any patch is, on an
/// image or on a mesh.
/// </summary>
public sealed class ScarSet
{
    public static readonly Stage<ScarSet> Given = new(static run => new ScarSet(run));

    private readonly ScarMask[] masks;
    private readonly int first;
    private readonly float graft;

    private ScarSet(Run run)
    {
        SampleSet bark = run.Get(EvenRows.OfSamples);
        int count = new[] { ScarOptions.Scars, ScarOptions.Maps, ScarOptions.Masks }.SelectMany(run.Addresses)
            .Select(address => address.Index + 1).DefaultIfEmpty().Max();
        (masks, first, graft) = (new ScarMask[count], bark.Count, run.Get(ScarOptions.Tone));
        List<Sample> all = [.. bark.Samples];
        for (int scar = 0; scar < count; scar++)
        {
            Raster image = ReadImage(run, scar);
            Raster? mask = run.Find(ScarOptions.Masks, scar);
            SampleSet.CheckAspect(new Address(ScarOptions.Masks.Key, scar), mask ?? image, image);
            masks[scar] = new ScarMask(image, mask, run.Workers);
            if (masks[scar].Rim.Length == 0)
            {
                throw new RefusalException(
                    $"'{new Address(ScarOptions.Scars.Key, scar)}' would not show: its alpha or its mask is nowhere "
                    + "near white. Make it white inside the scar.");
            }

            all.Add(new ScarMaps(image, ReadMaps(run, scar, image, bark), bark[0], run.Workers).ToSample());
        }

        Samples = count > 0 ? new SampleSet([.. all]) : bark;
    }

    /// <summary>The job's samples and then the scars. A layout with scars is rendered from these.</summary>
    public SampleSet Samples { get; }

    public int Count => masks.Length;

    /// <summary>The scars to scatter, taken in turn, each with its size factor and random to find it a place.</summary>
    public static (int Scar, float Scale, RandomStream RandomStream)[] Scatter(Run run)
    {
        int count = run.Get(ScarOptions.Count), kinds = run.Get(Given).Count, seed = run.Get(ScarOptions.Seed);
        float smallest = run.Get(ScarOptions.SmallestScale), largest = run.Get(ScarOptions.LargestScale);
        if (count > 0 && kinds == 0)
        {
            throw new RefusalException($"'scar_count' is {count}, but no scar was given. Give a photo in 'scars'.");
        }

        if (count > 0 && smallest > largest)
        {
            throw new RefusalException(
                $"'scar_scale_min' is {smallest}, more than 'scar_scale_max', {largest}. Swap them.");
        }

        return [.. Enumerable.Range(0, count).Select(index =>
        {
            var random = new RandomStream(seed, index, -1);
            return ((index + seed % kinds) % kinds, random.Between(smallest, largest), random);
        })];
    }

    /// <summary>
    /// Each scar and each of its maps is copied once, and its mask and made-up maps are of a bounded size.
    /// </summary>
    public static long WorkingMemory(Run run) => new[] { ScarOptions.Scars, ScarOptions.Maps }.Sum(option =>
        run.Addresses(option).Sum(at => (8 << 20) + 2 * run.Get(option, at.Index, at.Name).Shape.Bytes));

    /// <summary>The size of a scar's photo, in its pixels.</summary>
    public Vector2 Size(int scar) => Samples[first + scar].Maps[0].SampleSize;

    /// <summary>An upright scar as a patch, to be laid over all that it is matched to.</summary>
    /// <param name="centre">In the patch's own coordinates, whose y runs down the photo.</param>
    /// <param name="width">The length in those coordinates that the photo's width covers.</param>
    /// <param name="beneath">Finds the patch that shows at a point, if any, before this one is laid.</param>
    public Patch Place(int scar, Vector2 centre, float width, Func<Vector2, SeamProbe?> beneath)
    {
        float scale = width / Size(scar).X;
        Vector2 corner = centre - Size(scar) * (scale / 2);
        Mask shape = masks[scar].Mask;
        var toSample = new Matrix3x2(1 / scale, 0, 0, 1 / scale, -corner.X / scale, -corner.Y / scale);
        return new Patch(first + scar, toSample, shape with { Origin = corner, Cell = shape.Cell * scale })
        {
            Graft = graft,
            Probes = graft > 0
                ? [.. masks[scar].Rim.Select(at => beneath(corner + at * scale)).OfType<SeamProbe>()]
                : [],
        };
    }

    private static Raster ReadImage(Run run, int scar)
    {
        Raster image = run.Get(ScarOptions.Scars, scar);
        return Math.Min(image.Width, image.Height) >= Limits.SmallestSample ? image : throw new RefusalException(
            $"'{new Address(ScarOptions.Scars.Key, scar)}' is {image.Width} x {image.Height} pixels, too small for a "
            + $"scar. Give at least {Limits.SmallestSample} x {Limits.SmallestSample}.");
    }

    private static Map[] ReadMaps(Run run, int scar, Raster image, SampleSet bark) =>
    [
        .. run.Addresses(ScarOptions.Maps).Where(address => address.Index == scar).Select(address =>
        {
            var map = new Map(
                address.Name, run.Get(ScarOptions.Maps, scar, address.Name), new Vector2(image.Width, image.Height));
            if (map.Kind != MapKind.Height && !Array.Exists(bark.Maps, other => ScarMaps.StandsFor(map, other)))
            {
                run.Report.Warn($"'{address}' is not used, since the sample has no such map.");
            }

            return SampleSet.Checked(address, map, image);
        }),
    ];
}
