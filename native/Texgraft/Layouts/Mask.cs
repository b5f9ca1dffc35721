using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Texgraft.Layouts;

/// <summary>The cells of a row that have one weight, up to a column.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct MaskRun(ushort End, byte Weight);

/// <summary>
/// How much a patch covers what lies under it, on a grid in the patch's coordinates; 0 outside. It is stored as runs,
/// so a seam cut between single pixels costs memory by its length and not by the patch's area.
/// </summary>
public sealed record Mask
{
    public const byte Opaque = 255;

    public static readonly Mask Empty = Solid(0, 0, default, 1);

    private readonly MaskRun[] runs;
    private readonly int[] rowStarts;
    private readonly float cellsPerUnit;
    private MaskBlocks? blocks;

    /// <param name="weights">Row after row, from 0 to <see cref="Opaque"/>.</param>
    public Mask(int width, int height, ReadOnlySpan<byte> weights, Vector2 origin, float cell)
    {
        (Width, Height, Origin, Cell, rowStarts) = (width, height, origin, cell, new int[height + 1]);
        List<MaskRun> found = new(8 * height);
        for (int y = 0; y < height; rowStarts[++y] = found.Count)
        {
            ReadOnlySpan<byte> row = weights.Slice(y * width, width);
            for (int start = 0, end; start < width; start = end)
            {
                end = row.EndOfRun(start);
                found.Add(new MaskRun(checked((ushort)end), row[start]));
            }
        }

        runs = [.. found];
    }

    private Mask(int width, MaskRun[] runs, int[] rowStarts, Vector2 origin, float cell)
    {
        (Width, Height, Origin, Cell) = (width, rowStarts.Length - 1, origin, cell);
        (this.runs, this.rowStarts) = (runs, rowStarts);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The outer corner of the first cell.</summary>
    public Vector2 Origin
    {
        get;
        init => (field, blocks) = (value, null);
    }

    /// <summary>The side of a cell.</summary>
    public float Cell
    {
        get;
        init => (field, cellsPerUnit, blocks) = (value, 1 / value, null);
    }

    public Vector2 Size => new Vector2(Width, Height) * Cell;

    /// <summary>Made when a mesh first asks for them. Workers that race for them make the same.</summary>
    internal MaskBlocks Blocks => blocks ??= new MaskBlocks(this);

    public static Mask Solid(int width, int height, Vector2 origin, float cell) => new(
        width, [.. Enumerable.Repeat(new MaskRun((ushort)width, Opaque), height)], [.. Enumerable.Range(0, height + 1)],
        origin, cell);

    /// <summary>With each weight rounded to none or all.</summary>
    public Mask Hardened() => new(
        Width, Array.ConvertAll(runs, run => run with { Weight = run.Weight > Opaque / 2 ? Opaque : (byte)0 }),
        rowStarts, Origin, Cell);

    public Vector2 Centre(int x, int y) => Origin + new Vector2(x + 0.5f, y + 0.5f) * Cell;

    /// <summary>A row's runs from left to right; none outside the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<MaskRun> Row(int y) =>
        (uint)y < (uint)Height ? runs.AsSpan(rowStarts[y], rowStarts[y + 1] - rowStarts[y]) : [];

    /// <summary>Copies a row's weights, which are all 0 outside the grid.</summary>
    public void CopyRow(int y, Span<byte> row)
    {
        int start = 0;
        foreach (var (end, weight) in Row(y))
        {
            row[start..end].Fill(weight);
            start = end;
        }

        row[start..Width].Clear();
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
            ((a, b), (c, d)) = (Pair(x, y), Pair(x, y + 1));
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
    private int Find(int x, int y)
    {
        int run = rowStarts[y];
        while (runs[run].End <= x)
        {
            run++;
        }

        return run;
    }

    /// <summary>The weights of a cell and of the next in its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int, int) Pair(int x, int y)
    {
        int run = Find(x, y);
        return (runs[run].Weight, runs[runs[run].End > x + 1 ? run : run + 1].Weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte OrZero(int x, int y) =>
        (uint)x < (uint)Width && (uint)y < (uint)Height ? runs[Find(x, y)].Weight : (byte)0;
}
