using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>Where the scars of a flat texture go. All is checked on construction, before any search.</summary>
internal sealed class FlatScars
{
    public static readonly ArrayOption Positions = new(
        "scar_positions", ArrayKind.Numbers, "Scar Positions",
        "A row for each placed scar: u and v of its centre, with (0, 0) at the bottom left and (1, 1) at the top "
        + "right. A size factor may follow, and then the scar's index. Without an index, the scars are taken in turn.");

    private const int MostPlaced = 1000, Tries = 12;

    private readonly ScarSet scars;
    private readonly Vector2 size;
    private readonly Tiling tiling;
    private readonly List<(int Scar, Vector2 Centre, Vector2 Size)> placed = [];

    public FlatScars(Run run)
    {
        var (width, height) = FlatOutput.Size(run);
        tiling = run.Get(OutputOptions.Tile);
        (scars, size) = (run.Get(ScarSet.Given), new Vector2(width, height));
        if (run.Find(Positions) is { Count: > 0 } table)
        {
            Place(table);
        }

        foreach (var (scar, scale, random) in ScarSet.Scatter(run))
        {
            // Judged at the largest size, so that whether a job is refused does not depend on its seed.
            _ = Extent(scar, run.Get(ScarOptions.LargestScale), $"'{ScarOptions.LargestScale.Key}'");
            Scatter(scar, scars.Size(scar) * scale, random);
        }

        if (scars.Count > 0 && placed.Count == 0)
        {
            run.Report.Warn("No scar was placed. Give 'scar_positions', or a 'scar_count' to scatter.");
        }

        double[] centres =
            [.. placed.SelectMany(scar => new double[] { scar.Centre.X / size.X, 1 - scar.Centre.Y / size.Y })];
        run.Report.Set("scar_positions", centres);
    }

    /// <summary>The layout with the scars laid over it, each matched to the bark beneath.</summary>
    public Layout Over(Layout bark, Workers workers)
    {
        var laid = new Patch[placed.Count];
        workers.For(laid.Length, (index, _) =>
        {
            var (scar, centre, extent) = placed[index];
            int[] near = [.. Enumerable.Range(0, bark.Patches.Count).Reverse().Where(under =>
            {
                Mask mask = bark.Patches[under].Mask;
                return Vector2.LessThanAll(Vector2.Abs(Apart(Middle(mask), centre)), (mask.Size + extent) / 2);
            })];
            laid[index] = scars.Place(scar, centre, extent.X, point => Beneath(bark, near, point));
        });
        return bark with { Patches = [.. bark.Patches, .. laid] };
    }

    private static Vector2 Middle(Mask mask) => mask.Origin + mask.Size / 2;

    private void Place(Raster table)
    {
        int columns = (int)(table.Count / table.Height);
        if (columns is < 2 or > 4 || table.Height > MostPlaced)
        {
            throw new RefusalException(
                $"'{Positions.Key}' is {table.Shape}, but it takes up to {MostPlaced} rows of 2, 3 or 4 numbers.");
        }

        if (scars.Count == 0)
        {
            throw new RefusalException($"'{Positions.Key}' places scars, but none was given. Give a photo in 'scars'.");
        }

        foreach (var (index, row) in table.ToFloats().Chunk(columns).Index())
        {
            float scale = columns > 2 ? row[2] : 1, scar = columns > 3 ? row[3] : index % scars.Count;
            if (row[0] is < 0 or > 1 || row[1] is < 0 or > 1 || scale < 0.01f || !float.IsInteger(scar) || scar < 0
                || scar >= scars.Count)
            {
                throw new RefusalException(
                    $"Row {index} of '{Positions.Key}' is ({string.Join(", ", row)}). It takes u and v from 0 to 1, a "
                    + $"size factor of 0.01 or more, and a scar's index from 0 to {scars.Count - 1}.");
            }

            Add((int)scar, new Vector2(row[0], 1 - row[1]) * size,
                Extent((int)scar, scale, $"its size in '{Positions.Key}'"));
        }
    }

    /// <summary>Takes the first of a few places that is clear of the other scars, or else the clearest.</summary>
    private void Scatter(int scar, Vector2 extent, RandomStream random)
    {
        Vector2 rim = extent / 2 * (Vector2.One - tiling.Axes()), best = default;
        float widest = -1;
        for (int attempt = 0; attempt < Tries && widest < 1; attempt++)
        {
            Vector2 centre = rim + new Vector2(random.Fraction(), random.Fraction()) * (size - 2 * rim);
            float gap = placed.Select(other => (Apart(other.Centre, centre) * 2 / (other.Size + extent)).Length())
                .DefaultIfEmpty(1).Min();
            (best, widest) = gap > widest ? (centre, gap) : (best, widest);
        }

        Add(scar, best, extent);
    }

    /// <summary>The scar's corner goes on a whole pixel, so that one at its own size is not blurred.</summary>
    private void Add(int scar, Vector2 centre, Vector2 extent) =>
        placed.Add((scar, Vector2.Round(centre - extent / 2) + extent / 2, extent));

    private Vector2 Extent(int scar, float scale, string setting)
    {
        Vector2 extent = scars.Size(scar) * scale;
        return Vector2.LessThanOrEqualAll(extent, size) ? extent : throw new RefusalException(
            $"'{new Address(ScarOptions.Scars.Key, scar)}' would be {extent.X:F0} x {extent.Y:F0} pixels, larger than "
            + $"the texture, {size.X} x {size.Y}. Lower {setting}, or make the texture larger.");
    }

    private Vector2 Apart(Vector2 from, Vector2 to) => tiling.Shorten(to - from, size);

    private SeamProbe? Beneath(Layout bark, int[] near, Vector2 point)
    {
        foreach (int under in near)
        {
            Mask mask = bark.Patches[under].Mask;
            Vector2 own = Middle(mask) + Apart(Middle(mask), point);
            if (mask.Nearest(own) > Mask.Opaque / 2)
            {
                return new SeamProbe(point, under, own);
            }
        }

        return null;
    }
}
