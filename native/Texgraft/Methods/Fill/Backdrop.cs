using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The image that is filled, which is the first sample, and what it is filled from.</summary>
/// <param name="Planes">For each sample, what is matched. The image's holes are excluded.</param>
/// <param name="Traits">Those of the first sample that it is filled from, with the room that all of them have.</param>
/// <param name="Holes">A plane like the image's, in which the holes alone are excluded.</param>
internal sealed record Backdrop(
    SampleSet Samples, Features Features, FeaturePlane[] Planes, Traits Traits, FeaturePlane Holes)
{
    /// <summary>
    /// Holes are often small beside their image, so it is matched more finely than a sample would be.
    /// </summary>
    private const int MostPixels = 1024 * 1024;

    public static readonly Stage<Backdrop> Given = new(Analyse);

    /// <summary>The first of the samples that it is filled from: itself, unless there are others.</summary>
    public int FirstSource => Samples.Count > 1 ? 1 : 0;

    /// <summary>Whether a rectangle of the image's pixels touches a hole. It may reach past the borders.</summary>
    public bool TouchesHole(Rectangle pixels)
    {
        int side = Features.Downsampling;
        var cells = Rectangle.FromLTRB(
            Math.Max(0, pixels.Left) / side, Math.Max(0, pixels.Top) / side,
            Math.Min(Holes.Width, (pixels.Right + side - 1) / side),
            Math.Min(Holes.Height, (pixels.Bottom + side - 1) / side));
        return cells.Width > 0 && cells.Height > 0 && !Holes.IsClear(cells.X, cells.Y, cells.Width, cells.Height);
    }

    private static Backdrop Analyse(Run run)
    {
        SampleSet given = run.Get(SampleSet.Given);
        Raster? mask = run.Find(Fill.Mask);
        SampleSet.CheckAspect(new Address(Fill.Mask.Key), mask ?? given[0].Image, given[0].Image);
        Sample image =
            run.Get(BorderLevelling.Image).Sample with { Exclude = Either(mask, given[0].Exclude, run.Workers) };
        var samples = new SampleSet([image, .. given.Samples[1..]]);
        int side =
            Features.DownsamplingFor(Array.ConvertAll(samples.Samples, sample => sample.Image.Shape), MostPixels);
        var features = new Features(samples, run.Get(SampleOptions.MatchRelief), run.Workers, side);
        FeaturePlane[] sources = Array.FindAll(features.Planes[(samples.Count > 1 ? 1 : 0)..], Features.IsUsable);
        if (sources.Length == 0)
        {
            throw new RefusalException(
                "'mask' and 'exclude' leave nothing to fill from. Clear a larger part, or give a second sample to "
                + "fill from.");
        }

        var holes = new FeaturePlane((image.Width + side - 1) / side, (image.Height + side - 1) / side);
        if (mask is not null)
        {
            holes.Exclude(Coverage.Of(mask, image.Image, holes.Width, holes.Height, side, run.Workers));
        }

        return new Backdrop(
            samples, features, Emphasis.Of(features.Planes, features.Space.Variance, run.Workers),
            Traits.Of(sources[0], run.Workers) with { Room = sources.Min(plane => plane.LargestSquare()) }, holes);
    }

    private static Raster? Either(Raster? first, Raster? second, Workers workers)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        var (fine, coarse) = first.Width > second.Width ? (first, second) : (second, first);
        bool[] a = Coverage.Of(fine, fine, fine.Width, fine.Height, 1, workers);
        bool[] b = Coverage.Of(coarse, fine, fine.Width, fine.Height, 1, workers);
        var both = new Raster(new Shape(fine.Width, fine.Height, 1, ElementType.UInt8));
        workers.For(both.Height, (y, _) =>
        {
            Span<byte> row = both.Row<byte>(y);
            for (int x = 0, at = y * row.Length; x < row.Length; x++, at++)
            {
                row[x] = a[at] || b[at] ? byte.MaxValue : (byte)0;
            }
        });
        return both;
    }
}
