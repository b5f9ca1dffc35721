using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>The working memory of a quilt, judged from sizes alone.</summary>
public static class QuiltMemory
{
    public static long Estimate(Run run) =>
        Estimate(run, (long)run.Get(OutputOptions.Width) * run.Get(OutputOptions.Height));

    /// <param name="pixels">The area to be covered.</param>
    /// <param name="scale">The smallest factor that a sample is resampled by.</param>
    public static long Estimate(Run run, long pixels, float scale = 1)
    {
        Shape[] samples =
            [.. run.Addresses(SampleOptions.Sample)
                .Select(address => run.Get(SampleOptions.Sample, address.Index).Shape)];
        if (samples.Length == 0)
        {
            return 0;
        }

        int downsampling = Features.DownsamplingFor(samples),
            narrowest = samples.Min(shape => Math.Min(shape.Width, shape.Height));
        bool guided = run.IsSet(PatchOptions.Guide);
        double side = run.Get(PatchOptions.PatchSize) is > 0 and var given ? given : narrowest * (guided ? 0.25 : 0.6);
        side = Math.Max(3 * downsampling, Math.Min(side, narrowest) * scale);

        // A patch has a fixed part, a tone if it is not tiny, and a mask that grows with its height. Half as many
        // again may mend its seams.
        double patches = Math.Min(Grid.MostSites, 1.5 * pixels / (0.4 * side * side));
        double eachPatch = 900 + (side < 8 * downsampling ? 0 : 6000) + 80 * side;

        // Search images of three planes, with their rims and tables, in up to eight orientations; shrunken photos; an
        // evenly lit one; and each worker's mask in the making.
        int ways = run.Get(PatchOptions.QuarterTurns) || run.Get(PatchOptions.Flip) != Flips.None ? 8 : 1;
        long planes =
            samples.Sum(shape => (long)shape.Width * shape.Height / (downsampling * downsampling)) * 72 * ways;
        long copies = OutputMemory.OfSamples(run)
            + (run.Get(SampleOptions.EvenLighting) > 0 ? samples.Sum(shape => shape.Bytes) : 0);
        return (32 << 20) + planes + copies + (long)(patches * eachPatch + 3 * side * side * run.Workers.Count);
    }
}
