using System.Runtime.CompilerServices;

namespace Texgraft.Layouts;

/// <summary>How much of an area a patch covers.</summary>
[Flags]
internal enum FaceCoverage : byte
{
    None = 1,
    Whole = 2,
    Part = None | Whole,
}

/// <summary>
/// A mask in coarse blocks, each covered wholly, partly or not at all. Most faces and texels are far from any seam, and
/// need no search through its runs. Blocks overlap by the cell that filtering reads, and a rim of them lies outside.
/// </summary>
internal sealed class MaskBlocks
{
    private const int MostAcross = 32;

    private readonly FaceCoverage[] blocks;
    private readonly int columns;
    private readonly Vector2 origin, last;
    private readonly float perUnit;

    public MaskBlocks(Mask mask)
    {
        int shift = BitOperations.Log2((uint)(Math.Max(mask.Width, mask.Height) / MostAcross)) + 1;
        int Block(int cell) => (cell >> shift) + 2;
        (columns, last) = (Block(mask.Width) + 2, new Vector2(Block(mask.Width), Block(mask.Height)) + Vector2.One);
        (perUnit, blocks) = (1 / (mask.Cell * (1 << shift)), new FaceCoverage[columns * (Block(mask.Height) + 2)]);
        origin = mask.Centre(0, 0) - new Vector2(2 / perUnit);
        for (int y = -1; y <= mask.Height; y++)
        {
            int start = 0;
            Mark(-1, 0, y, FaceCoverage.None);
            foreach (var (end, weight) in mask.Row(y))
            {
                Mark(start, end, y,
                    (weight > 0 ? FaceCoverage.Whole : 0) | (weight < Mask.Opaque ? FaceCoverage.None : 0));
                start = end;
            }

            Mark(start, mask.Width + 1, y, FaceCoverage.None);
        }

        blocks.AsSpan().Replace(default, FaceCoverage.None);

        void Mark(int start, int end, int y, FaceCoverage coverage)
        {
            int own = Block(y) * columns, above = Block(y - 1) * columns;
            for (int column = Block(start - 1); column <= Block(end - 1); column++)
            {
                blocks[own + column] |= coverage;
                blocks[above + column] |= coverage;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FaceCoverage At(Vector2 point)
    {
        var (column, row) = BlockAt(point);
        return blocks[row * columns + column];
    }

    /// <summary>Over the box between two points. It may say <see cref="FaceCoverage.Part"/> needlessly.</summary>
    public FaceCoverage Over(Vector2 low, Vector2 high)
    {
        var ((left, top), (right, bottom)) = (BlockAt(low), BlockAt(high));
        FaceCoverage all = blocks[top * columns + left];
        for (int row = top; row <= bottom && all != FaceCoverage.Part; row++)
        {
            for (int column = left; column <= right; column++)
            {
                all |= blocks[row * columns + column];
            }
        }

        return all;
    }

    /// <summary>A point that is no number falls in the first block, as the comparison fails.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Column, int Row) BlockAt(Vector2 point)
    {
        Vector2 at = (point - origin) * perUnit;
        at = Vector2.MinNative(at & Vector2.GreaterThan(at, Vector2.Zero), last);
        return (float.ConvertToIntegerNative<int>(at.X), float.ConvertToIntegerNative<int>(at.Y));
    }
}
