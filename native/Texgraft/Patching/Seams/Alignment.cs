using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>The fine end of the search, which moves and bends a match by less than the search can tell apart.</summary>
internal static class Alignment
{
    /// <summary>How many points along the seam judge a move.</summary>
    private const int MostPoints = 160;

    /// <summary>The side of the grid of points at which rows are measured.</summary>
    private const int Grid = 5;

    /// <summary>
    /// A patch whose rows stray by less than this many search pixels is left unbent, and so unfiltered.
    /// </summary>
    private const float Negligible = 0.4f;

    /// <summary>No patch is stretched or sheared by more than this share.</summary>
    private const float MostBend = 0.08f;

    /// <summary>
    /// Moves, stretches and shears a patch so that its rows lie where even ones would, by least squares. All patches
    /// then meet at the same heights, however the sample's own rows sag and crowd.
    /// </summary>
    public static Matrix3x2 Straighten(Window window, SearchImage image, Matrix3x2 toImage)
    {
        if (image is not { IsAnchored: true, Pattern.IsLoose: true } || window.Anchor is not { } anchor)
        {
            return toImage;
        }

        Vector2 centre = window.Footprint.Centre, half = window.Footprint.Size / 2;
        Vector2 middle = image.Slip(toImage.Apply(centre), centre, anchor);
        Vector2 mean = default, across = default, down = default;
        float squares = 0;
        for (int i = 0; i < Grid * Grid; i++)
        {
            Vector2 at = new Vector2(i % Grid, i / Grid) * (2f / (Grid - 1)) - Vector2.One, point = centre + at * half;
            Vector2 slip = image.Lattice!.Shift(image.Slip(toImage.Apply(point), point, anchor) - middle);
            (mean, across, down, squares) =
                (mean + slip, across + slip * at.X, down + slip * at.Y, squares + at.X * at.X);
        }

        mean = mean / (Grid * Grid) + image.Lattice!.Shift(middle);
        Vector2 Slope(Vector2 moment, float reach) => (moment / squares).Length() < Negligible * image.Downsampling
            ? default
            : Vector2.Clamp(moment / (squares * reach), new Vector2(-MostBend), new Vector2(MostBend));
        (across, down) = (Slope(across, half.X), Slope(down, half.Y));

        // Along an axis that is not bent, it moves by whole pixels.
        Vector2 shift = mean - across * centre.X - down * centre.Y;
        shift = Vector2.ConditionalSelect(
            Vector2.Equals(Vector2.Abs(across) + Vector2.Abs(down), Vector2.Zero), Vector2.Round(shift), shift);
        Matrix3x2 bent = toImage - Matrix3x2.Create(across, down, shift);

        // Its margin may leave the sample, but not what it must cover.
        return Fits(window, Rectangle.Inflate(window.Required, -1, -1), image, bent) ? bent : toImage;
    }

    /// <summary>
    /// In a large sample, moves a match among features to the best whole pixel, judged along its seam.
    /// </summary>
    public static Matrix3x2 ToThePixel(Window window, SearchImage image, Matrix3x2 toImage, ReadOnlySpan<SeamCell> seam)
    {
        int reach = image.Downsampling == 1 ? 0 : (3 * image.Downsampling + 3) / 4, count = 0;
        if (reach == 0 || !Fits(window, Rectangle.Inflate(window.Required, -1, -1), image, toImage))
        {
            return toImage;
        }

        var random = new RandomStream(0);
        Span<(Vector2 InImage, Vector4 Colour)> points = stackalloc (Vector2, Vector4)[MostPoints];
        for (int i = 0; i < MostPoints && !seam.IsEmpty; i++)
        {
            // Scattered over the cell, since a wrong shift can still agree along one straight line.
            var (cell, _, isShared, _, _) = seam[i * seam.Length / MostPoints];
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

    /// <summary>Whether some of a window's cells lie on what may be copied.</summary>
    private static bool Fits(Window window, Rectangle cells, SearchImage image, Matrix3x2 toImage)
    {
        Vector2 size = new Vector2(cells.Width, cells.Height) * window.Cell;
        Vector2 centre = toImage.Apply(window.Origin + new Vector2(cells.X, cells.Y) * window.Cell + size / 2);
        Vector2 half = toImage.Extent(size) / 2;
        return image.Fine.IsClear((centre - half) / image.Downsampling, (centre + half) / image.Downsampling);
    }
}
