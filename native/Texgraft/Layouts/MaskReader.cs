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
        int width = placement.Bounds.Width, room = Math.Max(width, mask.Width) + 2 * Rim + padding;
        if (row.Length < room)
        {
            (upper, lower, row) = (new byte[room], new byte[room], new byte[room]);
        }

        // Counted in cells, with a whole number at each one's centre.
        Vector2 at = (sheet.Point(placement, placement.Bounds.Left, y) - mask.Origin) / mask.Cell - new Vector2(0.5f);
        int top = (int)MathF.Floor(at.Y);
        Span<byte> weights = row.AsSpan(0, width + padding);
        if (sheet.Step.X == mask.Cell && at.Y == top && float.IsInteger(at.X) && at.X >= 0 && at.X + width <= mask.Width)
        {
            mask.CopyRow(top, row);
            weights = row.AsSpan((int)at.X, width + padding);
        }
        else
        {
            Load(mask, top, upper);
            Load(mask, top + 1, lower);
            Interpolate(weights[..width], at.X + Rim, sheet.Step.X / mask.Cell, at.Y - top);
        }

        weights[width..].Clear();
        return weights;
    }

    private static void Load(Mask mask, int y, Span<byte> cells)
    {
        mask.CopyRow(y, cells[Rim..]);
        cells.Slice(Rim + mask.Width, Rim).Clear();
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
