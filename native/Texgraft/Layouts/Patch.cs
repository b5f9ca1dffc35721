using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>
/// A piece of a sample, laid over the patches before it. Its own coordinates are those of the layout on an image,
/// and those of its chart on a mesh.
/// </summary>
/// <param name="Sample">The index of the sample that it is cut from.</param>
/// <param name="ToSample">Takes the patch's coordinates to the sample's pixels.</param>
public sealed record Patch(int Sample, Matrix3x2 ToSample, Mask Mask)
{
    /// <summary>The axes along which its sample repeats, so that it may run on past the border.</summary>
    public Tiling Wraps { get; init; }

    /// <summary>Points spread evenly along its seam, where the renderer compares tone.</summary>
    public SeamProbe[] Probes { get; init; } = [];

    /// <summary>How far round a probe tone is averaged, in the patch's coordinates.</summary>
    public float ProbeReach { get; init; } = 0.75f * Mask.Cell;

    /// <summary>
    /// The mix of samples that belongs at each point of the patch. The patch takes on that mix's mean and contrast,
    /// so that unlike samples pass into each other without a step. Null leaves its own.
    /// </summary>
    public SampleShares? Shares { get; init; }

    /// <summary>How far, from 0 to 1, the whole patch is shifted to the tone under its probes, as a scar is.</summary>
    public float Graft { get; init; }

    /// <summary>The sample's pixels for each unit of the patch's coordinates.</summary>
    public float Scale => MathF.Sqrt(MathF.Abs(ToSample.GetDeterminant()));
}

/// <summary>A point on a patch's seam, and the same point in the earlier patch that it meets there.</summary>
public readonly record struct SeamProbe(Vector2 At, int Under, Vector2 UnderAt);

/// <summary>Writes each sample's share at a point into a cleared span. Any worker may call it.</summary>
public delegate void SampleShares(Vector2 point, Span<float> shares);
