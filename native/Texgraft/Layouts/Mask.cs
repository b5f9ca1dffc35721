using System.Runtime.CompilerServices;

namespace Texgraft.Layouts;

/// <summary>How much a patch covers what lies under it, on a grid in the patch's coordinates; 0 outside.</summary>
/// <param name="origin">The outer corner of the first cell.</param>
/// <param name="cell">The side of a cell.</param>
public sealed class Mask(int width, int height, Vector2 origin, float cell)
{
    public const byte Opaque = 255;

    private readonly float cellsPerUnit = 1 / cell;

    public int Width { get; } = width;

    public int Height { get; } = height;

    public Vector2 Origin { get; } = origin;

    public float Cell { get; } = cell;

    public Vector2 Size => new Vector2(Width, Height) * Cell;

    /// <summary>Row after row, from 0 to <see cref="Opaque"/>.</summary>
    public byte[] Weights { get; init; } = new byte[width * height];

    public ref byte this[int x, int y] => ref Weights[y * Width + x];

    public Vector2 Centre(int x, int y) => Origin + new Vector2(x + 0.5f, y + 0.5f) * Cell;

    /// <summary>The weight of the cell that holds a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte Nearest(Vector2 point)
    {
        Vector2 at = (point - Origin) * cellsPerUnit + Vector2.One;
        return OrZero(float.ConvertToIntegerNative<int>(at.X) - 1, float.ConvertToIntegerNative<int>(at.Y) - 1);
    }

    /// <summary>The weight at a point, from 0 to 1, interpolated between the cells' centres.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(Vector2 point)
    {
        // Shifted by two cells, so that truncation rounds down everywhere near the grid.
        Vector2 at = (point - Origin) * cellsPerUnit + new Vector2(1.5f);
        int x = float.ConvertToIntegerNative<int>(at.X) - 2, y = float.ConvertToIntegerNative<int>(at.Y) - 2;
        int a = OrZero(x, y), b = OrZero(x + 1, y), c = OrZero(x, y + 1), d = OrZero(x + 1, y + 1);
        if ((a | b | c | d) == 0 || (a & b & c & d) == Opaque)
        {
            return a & 1;
        }

        float across = at.X - (x + 2), top = a + (b - a) * across, bottom = c + (d - c) * across;
        return (top + (bottom - top) * (at.Y - (y + 2))) * (1f / Opaque);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte OrZero(int x, int y) => (uint)x < (uint)Width && (uint)y < (uint)Height ? this[x, y] : (byte)0;
}
