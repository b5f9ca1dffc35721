using System.Runtime.CompilerServices;

namespace Texgraft.Layouts;

/// <summary>How much a patch covers what lies under it, on a grid in the patch's coordinates; 0 outside.</summary>
/// <param name="origin">The outer corner of the first cell.</param>
/// <param name="cell">The side of a cell.</param>
public sealed class Mask(int width, int height, Vector2 origin, float cell)
{
    public const byte Opaque = 255;

    private readonly float cellsPerUnit = 1 / cell;
    private byte[]? weights = new byte[width * height];

    // The packed form: pairs of a count and a weight, and where each row's pairs begin.
    private byte[] runs = [];
    private int[] rowStarts = [];

    public int Width { get; } = width;

    public int Height { get; } = height;

    public Vector2 Origin { get; } = origin;

    public float Cell { get; } = cell;

    public Vector2 Size => new Vector2(Width, Height) * Cell;

    /// <summary>Row after row, from 0 to <see cref="Opaque"/>.</summary>
    public byte[] Weights
    {
        get => weights ?? Unpack();
        init => weights = value;
    }

    public ref byte this[int x, int y] => ref Weights[y * Width + x];

    public Vector2 Centre(int x, int y) => Origin + new Vector2(x + 0.5f, y + 0.5f) * Cell;

    /// <summary>
    /// Stores the mask as runs, which the flat renderer reads as they are. Any other use unpacks it again. No other
    /// thread may use the mask meanwhile.
    /// </summary>
    public void Pack()
    {
        List<byte> pairs = [];
        var starts = new int[Height + 1];
        for (int y = 0; y < Height; y++)
        {
            for (ReadOnlySpan<byte> rest = Weights.AsSpan(y * Width, Width); !rest.IsEmpty;)
            {
                int count = (int)Math.Min((uint)rest.IndexOfAnyExcept(rest[0]), Math.Min((uint)rest.Length, 255));
                pairs.AddRange((byte)count, rest[0]);
                rest = rest[count..];
            }

            starts[y + 1] = pairs.Count;
        }

        if (pairs.Count + sizeof(int) * starts.Length < Weights.Length)
        {
            (runs, rowStarts, weights) = ([.. pairs], starts, null);
        }
    }

    /// <summary>Copies a row's weights, which are all 0 outside the grid.</summary>
    public void CopyRow(int y, Span<byte> row)
    {
        if ((uint)y >= (uint)Height)
        {
            row[..Width].Clear();
        }
        else if (weights is { } plain)
        {
            plain.AsSpan(y * Width, Width).CopyTo(row);
        }
        else
        {
            for (int i = rowStarts[y], x = 0; i < rowStarts[y + 1]; x += runs[i], i += 2)
            {
                row.Slice(x, runs[i]).Fill(runs[i + 1]);
            }
        }
    }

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
        int a, b, c, d;
        if ((uint)x < (uint)(Width - 1) && (uint)y < (uint)(Height - 1))
        {
            ReadOnlySpan<byte> near = Weights.AsSpan(y * Width + x);
            (d, c, b, a) = (near[Width + 1], near[Width], near[1], near[0]);
        }
        else
        {
            (a, b, c, d) = (OrZero(x, y), OrZero(x + 1, y), OrZero(x, y + 1), OrZero(x + 1, y + 1));
        }

        if ((a | b | c | d) == 0 || (a & b & c & d) == Opaque)
        {
            return a & 1;
        }

        float across = at.X - (x + 2), top = a + (b - a) * across, bottom = c + (d - c) * across;
        return (top + (bottom - top) * (at.Y - (y + 2))) * (1f / Opaque);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte OrZero(int x, int y) => (uint)x < (uint)Width && (uint)y < (uint)Height ? this[x, y] : (byte)0;

    private byte[] Unpack()
    {
        var plain = new byte[Width * Height];
        for (int y = 0; y < Height; y++)
        {
            CopyRow(y, plain.AsSpan(y * Width));
        }

        return Interlocked.CompareExchange(ref weights, plain, null) ?? plain;
    }
}
