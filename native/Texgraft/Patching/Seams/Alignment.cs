using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>The fine end of the search, which moves a match by less than the search can tell apart.</summary>
internal static class Alignment
{
    /// <summary>How many points along the seam judge a move.</summary>
    private const int MostPoints = 160;

    /// <summary>
    /// Moves a match across its rows, by whole pixels, until they lie where the window's anchor wants them.
    /// </summary>
    public static Matrix3x2 ToRows(Window window, SearchImage image, Matrix3x2 toImage)
    {
        if (image is not { IsAnchored: true, Pattern.HasRows: true } || window.Anchor is not { } anchor)
        {
            return toImage;
        }

        Vector2 centre = window.Footprint.Centre, slip = image.Slip(toImage.Apply(centre), centre, anchor);
        Matrix3x2 moved =
            toImage with { Translation = toImage.Translation - Vector2.Round(image.Lattice!.Shift(slip)) };
        return Fits(window, image, moved) ? moved : toImage;
    }

    /// <summary>
    /// In a large sample, moves a match among features to the best whole pixel, judged along its seam.
    /// </summary>
    public static Matrix3x2 ToThePixel(Window window, SearchImage image, Matrix3x2 toImage, ReadOnlySpan<SeamCell> seam)
    {
        int reach = image.Downsampling == 1 ? 0 : (3 * image.Downsampling + 3) / 4, count = 0;
        if (reach == 0 || !Fits(window, image, toImage))
        {
            return toImage;
        }

        var random = new RandomStream(0);
        Span<(Vector2 InImage, Vector4 Colour)> points = stackalloc (Vector2, Vector4)[MostPoints];
        for (int i = 0, wanted = Math.Min(MostPoints, 2 * seam.Length); i < wanted; i++)
        {
            // Scattered over the cell, since a wrong shift can still agree along one straight line.
            var (cell, _, isShared, _, _) = seam[i * seam.Length / wanted];
            Vector2 point = window.Centre(cell) - new Vector2(window.Cell - 1) / 2
                + new Vector2(random.Below(window.Cell), random.Below(window.Cell));
            if (isShared)
            {
                View view = window.Views[window.Owners[cell]];
                points[count++] = (toImage.Apply(point), view.Patch!.Image.ColourAt(view.InSample(point)));
            }
        }

        // No move at all is tried first, so it wins a tie.
        var (best, least) = (Vector2.Zero, Distance(points[..count], image, Vector2.Zero, float.MaxValue));
        for (int y = -reach; y <= reach; y++)
        {
            for (int x = -reach; x <= reach; x++)
            {
                float distance = Distance(points[..count], image, new Vector2(x, y), least);
                (best, least) = distance < least ? (new Vector2(x, y), distance) : (best, least);
            }
        }

        return toImage with { Translation = toImage.Translation + best };
    }

    private static float Distance(
        ReadOnlySpan<(Vector2 InImage, Vector4 Colour)> points, SearchImage image, Vector2 shift, float limit)
    {
        float sum = 0;
        for (int i = 0; i < points.Length && sum < limit; i++)
        {
            Vector4 gap = image.ColourAt(image.ToSample.Apply(points[i].InImage + shift)) - points[i].Colour;
            sum += gap.X * gap.X + gap.Y * gap.Y + (gap.Z * gap.Z + gap.W * gap.W);
        }

        return sum;
    }

    /// <summary>Whether what a patch must cover lies on what may be copied. Its margin need not.</summary>
    private static bool Fits(Window window, SearchImage image, Matrix3x2 toImage)
    {
        var cells = Rectangle.Inflate(window.Required, -1, -1);
        Vector2 size = new Vector2(cells.Width, cells.Height) * window.Cell;
        Vector2 centre = toImage.Apply(window.Origin + new Vector2(cells.X, cells.Y) * window.Cell + size / 2);
        Vector2 half = toImage.Extent(size) / 2;
        return image.Fine.IsClear((centre - half) / image.Downsampling, (centre + half) / image.Downsampling);
    }
}
