using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Steers corners and edges to plain and distinct parts of a sample. They recur on a grid, which a part that is lighter
/// or darker than the rest, or holds a landmark, would give away.
/// </summary>
internal sealed class Plainness
{
    /// <summary>
    /// The penalty for a corner that strays from the sample's tone as far as a usual part does, and for a landmark.
    /// </summary>
    private const float ToneWeight = 0.5f, LandmarkWeight = 3;

    /// <summary>
    /// The penalty for rivals that came from the same place. In a lattice one place may match best everywhere, and all
    /// tiles would then be alike. It grows slowly with their number, so that it never outweighs a slip in phase.
    /// </summary>
    private const float RivalWeight = 1.2f;

    private readonly Vector2 tile;
    private readonly int downsampling, reach, colours;
    private readonly FloatPlane[] toneErrors;
    private readonly Landmarks[] landmarks;

    public Plainness(PatchPlan plan, TileSizing sizing)
    {
        (tile, downsampling, colours) = (sizing.Extent, plan.Features.Downsampling, sizing.Corners.Colours);
        reach = (sizing.EdgeReach + sizing.CornerReach) * sizing.Spacing.Cell / 2;
        toneErrors = Array.ConvertAll(plan.Features.Planes, plane => ToneErrors(plane, reach / downsampling));
        landmarks = Array.ConvertAll(plan.Features.Planes, plane => new Landmarks(plane, downsampling));
    }

    /// <summary>The corners, or the edges, that the one being chosen should differ from.</summary>
    public Func<IEnumerable<LaidPatch>> Rivals { get; set; } = () => [];

    /// <summary>As <see cref="PatchPlan.Bias"/> takes it. It goes with how often a point of the atlas recurs.</summary>
    public float Penalty(int sample, Vector2 inSample, Vector2 inAtlas)
    {
        Vector2 fromBorders = Vector2.Abs(inAtlas - Vector2.Round(inAtlas / tile) * tile);
        int borders = (2 * fromBorders.X < reach ? 1 : 0) + (2 * fromBorders.Y < reach ? 1 : 0);
        if (borders == 0)
        {
            return 0;
        }

        FloatPlane plane = toneErrors[sample];
        float penalty = ToneWeight * plane[
            Math.Clamp((int)inSample.X / downsampling, 0, plane.Width - 1),
            Math.Clamp((int)inSample.Y / downsampling, 0, plane.Height - 1)];
        foreach (var (place, strength) in landmarks[sample].Spots)
        {
            penalty += Vector2.LessThanAll(Vector2.Abs(place - inSample), new(reach)) ? LandmarkWeight * strength : 0;
        }

        int alike = Rivals().Count(rival => rival.Patch.Sample == sample
            && 3 * Vector2.Distance(rival.Patch.ToSample.Apply(rival.Footprint.Centre), inSample) < reach);
        return (borders == 2 ? penalty : penalty / colours) + RivalWeight * MathF.Log(1 + alike);
    }

    /// <summary>The squared distance of the mean round each pixel from the whole plane's, over the usual one.</summary>
    private static FloatPlane ToneErrors(FeaturePlane plane, int radius)
    {
        var means = new LocalMeans(plane, new Rectangle(0, 0, plane.Width, plane.Height));
        var offsets = new Vector2[plane.Width * plane.Height];
        for (int y = 0; y < plane.Height; y++)
        {
            means.Band(y, radius, Math.Max(plane.Width, plane.Height), offsets.AsSpan(y * plane.Width, plane.Width));
        }

        // An offset of less than one level of a feature cannot be seen.
        float usual = 1 + offsets.Average(offset => offset.LengthSquared());
        return FloatPlane.From(
            plane.Width, plane.Height, (x, y) => offsets[y * plane.Width + x].LengthSquared() / usual);
    }
}
