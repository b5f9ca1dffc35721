namespace Texgraft.Samples;

/// <summary>
/// What patches of a sample keep in step: an exact lattice, or else rows in one direction or two. Lengths are in the
/// sample's pixels.
/// </summary>
/// <param name="Lattice">For rows, the lattice that they would have if they were even.</param>
/// <param name="Rows">One for each vector of the lattice, or none if the lattice is exact.</param>
public sealed record Pattern(Lattice Lattice, Rows[] Rows)
{
    /// <summary>Stripes that repeat as well as this are even, so their rows need not be measured.</summary>
    public const float Even = 0.6f;

    /// <summary>
    /// Bricks and tiles of mixed colours repeat by a little more than this, and a knit by a little less.
    /// </summary>
    private const float Evident = 0.39f;

    /// <summary>One for each sample; null for an irregular one.</summary>
    public static readonly Stage<Pattern?[]> OfSamples = new(static run =>
    {
        Features features = run.Get(Features.OfSamples);
        Tiling[] wraps = run.Get(SampleTiling.OfSamples);
        SampleSet samples = run.Get(SampleSet.Given);
        return [.. run.Get(Traits.OfSamples).Select((traits, i) =>
        {
            var found = new Rows?[traits.Lattice is { IsStripes: false } or { Regularity: >= Even } ? 0 : 2];
            run.Workers.For(found.Length, (way, _) => found[way] =
                Samples.Rows.Find(features.Planes[i], features.Downsampling, samples[i].Size, wraps[i], way == 1));
            return Of([.. found.OfType<Rows>()]) ?? Exact(traits.Lattice, features.Downsampling);
        })];
    });

    public bool HasRows => Rows.Length > 0;

    /// <summary>How far its rows are moved at most to make them even.</summary>
    public float MostDrift => Rows.Select(rows => rows.MostDrift).DefaultIfEmpty().Max();

    /// <summary>A point where the phase is zero: for rows, one on a joint once they are even.</summary>
    public Vector2 Origin { get; } = Rows.Aggregate(Vector2.Zero, (sum, rows) => sum + rows.Across * rows.Origin);

    /// <summary>Whether it is what one sees first, and not a faint order in something irregular.</summary>
    public bool IsEvident => HasRows || Lattice.Regularity >= Evident;

    /// <summary>The pattern of a lattice that was found in features.</summary>
    public static Pattern? Exact(Lattice? lattice, int downsampling) =>
        lattice is null ? null : new(lattice.Transform(Matrix3x2.CreateScale(downsampling)), []);

    /// <summary>The point of the photo that shows at a point of the sample once its rows are even.</summary>
    public Vector2 InPhoto(Vector2 point)
    {
        Vector2 inPhoto = point;
        foreach (Rows rows in Rows)
        {
            inPhoto -= rows.Drift(point - rows.Drift(point));
        }

        return inPhoto;
    }

    private static Pattern? Of(Rows[] rows)
    {
        Vector2[] steps = Array.ConvertAll(rows, some => some.Across * some.Period);
        return rows.Length == 0
            ? null
            : new(new Lattice(rows.Average(some => some.Regularity), steps[0], steps.ElementAtOrDefault(1)), rows);
    }
}

/// <summary>
/// Ties a patch's coordinates to a pattern: a point's phase is that of the point plus a shift, in the lattice.
/// </summary>
/// <param name="Kept">1 for each of the lattice's vectors along which the phase is tied, and 0 for the other.</param>
public readonly record struct PatternAnchor(Vector2 Shift, Vector2 Kept);
