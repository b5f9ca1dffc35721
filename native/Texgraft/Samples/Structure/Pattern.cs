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
            Of(traits.Lattice, features.Planes[i], features.Downsampling, run.Workers)
                ?.ClosedRound(wraps[i], samples[i].Size))];
    });

    /// <summary>Whether the pattern strays from its lattice, so that patches are bent to fit it.</summary>
    public bool IsLoose => Rows.Length > 0;

    /// <summary>Whether it is what one sees first, and not a faint order in something irregular.</summary>
    public bool IsEvident => IsLoose || Lattice.Regularity >= Evident;

    /// <summary>The pattern of a lattice that was found in features.</summary>
    public static Pattern? Exact(Lattice? lattice, int downsampling) =>
        lattice is null ? null : new(lattice.Transform(Matrix3x2.CreateScale(downsampling)), []);

    /// <summary>Where a point of the sample lies in the pattern, in periods along each vector of the lattice.</summary>
    public Vector2 PhaseAt(Vector2 point) => IsLoose
        ? new Vector2(Rows[0].PhaseAt(point), Rows.Length > 1 ? Rows[1].PhaseAt(point) : 0)
        : Lattice.Periods(point);

    /// <summary>
    /// A sample that tiles holds a whole number of rows, which fixes their spacing better than measuring.
    /// </summary>
    private Pattern ClosedRound(Tiling wraps, Vector2 size)
    {
        Vector2 Closed(Vector2 step) => IsLoose && Vector2.Dot(step, wraps.Axes()) > 0
            ? step.Unit() * size / MathF.Round(Vector2.Dot(size, step) / step.LengthSquared())
            : step;
        return this with { Lattice = Lattice with { First = Closed(Lattice.First), Second = Closed(Lattice.Second) } };
    }

    private static Pattern? Of(Lattice? lattice, FeaturePlane plane, int downsampling, Workers workers)
    {
        var found = new Rows?[lattice is { IsStripes: false } or { Regularity: >= Even } ? 0 : 2];
        workers.For(found.Length, (way, _) => found[way] = Samples.Rows.Find(plane, downsampling, way == 1));
        Rows[] rows = [.. found.OfType<Rows>()];
        Vector2[] steps = [.. rows.Select(some => (some.IsUpright ? Vector2.UnitX : Vector2.UnitY) * some.Period)];
        return rows.Length == 0
            ? Exact(lattice, downsampling)
            : new(new Lattice(rows.Average(some => some.Regularity), steps[0], steps.ElementAtOrDefault(1)), rows);
    }
}

/// <summary>
/// Ties a patch's coordinates to a pattern: a point's phase is that of the point plus a shift, in the lattice.
/// </summary>
/// <param name="Kept">1 for each of the lattice's vectors along which the phase is tied, and 0 for the other.</param>
public readonly record struct PatternAnchor(Vector2 Shift, Vector2 Kept);
