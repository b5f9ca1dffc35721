namespace Texgraft.Patching;

/// <summary>
/// A graph cut in two steps, after Lombaert, Sun, Grady and Xu, "A Multilevel Banded Graph Cuts Method for Fast Image
/// Segmentation": first on blocks of cells, then on the cells of the blocks beside that cut. On a wide overlap it takes
/// under half the time of one cut, and finds a seam of about a tenth more energy. Larger blocks lose thin valleys.
/// </summary>
public sealed class BandedCut(Progress progress)
{
    private const int Block = 2;

    private readonly GraphCut cut = new(progress);
    private readonly Overlap coarse = new();

    /// <summary>Writes the weights. Free cells outside the band are left claimed.</summary>
    public void Join(Overlap overlap)
    {
        coarse.Reset((overlap.Width + Block - 1) / Block, (overlap.Height + Block - 1) / Block);
        for (int block = 0; block < coarse.Count; block++)
        {
            Gather(overlap, block);
        }

        cut.Join(coarse);
        for (int y = 0, block = 0; y < coarse.Height; y++)
        {
            for (int x = 0; x < coarse.Width; x++, block++)
            {
                byte own = coarse.Weights[block];
                bool inBand = coarse.Weights[block - (x > 0 ? 1 : 0)] != own
                    || coarse.Weights[block + (x < coarse.Width - 1 ? 1 : 0)] != own
                    || coarse.Weights[block - (y > 0 ? coarse.Width : 0)] != own
                    || coarse.Weights[block + (y < coarse.Height - 1 ? coarse.Width : 0)] != own;
                if (!inBand)
                {
                    Settle(overlap, x * Block, y * Block, own > 0 ? Claim.New : Claim.Old);
                }
            }
        }

        cut.Join(overlap);
    }

    /// <summary>
    /// Makes one block. Its cost leans towards its cheapest cell, since the fine cut will seek that out.
    /// </summary>
    private void Gather(Overlap overlap, int block)
    {
        int left = block % coarse.Width * Block, top = block / coarse.Width * Block;
        int width = Math.Min(Block, overlap.Width - left), height = Math.Min(Block, overlap.Height - top);
        int claims = 0, sum = 0, least = int.MaxValue, gain = 0;
        for (int y = top; y < top + height; y++)
        {
            for (int cell = y * overlap.Width + left, end = cell + width; cell < end; cell++)
            {
                claims |= 1 << (int)overlap.Claims[cell];
                (sum, least) = (sum + overlap.Costs[cell], Math.Min(least, overlap.Costs[cell]));
                gain += overlap.Gains[cell];
            }
        }

        bool old = (claims >> (int)Claim.Old & 1) != 0, fresh = (claims >> (int)Claim.New & 1) != 0;
        coarse.Claims[block] = old == fresh ? Claim.Free : old ? Claim.Old : Claim.New;
        coarse.Costs[block] = 1 + Block * (sum / (width * height) + least) / 2;
        coarse.Gains[block] = gain;
    }

    private static void Settle(Overlap overlap, int left, int top, Claim claim)
    {
        for (int y = top; y < Math.Min(top + Block, overlap.Height); y++)
        {
            foreach (ref Claim cell in overlap.Claims.AsSpan(
                y * overlap.Width + left, Math.Min(Block, overlap.Width - left)))
            {
                cell = cell == Claim.Free ? claim : cell;
            }
        }
    }
}
