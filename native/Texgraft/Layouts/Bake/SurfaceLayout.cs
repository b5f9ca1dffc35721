using Texgraft.Geometry;
using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>
/// Patches over a mesh. It knows nothing of UVs or resolution, so any bake of it shows the same pattern.
/// </summary>
internal sealed record SurfaceLayout(SurfaceDomain Domain, SampleSet Samples, Cover Cover, Patch[] Patches)
{
    private Dictionary<(SampleSet, int, bool), Painter> painters = [];

    public Patch[] Patches
    {
        get;
        init => (field, painters) = (value, []);
    } = Patches;

    /// <summary>Set if only some of the caller's triangles were redone.</summary>
    public Redone? Redone { get; init; }

    /// <summary>It is kept, so that baking many objects or tiles from one layout solves each map's tone once.</summary>
    public Painter PainterOf(SampleSet samples, int map, bool evenTone, Workers workers) =>
        painters.GetValueOrDefault((samples, map, evenTone))
        ?? (painters[(samples, map, evenTone)] = new Painter(Patches, samples, map, evenTone, workers));
}

/// <summary>What the triangles that were not redone keep.</summary>
/// <param name="Triangles">For each of the caller's triangles, whether it was redone.</param>
/// <param name="OldFloors">The floors before the redo; null if the rest shows an existing texture.</param>
/// <param name="First">The first patch of the redo.</param>
/// <param name="End">The patch after its last.</param>
internal sealed record Redone(bool[] Triangles, int[]? OldFloors, int First, int End);
