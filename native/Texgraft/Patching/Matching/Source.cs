using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// A sample as a search sees it: mirrored, turned or resampled once, so that a patch is a plain window of it.
/// </summary>
/// <param name="ToSample">Takes the source's pixels, Downsampling to a feature pixel, to the sample's.</param>
/// <param name="Labels">The sample's labels, pixel for pixel with the plane, if it has any.</param>
public sealed record Source(int Sample, FeaturePlane Plane, Matrix3x2 ToSample, FeaturePlane? Labels = null)
{
    /// <summary>Each sample in each orientation that the options allow, upright first.</summary>
    public static readonly Stage<Source[]> Oriented = new(static run =>
    {
        Features features = run.Get(Features.OfSamples);
        FeaturePlane[]? labels = run.Get(Guide.Labels);
        Matrix3x2[] ways = Ways(run);
        return [.. features.Planes.Select((plane, sample) =>
                new Source(
                    sample, plane.WithMargin(Clearance(features.Downsampling)), Matrix3x2.Identity, labels?[sample]))
            .Where(source => Features.IsUsable(source.Plane))
            .SelectMany(source => ways.Select(way => source.Warp(way, features.Downsampling, run.Workers)))];
    });

    /// <summary>
    /// How many feature pixels past a patch its tone is measured: most of one, and the filter's two pixels.
    /// </summary>
    public static int Clearance(int downsampling) => (int)MathF.Ceiling(0.75f + 2f / downsampling);

    /// <summary>The steps of each orientation that the options allow, upright first.</summary>
    public static Matrix3x2[] Ways(Run run)
    {
        Flips flips = run.Get(PatchOptions.Flip);
        List<Matrix3x2> ways = [Matrix3x2.Identity];
        void Allow(bool allowed, Matrix3x2 change) =>
            ways = allowed ? [.. ways.Union(ways.Select(way => way.Then(change)))] : ways;
        Allow(flips.HasFlag(Flips.X), Matrix3x2.CreateScale(-1, 1));
        Allow(flips.HasFlag(Flips.Y), Matrix3x2.CreateScale(1, -1));
        Allow(run.Get(PatchOptions.QuarterTurns), Matrix3x2.CreateScale(-1, -1));
        Allow(run.Get(PatchOptions.QuarterTurns), new Matrix3x2(0, 1, -1, 0, 0, 0));
        return [.. ways];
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
