using System.Drawing;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Texgraft.Samples;

/// <summary>Means of grey and the leading colour axis over squares of a plane, without its excluded pixels.</summary>
internal sealed class LocalMeans
{
    // A summed-area table of grey, colour and the count. It may wrap round, which differences undo.
    private readonly Vector128<int>[] sums;
    private readonly int width, height;

    public LocalMeans(FeaturePlane plane, Rectangle part)
    {
        (width, height) = (part.Width, part.Height);
        sums = new Vector128<int>[(width + 1) * (height + 1)];
        for (int y = 0; y < height; y++)
        {
            Span<Vector128<int>> above = sums.AsSpan(y * (width + 1) + 1, width);
            Span<Vector128<int>> row = sums.AsSpan((y + 1) * (width + 1) + 1, width);
            Vector128<int> inRow = default;
            for (int x = 0; x < row.Length; x++)
            {
                int value = (int)plane[part.X + x, part.Y + y];
                inRow += plane.IsClear(part.X + x, part.Y + y, 1, 1)
                    ? Vector128.Create(value & Feature.Top, value >> 8 & Feature.Top, 1, 0)
                    : default;
                row[x] = above[x] + inRow;
            }
        }
    }

    /// <summary>For each pixel of a row, the mean within one radius less the mean within a larger one.</summary>
    public void Band(int y, int inner, int outer, Span<Vector2> band)
    {
        int innerTop = Math.Max(0, y - inner) * (width + 1);
        int innerBottom = Math.Min(height, y + inner + 1) * (width + 1);
        int outerTop = Math.Max(0, y - outer) * (width + 1);
        int outerBottom = Math.Min(height, y + outer + 1) * (width + 1);
        for (int x = 0; x < width; x++)
        {
            Vector4 near = Sum(innerTop, innerBottom, x, inner), far = Sum(outerTop, outerBottom, x, outer);
            band[x] = near.Z > 0 ? (near / near.Z - far / far.Z).AsVector2() : default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Sum(int top, int bottom, int x, int radius)
    {
        int left = Math.Max(0, x - radius), right = Math.Min(width, x + radius + 1);
        return Vector128.ConvertToSingle(
            sums[bottom + right] - sums[bottom + left] - sums[top + right] + sums[top + left]).AsVector4();
    }
}
