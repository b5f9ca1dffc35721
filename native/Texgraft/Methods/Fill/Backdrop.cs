using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The image that is filled, which is the first sample, and what it is filled from.</summary>
/// <param name="Plane">The image's own features.</param>
/// <param name="Traits">Those of the first sample that it is filled from, with the room that all of them have.</param>
/// <param name="Holes">For each cell of the image, row after row, whether it touches a hole.</param>
internal sealed record Backdrop(
    SampleSet Samples, Features Features, FeaturePlane Plane, Source[] Sources, Traits Traits, bool[] Holes)
{
    /// <summary>
    /// Holes are often small beside their image, so it is matched more finely than a sample would be.
    /// </summary>
    private const int MostPixels = 1024 * 1024;

    public static readonly Stage<Backdrop> Given = new(Analyse);

    /// <summary>
    /// The image as the bottom piece of a quilt, empty in its holes and along the borders that must join.
    /// </summary>
    public Piece Piece(QuiltPlan plan, Borders borders, Workers workers)
    {
        int columns = Grid.Cells(plan, plan.Width), rows = Grid.Cells(plan, plan.Height);
        bool IsEmpty(int column, int row) => Holes[row * columns + column] || borders.IsOnJoin(column, row);
        var runs = new List<CellRun>[rows];
        workers.For(rows, (row, _) =>
        {
            runs[row] = [];
            for (int start = 0, end; start < columns; start = end + 1)
            {
                for (end = start; end < columns && !IsEmpty(end, row);)
                {
                    end++;
                }

                if (end > start)
                {
                    runs[row].Add(new CellRun((ushort)row, (ushort)start, (ushort)end));
                }
            }
        });

        // Patches also cover the cells round a hole. There their tone is compared with the image's, out of the reach of
        // whatever the hole holds.
        var gaps = new FeaturePlane(columns, rows);
        gaps.Exclude(Holes);
        int rim = Source.Clearance(plan.Downsampling);
        Claim ClaimOn(Point point) =>
            gaps.IsClearAround(point.X / plan.Cell, point.Y / plan.Cell, rim)
                ? borders.ClaimOn(point, plan.Cell)
                : Claim.New;

        int left = plan.Tiling.HasFlag(Tiling.X) ? 0 : 1, top = plan.Tiling.HasFlag(Tiling.Y) ? 0 : 1;
        var mask = new Mask(columns + 2 * left, rows + 2 * top, new Vector2(-left, -top) * plan.Cell, plan.Cell);
        Array.Fill(mask.Weights, Mask.Opaque);
        return new Piece(
            Grid.Site(plan, new Rectangle(0, 0, columns, rows), 0, Purpose.Cover),
            new Source(0, Plane, Matrix3x2.Identity),
            Point.Empty, [.. runs.SelectMany(row => row)], new Patch(0, Matrix3x2.Identity, mask))
        { ClaimOn = ClaimOn };
    }

    private static Backdrop Analyse(Run run)
    {
        SampleSet given = run.Get(SampleSet.Given);
        Sample image = given[0];
        Raster? mask = run.Find(Fill.Mask);
        SampleSet.CheckAspect(new Address(Fill.Mask.Key), mask ?? image.Image, image.Image);
        var samples =
            new SampleSet([image with { Exclude = Either(mask, image.Exclude, run.Workers) }, .. given.Samples[1..]]);
        int downsampling = Features.DownsamplingFor(Array.ConvertAll(samples.Samples, sample => sample.Image.Shape), MostPixels);
        var features = new Features(samples, run.Get(SampleOptions.MatchRelief), run.Workers, downsampling);
        int first = samples.Count > 1 ? 1 : 0, room = features.Planes[first..].Min(plane => plane.LargestSquare());
        if (room < Limits.SmallestSample / 2)
        {
            throw new RefusalException(
                "'mask' and 'exclude' leave nothing to fill from. Clear a larger part, or give a second sample to "
                + "fill from.");
        }

        FeaturePlane[] planes = Emphasis.Of(features.Planes, features.Space.Variance, run.Workers);
        int columns = (image.Width + downsampling - 1) / downsampling, rows = (image.Height + downsampling - 1) / downsampling;
        return new Backdrop(
            samples, features, planes[0], [.. Source.Orient(run, planes, downsampling).Where(source => source.Sample >= first)],
            Traits.Of(features.Planes[first], run.Workers) with { Room = room },
            mask is null ? new bool[columns * rows] : Coverage.Of(mask, image.Image, columns, rows, downsampling, run.Workers));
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
