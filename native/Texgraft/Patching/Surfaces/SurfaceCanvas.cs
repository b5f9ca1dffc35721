using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>A layout in the making: the patches cut so far, and how to read their features.</summary>
/// <param name="Cuts">One for each chart of the cover; null until it is laid, or if it was withdrawn.</param>
internal sealed record SurfaceCanvas(Cover Cover, List<Cut?> Cuts, Features Features)
{
    private static readonly Patch Withdrawn = new(0, Matrix3x2.Identity, new Mask(0, 0, default, 1));

    /// <summary>The feature of the existing texture at a point of the working mesh.</summary>
    public Func<MeshPoint, uint>? Existing { get; init; }

    /// <summary>The patches before this one are due to be replaced, so covering them is a gain.</summary>
    public int FirstWanted { get; init; }

    public FeaturePlane[] Planes => Features.Planes;

    public int Downsampling => Features.Downsampling;

    /// <summary>Turns a squared feature distance into a seam's cost: about 1 between unrelated pixels.</summary>
    public float CostScale { get; } = 0.5f / MathF.Max(Features.Space.Variance, 1);

    /// <summary>The patches by the cover's numbers. One that was withdrawn has an empty mask.</summary>
    public Patch[] ToPatches() => [.. Cuts.Select(cut => cut?.Patch ?? Withdrawn)];

    public SurfaceLayout ToLayout(SurfaceDomain domain, SampleSet samples) => new(domain, samples, Cover, ToPatches());

    /// <summary>A copy to lay further patches on.</summary>
    public SurfaceCanvas Continued() => new(new Cover(Cover), [.. Cuts], Features);

    /// <summary>The cost of one cell's length of seam, at a point of the patch whose context is given.</summary>
    public float SeamCost(uint feature, uint other, Mask? context, Vector2 point) =>
        CostScale * Feature.Distance(feature, other) + (context?.Nearest(point) ?? 0) * RingCosts.Level;
}
