using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// How busy each part of a plane is: its mean step between neighbouring pixels, over that of the whole plane. Calm
/// parts match anything cheaply, so a search left to itself makes a texture calmer than its sample.
/// </summary>
internal sealed class GradientEnergy
{
    private const int Block = 4;

    // Summed-area tables over blocks: of the steps, and of the blocks that may be copied.
    private readonly (long Steps, int Count)[] sums;
    private readonly int columns, rows;

    public GradientEnergy(FeaturePlane plane)
    {
        (columns, rows) = ((plane.Width - 1) / Block, (plane.Height - 1) / Block);
        sums = new (long, int)[(columns + 1) * (rows + 1)];
        for (int row = 0; row < rows; row++)
        {
            (long steps, int count) = (0, 0);
            for (int column = 0; column < columns; column++)
            {
                if (plane.IsClear(column * Block, row * Block, Block + 1, Block + 1))
                {
                    (steps, count) = (steps + Steps(plane, column * Block, row * Block), count + 1);
                }

                var above = sums[row * (columns + 1) + column + 1];
                sums[(row + 1) * (columns + 1) + column + 1] = (above.Steps + steps, above.Count + count);
            }
        }

        Vector2 size = new Vector2(columns, rows) * Block;
        Middle = Enumerable.Range(0, 16).Select(i => new Vector2(0.11f) + new Vector2(i % 4, i / 4) * 0.06f)
            .Average(corner => Excess(size * corner, size * (corner + new Vector2(0.6f))));
    }

    /// <summary>The mean excess of what large patches show, wherever they come from: mostly the middle.</summary>
    public float Middle { get; }

    /// <summary>
    /// How far a rectangle, in feature pixels, is busier than the whole, as a share; negative if calmer.
    /// </summary>
    public float Excess(Vector2 low, Vector2 high)
    {
        int left = Math.Clamp((int)low.X / Block, 0, columns), right = Math.Clamp((int)high.X / Block, 0, columns);
        int top = Math.Clamp((int)low.Y / Block, 0, rows) * (columns + 1);
        int bottom = Math.Clamp((int)high.Y / Block, 0, rows) * (columns + 1);
        var (a, b, c, d) = (sums[bottom + right], sums[bottom + left], sums[top + right], sums[top + left]);
        float expected = (float)sums[^1].Steps * (a.Count - b.Count - c.Count + d.Count) / Math.Max(1, sums[^1].Count);
        return expected > 0 ? (a.Steps - b.Steps - c.Steps + d.Steps) / expected - 1 : 0;
    }

    /// <summary>The steps across and down along a block's diagonal.</summary>
    private static int Steps(FeaturePlane plane, int left, int top)
    {
        int sum = 0;
        for (int x = left, y = top; x < left + Block; x++, y++)
        {
            sum += Step(plane[x, y], plane[x + 1, y]) + Step(plane[x, y], plane[x, y + 1]);
        }

        return sum;
    }

    /// <summary>The distance in grey and colour, in eighths of a level. The last lane may repeat the grey.</summary>
    private static int Step(uint a, uint b) => (int)(8 * MathF.Sqrt(Feature.Distance(a & 0xFFFFFF, b & 0xFFFFFF)));
}
