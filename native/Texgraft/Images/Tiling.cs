namespace Texgraft.Images;

/// <summary>The axes along which a texture repeats without a seam.</summary>
[Flags]
public enum Tiling
{
    None = 0,
    X = 1,
    Y = 2,
    XY = X | Y,
}
