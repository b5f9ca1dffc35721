using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// How much of a face a patch covers. Most faces are far from any seam, and need no look-up per texel.
/// </summary>
internal enum FaceCoverage
{
    None,
    Part,
    Whole,
}

internal static class MaskCoverage
{
    /// <summary>Judged on the face's bounding box, so it may say <see cref="FaceCoverage.Part"/> needlessly.</summary>
    public static FaceCoverage Over(this Mask mask, in FlatTriangle face)
    {
        // Shifted by a cell and a half, so that truncation rounds down and takes in the cells that filtering reads.
        var size = new Vector2(mask.Width, mask.Height);
        Vector2 low = (face.Low - mask.Origin) / mask.Cell + new Vector2(0.5f),
            high = (face.High - mask.Origin) / mask.Cell + new Vector2(1.5f);
        if (!(low.X < size.X + 1 && low.Y < size.Y + 1 && high.X >= 1 && high.Y >= 1))
        {
            return FaceCoverage.None;
        }

        bool sticksOut = low.X < 1 || low.Y < 1 || high.X >= size.X + 1 || high.Y >= size.Y + 1;
        (low, high) = (Vector2.MaxNative(low - Vector2.One, Vector2.Zero), Vector2.MinNative(high, size));
        int left = (int)low.X, right = (int)high.X;
        byte level = sticksOut ? (byte)0 : mask.RunAt(left, (int)low.Y).Weight;
        for (int y = (int)low.Y; y < (int)high.Y; y++)
        {
            if (mask.RunAt(left, y) is var run && (run.Weight != level || run.End < right))
            {
                return FaceCoverage.Part;
            }
        }

        return level == 0 ? FaceCoverage.None : level == Mask.Opaque ? FaceCoverage.Whole : FaceCoverage.Part;
    }
}
