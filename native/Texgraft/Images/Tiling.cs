using System.Runtime.CompilerServices;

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

public static class Wrapping
{
    /// <summary>1 for each axis that tiles, and 0 for the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Axes(this Tiling tiling) => new((int)tiling & 1, (int)tiling >> 1);

    /// <summary>The same point of the texture, between (0, 0) and its size along the axes that tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Wrap(this Tiling tiling, Vector2 point, Vector2 size) => tiling == Tiling.None
        ? point
        : point - Vector2.Round(point / size, MidpointRounding.ToNegativeInfinity) * size * tiling.Axes();

    /// <summary>The shortest step that leads to the same point of the texture.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Shorten(this Tiling tiling, Vector2 step, Vector2 size) =>
        tiling == Tiling.None ? step : step - Vector2.Round(step / size) * size * tiling.Axes();

    /// <summary>A pixel's index along one axis: taken round if that tiles, and held inside if not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int index, int length, bool wraps) =>
        (uint)index < (uint)length ? index
        : wraps ? (index % length + length) % length
        : Math.Clamp(index, 0, length - 1);
}
