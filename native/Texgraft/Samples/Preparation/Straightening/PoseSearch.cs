namespace Texgraft.Samples;

/// <summary>
/// Finds how the material of a photo lies. Two families of lines fix that. One fixes it up to a turn about the lines,
/// which the grain then settles. With no lines, the grain decides alone.
/// </summary>
internal sealed class PoseSearch(Proxy proxy, FloatPlane kept, Lens lens, Workers workers)
{
    /// <summary>
    /// The significance that counts as proof: of lines that could meet anywhere, of lines that must be square to
    /// those, and of a slant in the grain. Each lies above what textures without them reach by chance.
    /// </summary>
    private const float AnyLines = 6, SquareLines = 3, SlantedGrain = 3.8f;

    /// <summary>A family with less of the segments' weight is a trace of the pixel grid, or a few twigs.</summary>
    private const float LeastShare = 0.04f;

    /// <summary>
    /// A few lines are believed with this little confidence, if the grain agrees to this cosine: 10 degrees.
    /// </summary>
    private const float Hint = 0.15f, Agreement = 0.985f;

    private readonly Vector2[] seen =
    [
        .. Enumerable.Range(0, kept.Values.Length).Where(cell => kept.Values[cell] > 0)
            .Select(cell => Lens.Centred(kept.Centre(cell) * proxy.LogGrey.Size, proxy.LogGrey.Size)),
    ];

    /// <summary>
    /// The pose that holds a direction, turned about it by an angle from the least slanted such pose.
    /// </summary>
    public static PlanePose Hinged(Lens lens, Vector3 direction, float angle)
    {
        direction = Vector3.Normalize(direction);
        Vector3 nearest = Vector3.Normalize(new Vector3(0, 1e-6f, 1) - direction * direction.Z);
        Vector3 aside = Vector3.Cross(direction, nearest);
        return PlanePose.Facing(lens, nearest * MathF.Cos(angle) + aside * MathF.Sin(angle));
    }

    /// <summary>The pose, what it was found from, and the confidence in it.</summary>
    public (PlanePose Pose, string Cue, float Confidence) Find()
    {
        LineSegment[] segments = LineSegments.Find(proxy, kept, workers);
        LineFamily rows = LineFamily.Strongest(segments, workers);
        if (Proof(rows, AnyLines) is >= 0.5f and var sure)
        {
            var (crossed, second) = FromTwoFamilies(rows, segments, rows.Crossing(segments));
            if (second >= 0.5f && IsInView(crossed))
            {
                return (crossed, "lines", MathF.Min(sure, second));
            }

            Vector3 direction = lens.Direction(rows.Point);
            var (hinged, significance) = Grain().About(lens, direction);
            if (second >= Hint && Vector3.Dot(crossed.Normal, hinged.Normal) > Agreement && IsInView(crossed))
            {
                return (crossed, "lines", MathF.Min(sure, 0.7f));
            }

            hinged = significance >= SlantedGrain ? hinged : Hinged(lens, direction, 0);
            if (IsInView(hinged))
            {
                return (hinged.Levelling(direction), "rows", MathF.Min(sure, 0.8f));
            }
        }

        var (slanted, proof) = Grain().Free(lens);
        return (slanted, "grain", MathF.Min(Finding.Weigh(proof, SlantedGrain), 0.8f));
    }

    private static float Proof(LineFamily family, float enough) =>
        MathF.Min(Finding.Weigh(family.Significance, enough), Finding.Weigh(family.Share, LeastShare));

    private GrainPose Grain() => new(GrainSpectra.Measure(proxy, kept, workers), workers);

    /// <summary>
    /// Most patterns cross at right angles, and knowing so sharpens the fit. A lattice of triangles does not.
    /// </summary>
    private (PlanePose Pose, float Confidence) FromTwoFamilies(
        LineFamily rows, LineSegment[] segments, LineSegment[] crossing)
    {
        LineFamily free = LineFamily.Strongest(crossing, workers);
        Lens judged = Proof(free, AnyLines) >= 0.5f ? lens.Squaring(rows.Point, free.Point) : lens;
        Vector3 along = Vector3.Normalize(judged.Direction(rows.Point));
        float angle = Enumerable.Range(-90, 180).Select(degrees => float.DegreesToRadians(degrees))
            .MaxBy(turn => LineFamily.At(Across(along, turn), crossing).Support);
        LineFamily square = LineFamily.At(Across(along, angle), crossing);
        if (Proof(free, AnyLines) >= 0.5f && square.Support < 0.6f * free.Support)
        {
            Vector3 normal = Vector3.Cross(lens.Direction(rows.Point), lens.Direction(free.Point));
            return (Towards(lens, normal).Levelling(lens.Direction(rows.Point)), Proof(free, AnyLines));
        }

        Vector3 first = Hinged(judged, along, 0).Normal, second = Vector3.Cross(along, first);
        Vector3 best = CompassSearch.Maximize(
            turn => LineFamily.Aim(judged.VanishingPoint(Along(turn)), segments)
                + LineFamily.Aim(Across(Along(turn), turn.Z), crossing),
            new Vector3(0, 0, angle), new Vector3(0.01f, 0.01f, 0.04f), 4);
        PlanePose pose = Towards(judged, Hinged(judged, Along(best), best.Z).Normal);
        return (pose.Levelling(Along(best)), Proof(square, SquareLines));

        Vector3 Along(Vector3 turn) => along + first * turn.X + second * turn.Y;

        Vector3 Across(Vector3 direction, float turn) =>
            judged.VanishingPoint(Vector3.Cross(Hinged(judged, direction, turn).Normal, direction));
    }

    /// <summary>Of the two surfaces with a normal's line, the one that most of the material lies on.</summary>
    private PlanePose Towards(Lens through, Vector3 normal)
    {
        PlanePose pose = PlanePose.Facing(through, normal);
        return seen.Sum(pose.Incidence) >= 0 ? pose : PlanePose.Facing(through, -normal);
    }

    /// <summary>Whether nearly all the material lies on this side of the horizon.</summary>
    private bool IsInView(PlanePose pose) => seen.Count(point => pose.Incidence(point) > 0.03f) > 0.85f * seen.Length;
}
