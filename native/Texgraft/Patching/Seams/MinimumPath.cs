namespace Texgraft.Patching;

/// <summary>
/// The minimum error boundary of Efros and Freeman, "Image Quilting for Texture Synthesis and Transfer": along each
/// side that the old claims, the cheapest path that moves at most one cell sideways at a step.
/// </summary>
public sealed class MinimumPath
{
    // Dearer than any path through free cells, so that a claim is crossed only where there is no other way.
    private const long Barred = 1L << 40;

    private long[] totals = [];

    /// <param name="depth">How many cells in from a side the path may run.</param>
    public void Join(Overlap overlap, int depth)
    {
        int width = overlap.Width, height = overlap.Height;
        int across = Math.Clamp(depth, 1, width), down = Math.Clamp(depth, 1, height);
        Array.Fill(overlap.Weights, byte.MaxValue, 0, overlap.Count);
        CutSide(overlap, new Strip(0, width, 1, height, across));
        CutSide(overlap, new Strip(width - 1, width, -1, height, across));
        CutSide(overlap, new Strip(0, 1, width, width, down));
        CutSide(overlap, new Strip(overlap.Count - width, 1, -width, width, down));
        for (int cell = 0; cell < overlap.Count; cell++)
        {
            if (overlap.Claims[cell] != Claim.Free)
            {
                overlap.Weights[cell] = overlap.Claims[cell] == Claim.New ? byte.MaxValue : (byte)0;
            }
        }
    }

    /// <summary>
    /// Cuts each stretch of a side that the old claims. A lone cell is the end of the next side's claim.
    /// </summary>
    private void CutSide(Overlap overlap, Strip side)
    {
        for (int start = 0, end; start < side.Length; start = end + 1)
        {
            for (end = start; end < side.Length && overlap.Claims[side.Cell(end, 0)] == Claim.Old;)
            {
                end++;
            }

            if (end - start > 1)
            {
                Cut(overlap, side with { First = side.Cell(start, 0), Length = end - start });
            }
        }
    }

    /// <summary>The path runs through the last cell that stays old.</summary>
    private void Cut(Overlap overlap, Strip strip)
    {
        int depth = strip.Depth;
        if (totals.Length < strip.Length * depth)
        {
            totals = new long[strip.Length * depth];
        }

        for (int step = 0; step < strip.Length; step++)
        {
            for (int inward = 0; inward < depth; inward++)
            {
                int cell = strip.Cell(step, inward);
                long before = step > 0 ? totals[(step - 1) * depth + Cheapest(step - 1, depth, inward, 1)] : 0;
                totals[step * depth + inward] =
                    before + (overlap.Claims[cell] == Claim.New ? Barred : overlap.Costs[cell]);
            }
        }

        for (int step = strip.Length - 1, at = 0; step >= 0; step--)
        {
            at = Cheapest(step, depth, at, step == strip.Length - 1 ? depth : 1);
            for (int inward = 0; inward <= at; inward++)
            {
                overlap.Weights[strip.Cell(step, inward)] = 0;
            }
        }
    }

    private int Cheapest(int step, int depth, int around, int reach)
    {
        int best = around;
        for (int inward = Math.Max(0, around - reach); inward <= Math.Min(depth - 1, around + reach); inward++)
        {
            best = totals[step * depth + inward] < totals[step * depth + best] ? inward : best;
        }

        return best;
    }
}

/// <summary>The cells along one side of a grid, by the index steps along the side and in from it.</summary>
internal readonly record struct Strip(int First, int Along, int Inward, int Length, int Depth)
{
    public int Cell(int step, int inward) => First + step * Along + inward * Inward;
}
