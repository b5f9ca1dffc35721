using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Texgraft.Layouts;

/// <summary>Reads masks at the centres of an output's pixels. One instance serves one worker.</summary>
internal sealed class MaskReader(Sheet sheet)
{
    /// <summary>Empty cells on each side of a row, so that every look-up has both its neighbours.</summary>
    private const int Rim = 2;

    private byte[] upper = [], lower = [], row = [];

    /// <summary>The weights across a placement's bounds, and then <paramref name="padding"/> zeros.</summary>
    public ReadOnlySpan<byte> Row(Placement placement, int y, int padding)
    {
        Mask mask = placement.Patch.Mask;
        int width = placement.Bounds.Width;
        int room = Math.Max(width, mask.Width) + 2 * (Rim + Vector128<byte>.Count) + padding;
        if (row.Length < room)
        {
            (upper, lower, row) = (new byte[room], new byte[room], new byte[room]);
        }

        // Counted in cells, with a whole number at each one's centre.
        Vector2 at = (sheet.Point(placement, placement.Bounds.Left, y) - mask.Origin) / mask.Cell - new Vector2(0.5f);
        int top = (int)MathF.Floor(at.Y);
        Span<byte> weights = row.AsSpan(0, width + padding);
        if (sheet.Step.X == mask.Cell && at.Y == top && float.IsInteger(at.X) && at.X >= 0
            && at.X + width <= mask.Width)
        {
            mask.CopyRow(top, row);
            weights = row.AsSpan((int)at.X, width + padding);
        }
        else
        {
            Load(mask, top, upper);
            Load(mask, top + 1, lower);
            if (2 * sheet.Step.X == mask.Cell && float.IsInteger(2 * at.X + 0.5f) && float.IsInteger(4 * at.Y))
            {
                int half = (int)(2 * (at.X + Rim) - 0.5f);
                Double(half / 2, width + 1, (int)(4 * (at.Y - top)));
                weights = row.AsSpan(half % 2, width + padding);
            }
            else
            {
                Interpolate(weights[..width], at.X + Rim, sheet.Step.X / mask.Cell, at.Y - top);
            }
        }

        weights[width..].Clear();
        return weights;
    }

    private static void Load(Mask mask, int y, Span<byte> cells)
    {
        mask.CopyRow(y, cells[Rim..]);
        cells.Slice(Rim + mask.Width, Rim).Clear();
    }

    /// <summary>
    /// <see cref="Interpolate"/> for the usual cells of two pixels, whose centres lie a quarter and three quarters of
    /// the way from one cell's to the next.
    /// </summary>
    private void Double(int cell, int count, int quartersDown)
    {
        Span<ushort> pairs = MemoryMarshal.Cast<byte, ushort>(row.AsSpan());
        (ushort over, ushort under) = ((ushort)(4 - quartersDown), (ushort)quartersDown);
        for (int i = 0; 2 * i < count; i += Vector128<ushort>.Count)
        {
            Vector128<byte> above = Vector128.Create(upper, cell + i), below = Vector128.Create(lower, cell + i);
            Vector128<byte> nextAbove = Vector128.Create(upper, cell + i + 1);
            Vector128<byte> nextBelow = Vector128.Create(lower, cell + i + 1);
            Vector128<ushort> left = Vector128.WidenLower(above) * over + Vector128.WidenLower(below) * under;
            Vector128<ushort> right = Vector128.WidenLower(nextAbove) * over + Vector128.WidenLower(nextBelow) * under;
            Vector128<ushort> both = left + right + Vector128.Create((ushort)8);
            ((both + left + left) >>> 4 | (both + right + right) >>> 4 << 8).CopyTo(pairs[i..]);
        }
    }

    private void Interpolate(Span<byte> weights, float first, float step, float down)
    {
        ReadOnlySpan<byte> above = upper, below = lower;
        for (int i = 0; i < weights.Length;)
        {
            float at = first + i * step;
            int x = float.ConvertToIntegerNative<int>(at);
            byte a = above[x], b = above[x + 1], c = below[x], d = below[x + 1];
            if (a == b && a == c && a == d)
            {
                // Most of a mask is flat: skip to the last pixel that sees nothing but this weight.
                int cells = (int)Math.Min(
                    Math.Min((uint)above[x..].IndexOfAnyExcept(a), (uint)below[x..].IndexOfAnyExcept(a)),
                    (uint)(above.Length - x));
                int count = (int)Math.Clamp((x + cells - 1 - at) / step, 1, weights.Length - i);
                weights.Slice(i, count).Fill(a);
                i += count;
            }
            else
            {
                float high = a + (b - a) * (at - x), low = c + (d - c) * (at - x);
                weights[i++] = (byte)float.ConvertToIntegerNative<int>(high + (low - high) * down + 0.5f);
            }
        }
    }
}
