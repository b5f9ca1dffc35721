using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The image that is filled, which is the first sample, and what it is filled from.</summary>
/// <param name="Planes">For each sample, what is matched. The image's holes are excluded.</param>
/// <param name="Sources">The samples that it is filled from.</param>
/// <param name="Traits">Those of the first source, with the room that all of them have.</param>
/// <param name="Blank">A plane like the image's, in which all that is not known is excluded.</param>
/// <param name="Holes">One in which only the part of that which must be filled is.</param>
internal sealed record Backdrop(
    SampleSet Samples, Features Features, FeaturePlane[] Planes, int[] Sources, Traits Traits, FeaturePlane Blank,
    FeaturePlane Holes)
{
    /// <summary>
    /// Holes are often small beside their image, so it is matched more finely than a sample would be.
    /// </summary>
    private const int MostPixels = 1024 * 1024;

    /// <summary>The least reach of a hole's surroundings, in feature pixels: a small patch sees so far.</summary>
    private const int LeastSurround = 16;

    /// <summary>Elements are judged on a square of at least this side: a few rows of large bricks.</summary>
    private const int LeastJudged = 160;

    public static readonly Stage<Backdrop> Given = new(Analyse);

    public Size Size => new(Samples[0].Width, Samples[0].Height);

    /// <summary>Whether some known pixels may be replaced too, so that a seam can run among them.</summary>
    public Predicate<Rectangle>? IsLoose { get; init; }

    /// <summary>Null if the sources have no room to cut a patch from.</summary>
    /// <param name="blank">The first sample's mask of what is not known.</param>
    /// <param name="holes">Its mask of what must be filled.</param>
    /// <param name="side">The image's pixels along one side of a feature pixel.</param>
    public static Backdrop? Of(Run run, SampleSet samples, int firstSource, Raster? blank, Raster? holes, int side)
    {
        FeaturePlane wanted = Excluding(holes, samples[0].Image, side, run.Workers);
        Rectangle widest = WidestHole(wanted);
        int surround = Math.Max(LeastSurround, widest.Width / 4);

        // Features are spent on what lies round the holes, or the black of an atlas would leave skin a few levels.
        bool isLocal = run.Get(OutputOptions.Tile) == Tiling.None;
        Func<int, int, bool>? isNear = isLocal ? (x, y) => !wanted.IsClearAround(x, y, surround) : null;
        var features = new Features(samples, run.Get(SampleOptions.MatchRelief), run.Workers, side, isNear);
        int[] sources = [.. Enumerable.Range(firstSource, samples.Count - firstSource)
            .Where(sample => Features.IsUsable(features.Planes[sample]))];
        if (sources.Length == 0)
        {
            return null;
        }

        FeaturePlane judged = features.Planes[sources[0]];
        judged = isLocal && samples[sources[0]].Maps == samples.Maps ? Round(widest, judged, run.Workers) : judged;
        int room = sources.Min(sample => features.Planes[sample].LargestSquare());
        return new Backdrop(
            samples, features, Emphasis.Of(features.Planes, features.Space.Variance, run.Workers), sources,
            Traits.Of(judged, run.Workers) with { Room = room },
            blank == holes ? wanted : Excluding(blank, samples[0].Image, side, run.Workers), wanted);
    }

    /// <summary>An empty plane over an image, in which all that touches a mask is excluded.</summary>
    public static FeaturePlane Excluding(Raster? mask, Raster image, int side, Workers workers)
    {
        var plane = new FeaturePlane((image.Width + side - 1) / side, (image.Height + side - 1) / side);
        if (mask is not null)
        {
            plane.Exclude(Coverage.Of(mask, image, plane.Width, plane.Height, side, workers));
        }

        return plane;
    }

    /// <summary>Whether some of the image's pixels touch what is not known. They may reach past the borders.</summary>
    public bool TouchesBlank(Rectangle pixels) => Touches(Blank, pixels);

    public bool TouchesHole(Rectangle pixels) => Touches(Holes, pixels);

    private bool Touches(FeaturePlane plane, Rectangle pixels)
    {
        int side = Features.Downsampling;
        var cells = Rectangle.FromLTRB(
            Math.Max(0, pixels.Left) / side, Math.Max(0, pixels.Top) / side,
            Math.Min(plane.Width, (pixels.Right + side - 1) / side),
            Math.Min(plane.Height, (pixels.Bottom + side - 1) / side));
        return cells.Width > 0 && cells.Height > 0 && !plane.IsClear(cells.X, cells.Y, cells.Width, cells.Height);
    }

    private static Backdrop Analyse(Run run)
    {
        SampleSet given = run.Get(SampleSet.Given);
        Raster? mask = run.Find(Fill.Mask);
        SampleSet.CheckAspect(new Address(Fill.Mask.Key), mask ?? given[0].Image, given[0].Image);
        Sample image = run.Get(BorderLevelling.Image).Sample;
        int side = Features.DownsamplingFor(Array.ConvertAll(given.Samples, sample => sample.Image.Shape), MostPixels);
        Backdrop? Without(Raster? blank)
        {
            Sample masked = image with { Exclude = Either(blank, image.Exclude, run.Workers) };
            return Of(run, new SampleSet([masked, .. given.Samples[1..]]), given.Count > 1 ? 1 : 0, blank, mask, side);
        }

        Raster? background = mask is not null && given.Count == 1 && run.Get(OutputOptions.Tile) == Tiling.None
            ? Background.Of(image.Image, mask, side, run.Workers)
            : null;
        return (background is null ? null : Without(Either(mask, background, run.Workers))) ?? Without(mask)
            ?? throw new RefusalException(
                "'mask' and 'exclude' leave nothing to fill from. Clear a larger part, or give a second sample to "
                + "fill from.");
    }

    /// <summary>The largest square in any hole, in feature pixels.</summary>
    private static Rectangle WidestHole(FeaturePlane holes)
    {
        var inverse = new FeaturePlane(holes.Width, holes.Height);
        inverse.Exclude((x, y) => holes.IsClear(x, y, 1, 1));
        int side = inverse.LargestSquare(), columns = holes.Width - side + 1;
        int at = Enumerable.Range(0, int.MaxValue).First(i => inverse.IsClear(i % columns, i / columns, side, side));
        return new Rectangle(at % columns, at / columns, side, side);
    }

    /// <summary>
    /// The part of a plane round a hole, if enough of that may be copied. Judged on a whole atlas, the islands would
    /// pass for the elements.
    /// </summary>
    private static FeaturePlane Round(Rectangle hole, FeaturePlane plane, Workers workers)
    {
        int side = Math.Max(LeastJudged, 3 * hole.Width);
        int width = Math.Min(side, plane.Width), height = Math.Min(side, plane.Height);
        int left = Math.Clamp(hole.X + (hole.Width - width) / 2, 0, plane.Width - width);
        int top = Math.Clamp(hole.Y + (hole.Height - height) / 2, 0, plane.Height - height);
        FeaturePlane part = plane.Resample(Matrix3x2.CreateTranslation(left, top), width, height, workers);
        return part.LargestSquare() >= LeastSurround ? part : plane;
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
