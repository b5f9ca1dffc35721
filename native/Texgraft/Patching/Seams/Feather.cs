namespace Texgraft.Patching;

/// <summary>A linear blend across the overlap: a cell's weight follows its distances to the two claims.</summary>
public sealed class Feather
{
    private const int Far = 1 << 20;

    private int[] toOld = [], toNew = [];

    public void Join(Overlap overlap)
    {
        if (toOld.Length < overlap.Count)
        {
            (toOld, toNew) = (new int[overlap.Count], new int[overlap.Count]);
        }

        Measure(overlap, Claim.Old, toOld);
        Measure(overlap, Claim.New, toNew);
        for (int cell = 0; cell < overlap.Count; cell++)
        {
            int sum = toOld[cell] + toNew[cell];
            overlap.Weights[cell] = (byte)((byte.MaxValue * toOld[cell] + sum / 2) / sum);
        }
    }

    /// <summary>City-block distances to the nearest cell with a claim, in two sweeps.</summary>
    private static void Measure(Overlap overlap, Claim claim, int[] distances)
    {
        int width = overlap.Width;
        for (int y = 0, cell = 0; y < overlap.Height; y++)
        {
            for (int x = 0; x < width; x++, cell++)
            {
                int before = Math.Min(x > 0 ? distances[cell - 1] : Far, y > 0 ? distances[cell - width] : Far);
                distances[cell] = overlap.Claims[cell] == claim ? 0 : before + 1;
            }
        }

        for (int y = overlap.Height - 1, cell = overlap.Count - 1; y >= 0; y--)
        {
            for (int x = width - 1; x >= 0; x--, cell--)
            {
                int after = Math.Min(
                    x < width - 1 ? distances[cell + 1] : Far, y < overlap.Height - 1 ? distances[cell + width] : Far);
                distances[cell] = Math.Min(distances[cell], after + 1);
            }
        }
    }
}
