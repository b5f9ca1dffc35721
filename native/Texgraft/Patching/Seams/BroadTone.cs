using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// The light and shade across a whole sample, in its features. Where two patches differ by this, their shapes do not
/// clash, and the step is one of tone.
/// </summary>
public sealed class BroadTone
{
    /// <summary>The cells each way, too large to tell elements apart, and the points each way that judge one.</summary>
    private const int Cells = 4, Points = 24;

    private readonly Vector4[] means = new Vector4[Cells * Cells];
    private readonly Vector2 cell;

    /// <param name="size">That of the sample.</param>
    public BroadTone(FeaturePlane plane, Vector2 size)
    {
        cell = size / Cells;
        var counts = new int[means.Length];
        for (int i = 0, side = Cells * Points; i < side * side; i++)
        {
            int x = i % side * plane.Width / side, y = i / side * plane.Height / side;
            int at = i / side / Points * Cells + i % side / Points;
            if (plane.IsClear(x, y, 1, 1))
            {
                (means[at], counts[at]) = (means[at] + Feature.Unpack(plane[x, y]), counts[at] + 1);
            }
        }

        // A cell that is all but excluded leans towards the mean of all.
        Vector4 mean = means.Aggregate((sum, next) => sum + next) / Math.Max(1, counts.Sum());
        means = [.. means.Zip(counts, (sum, count) => (sum + mean * Points) / (count + Points))];
    }

    /// <summary>At a point of the sample. A slope runs on past the outer cells' centres.</summary>
    public Vector4 At(Vector2 point)
    {
        Vector2 at = Vector2.Clamp(point / cell, Vector2.Zero, new Vector2(Cells)) - new Vector2(0.5f);
        int x = Math.Clamp((int)at.X, 0, Cells - 2), y = Math.Clamp((int)at.Y, 0, Cells - 2);
        Vector4 InRow(int first) => means[first] + (means[first + 1] - means[first]) * (at.X - x);
        Vector4 top = InRow(y * Cells + x);
        return top + (InRow((y + 1) * Cells + x) - top) * (at.Y - y);
    }
}
