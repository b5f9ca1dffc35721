namespace Texgraft.Layouts;

/// <summary>
/// Patches on a rectangle, each over those before it. It is stretched to whatever size it is rendered at. Along an
/// axis that tiles, a patch that passes one border comes back in at the other.
/// </summary>
public sealed record Layout(Vector2 Size, Tiling Tiling, IReadOnlyList<Patch> Patches)
{
    /// <summary>The same with no blend at its seams.</summary>
    public Layout Hardened() =>
        this with { Patches = [.. Patches.Select(patch => patch with { Mask = patch.Mask.Hardened() })] };
}
