using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// A sample as a search sees it: mirrored, turned or resampled once, so that a patch is a plain window of it.
/// </summary>
/// <param name="ToSample">Takes the source's pixels, Downsampling to a feature pixel, to the sample's.</param>
/// <param name="Labels">The sample's labels, pixel for pixel with the plane, if it has any.</param>
public sealed record Source(int Sample, FeaturePlane Plane, Matrix3x2 ToSample, FeaturePlane? Labels = null)
{
    /// <summary>
    /// The plane that is searched: this one, unless it is given a mirrored rim for windows to hang over.
    /// </summary>
    public FeaturePlane Surround
    {
        get => field ?? Plane;
        init;
    }

    /// <summary>The surround without its grain, if a quilt has made that to search in.</summary>
    public FeaturePlane? Soft { get; init; }

    /// <summary>Each sample in each orientation that the options allow, upright first.</summary>
    public static readonly Stage<Source[]> Oriented =
        new(static run => Orient(run, run.Get(Features.OfSamples).Planes, run.Get(Features.OfSamples).Downsampling));

    /// <summary>The same, with the <see cref="Emphasis"/> that patches are matched by.</summary>
    public static readonly Stage<Source[]> Emphasized = new(static run =>
    {
        Features features = run.Get(Features.OfSamples);
        FeaturePlane[] planes = Emphasis.Of(features.Planes, features.Space.Variance, run.Workers);
        return Orient(run, planes, features.Downsampling);
    });

    /// <summary>
    /// How many feature pixels past a patch its tone is measured: most of one, and the filter's two pixels.
    /// </summary>
    public static int Clearance(int downsampling) => (int)MathF.Ceiling(0.75f + 2f / downsampling);

    /// <param name="planes">One for each sample.</param>
    public static Source[] Orient(Run run, FeaturePlane[] planes, int downsampling)
    {
        FeaturePlane[]? labels = run.Get(Guide.Labels);
        var upright = planes.Select((plane, sample) =>
            new Source(sample, plane.WithMargin(Clearance(downsampling)), Matrix3x2.Identity, labels?[sample]));
        Flips flips = run.Get(PatchOptions.Flip);
        List<Matrix3x2> ways = [Matrix3x2.Identity];
        void Allow(bool allowed, Matrix3x2 change) =>
            ways = allowed ? [.. ways.Union(ways.Select(way => way.Then(change)))] : ways;
        Allow(flips.HasFlag(Flips.X), Matrix3x2.CreateScale(-1, 1));
        Allow(flips.HasFlag(Flips.Y), Matrix3x2.CreateScale(1, -1));
        Allow(run.Get(PatchOptions.QuarterTurns), Matrix3x2.CreateScale(-1, -1));
        Allow(run.Get(PatchOptions.QuarterTurns), new Matrix3x2(0, 1, -1, 0, 0, 0));
        return [.. upright.SelectMany(source => ways.Select(way => source.Warp(way, downsampling, run.Workers)))];
    }

    /// <summary>The source resampled bilinearly, cropped to a rectangle that lies wholly inside it.</summary>
    /// <param name="steps">Takes steps in the new source to steps in this one. It is nearly square to the axes.</param>
    public Source Warp(Matrix3x2 steps, int downsampling, Workers workers)
    {
        if (steps.IsIdentity)
        {
            return this;
        }

        // Solves for the sides whose image spans the plane exactly, along both axes.
        var spans =
            new Matrix3x2(Math.Abs(steps.M11), Math.Abs(steps.M12), Math.Abs(steps.M21), Math.Abs(steps.M22), 0, 0);
        var whole = new Vector2(Plane.Width, Plane.Height);
        Matrix3x2.Invert(spans, out Matrix3x2 inverse);
        Vector2 sides = Vector2.Max(Vector2.Truncate(inverse.Apply(whole) + new Vector2(1e-3f)), Vector2.One);
        steps.Translation = whole / 2 - steps.Apply(sides / 2);
        Matrix3x2 inPixels = steps with { Translation = steps.Translation * downsampling };
        return new Source(
            Sample, Plane.Resample(steps, (int)sides.X, (int)sides.Y, workers), inPixels.Then(ToSample),
            Labels?.Resample(steps, (int)sides.X, (int)sides.Y, workers));
    }
}
