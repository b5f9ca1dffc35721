namespace Texgraft.Layouts;

/// <summary>The axes along which a texture repeats without a seam.</summary>
[Flags]
public enum Tiling
{
    None = 0,
    X = 1,
    Y = 2,
    XY = X | Y,
}

/// <summary>
/// Patches on a rectangle, each over those before it. It is stretched to whatever size it is rendered at. Along an
/// axis that tiles, a patch that passes one border comes back in at the other.
/// </summary>
public sealed record Layout(Vector2 Size, Tiling Tiling, IReadOnlyList<Patch> Patches);
