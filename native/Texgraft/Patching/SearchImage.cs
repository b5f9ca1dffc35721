using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// A sample in one pose, resampled once so that a patch is a plain window of it. It has a rim for windows to hang
/// over: more of the same where the sample tiles, and elsewhere a mirror image, which is matched but never shown.
/// </summary>
public sealed class SearchImage
{
    private readonly Sample sample;
    private readonly float gain;
    private readonly BroadTone tone;

    private SearchImage(PatchPlan plan, Pose pose, FeaturePlane plane, Workers workers)
    {
        (Pose, sample, gain) = (pose, plan.Samples[pose.Sample], plan.Features.Space.Gain);
        (Downsampling, Wraps) = (plan.Downsampling, plan.Wraps.ElementAtOrDefault(pose.Sample));
        Pattern = plan.Patterns.ElementAtOrDefault(pose.Sample);
        (SampleSize, Back) = (sample.Size, pose.Steps.Inverse());
        Lattice = Pattern?.Lattice.Transform(Back);

        // Its corner lies on a whole pixel of the sample, so that patches of an unstretched pose are exact copies.
        Vector2 extent = Back.Extent(SampleSize) / Downsampling, middle = Back.Apply(SampleSize / 2) / Downsampling;
        Vector2 low = Vector2.Round(middle - extent / 2, MidpointRounding.ToNegativeInfinity);
        int width = (int)extent.X + 1, height = (int)extent.Y + 1;
        int rim = Math.Min(plan.PatchSize / Downsampling, Math.Min(width, height)) * 3 / 5 + 1;
        Inside = new Rectangle(rim, rim, width, height);
        ToSample = Matrix3x2.CreateTranslation((low - new Vector2(rim)) * Downsampling).Then(pose.Steps);
        Fine = Resample(plane, plan.Features.Downsampling, true, workers);
        (Soft, tone) = (Fine.Softened(workers), new BroadTone(plane, SampleSize));
        Edges = FindEdges(Soft, workers);
        Labels = plan.Labels is { } labels
            ? Resample(labels[pose.Sample], plan.Features.Downsampling, false, workers)
            : null;

        // Rows are measured from their joints, so mirrored ones and other samples' agree. A lattice has no such mark.
        IsAnchored = Pattern is not null && (Pattern.HasRows
            ? plan.Poses.All(other => MathF.Abs(other.Steps.M11) > MathF.Abs(other.Steps.M12))
            : plan.Poses.Count(other => other.Group == pose.Group && plan.Patterns[other.Sample] is not null) == 1);
    }

    public Pose Pose { get; }

    /// <summary>Takes steps in the sample to steps in a patch.</summary>
    public Matrix3x2 Back { get; }

    /// <summary>A patch's pixels along one side of this image's.</summary>
    public int Downsampling { get; }

    /// <summary>Takes points of the image, in a patch's pixels, to the sample's pixels.</summary>
    public Matrix3x2 ToSample { get; }

    /// <summary>The image's pixels that the sample itself lies in.</summary>
    public Rectangle Inside { get; }

    /// <summary>
    /// The features. Those that may not show are excluded, and have <see cref="Feature.Barred"/> set.
    /// </summary>
    public FeaturePlane Fine { get; }

    /// <summary>
    /// The features with their grain averaged away. Grain never matches and any cut hides it, while a furrow or a
    /// shadow that stops at a seam shows from afar.
    /// </summary>
    public FeaturePlane Soft { get; }

    /// <summary>
    /// For each pixel, the squared step in <see cref="Soft"/> across it, which is large on an outline.
    /// </summary>
    public int[] Edges { get; }

    public FeaturePlane? Labels { get; }

    public Tiling Wraps { get; }

    public Vector2 SampleSize { get; }

    public Pattern? Pattern { get; }

    /// <summary>The pattern's lattice in this pose.</summary>
    public Lattice? Lattice { get; }

    /// <summary>Whether its patches keep to the phase that a window's anchor asks for.</summary>
    public bool IsAnchored { get; }

    /// <summary>One for each pose of a plan.</summary>
    public static SearchImage[] All(PatchPlan plan, Workers workers) =>
    [
        .. plan.Poses.GroupBy(pose => pose.Sample).SelectMany(poses =>
        {
            FeaturePlane plane = plan.Planes[poses.Key].WithExcludedReplaced().WithMargin(plan.Clearance);
            return poses.Select(pose => new SearchImage(plan, pose, plane, workers));
        }),
    ];

    /// <summary>The pixel of the sample itself at a point of it, in the unit of features.</summary>
    public Vector4 ColourAt(Vector2 point)
    {
        Vector2 pixel = Vector2.Round(point, MidpointRounding.ToNegativeInfinity);
        return Channels.ToRgba(sample.Image.Read((int)pixel.X, (int)pixel.Y, Wraps), sample.Image.Channels) * gain;
    }

    /// <summary>The <see cref="BroadTone"/> at a point of the sample.</summary>
    public Vector4 ToneAt(Vector2 point) => tone.At(Wraps.Wrap(point, SampleSize));

    /// <summary>How many periods a point of the image is ahead of the phase wanted at a point of a window.</summary>
    public Vector2 Slip(Vector2 inImage, Vector2 inWindow, PatternAnchor anchor)
    {
        Vector2 phase = Pattern!.Lattice.Periods(Wraps.Wrap(ToSample.Apply(inImage), SampleSize) - Pattern.Origin);
        Vector2 periods = phase - Lattice!.Periods(inWindow + anchor.Shift);
        return (periods - Vector2.Round(periods)) * anchor.Kept;
    }

    private static int[] FindEdges(FeaturePlane soft, Workers workers)
    {
        const int Reach = 2;
        int down = Reach * soft.Width, lanes = Vector<int>.Count;
        var edges = new int[soft.Values.Length];
        Vector<int> Step(int at, int apart) =>
            WindowDistance.Distances(new(soft.Values, at - apart), new(soft.Values, at + apart));
        workers.ForEach(Math.Max(0, soft.Width * soft.Height - 2 * down) / lanes, vector =>
        {
            int at = down + vector * lanes;
            (Step(at, Reach) + Step(at, down)).CopyTo(edges, at);
        });

        // What is left over must be the same for vectors of any width.
        Array.Clear(edges, Math.Max(0, soft.Width * soft.Height - down - FeaturePlane.Slack), FeaturePlane.Slack);
        return edges;
    }

    private FeaturePlane Resample(FeaturePlane plane, int planeDownsampling, bool bars, Workers workers)
    {
        var copy = new FeaturePlane(Inside.Right + Inside.X, Inside.Bottom + Inside.Y);
        Vector2 period = SampleSize / planeDownsampling, size = new(plane.Width, plane.Height);
        Matrix3x2 toPlane = new Matrix3x2(Downsampling, 0, 0, Downsampling, Downsampling / 2f, Downsampling / 2f)
            .Then(ToSample) * (1f / planeDownsampling);

        // The last few pixels of a large sample have no features, so only without a mask are they known to be clear.
        Vector2 end = plane.HasExclusions ? size : size + (period - size + Vector2.One) * Wraps.Axes();
        bool IsInside(Vector2 point) => point.X >= 0 && point.Y >= 0 && point.X < end.X && point.Y < end.Y;
        workers.For(copy.Height, (y, _) =>
        {
            for (int x = 0; x < copy.Width; x++)
            {
                Vector2 point = toPlane.Apply(new Vector2(x, y));
                bool isFramed = IsInside(Wraps.Wrap(point, period));
                point = sample.Evened is { } evened
                    ? evened.InPhoto(point * planeDownsampling) / planeDownsampling
                    : point;
                point = Wraps.Wrap(point, period);
                Vector2 mirrored = end - Vector2.Abs(end - Vector2.Abs(point));
                Vector2 at = Vector2.ClampNative(mirrored - new Vector2(0.5f), Vector2.Zero, size - Vector2.One);
                bool shows = isFramed && IsInside(point) && plane.IsClearAt(at);
                copy[x, y] = plane.Between(at) | (bars && !shows ? Feature.Barred : 0);
            }
        });
        if (bars)
        {
            copy.Exclude((x, y) => (copy[x, y] & Feature.Barred) != 0);
        }

        return copy;
    }
}
