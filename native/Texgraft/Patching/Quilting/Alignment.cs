using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// The fine end of the search in a large sample: a match among features is moved to the best whole pixel.
/// </summary>
internal static class Alignment
{
    private const int MostPoints = 160;

    /// <summary>The corner of the chosen window in the source's pixels, judged on the photo along the seam.</summary>
    public static Point Refine(
        QuiltPlan plan, Canvas canvas, Candidate chosen, List<SeamProbe> seam, IReadOnlyList<Piece?> pieces)
    {
        int downsampling = plan.Downsampling, count = Math.Min(MostPoints, seam.Count);
        var best = new Point(chosen.X * downsampling, chosen.Y * downsampling);
        if (downsampling == 1 || count == 0)
        {
            return best;
        }

        var random = new RandomStream(0);
        Span<(Vector2 InWindow, Vector4 Colour)> points = stackalloc (Vector2, Vector4)[count];
        for (int i = 0; i < count; i++)
        {
            SeamProbe probe = seam[i * seam.Count / count];

            // Scattered over the cell, since a wrong shift can still agree along one straight line.
            Vector2 toCentre = new Vector2(random.Below(downsampling) - downsampling / 2, random.Below(downsampling) - downsampling / 2)
                + new Vector2(0.5f) - (probe.At - Vector2.Round(probe.At, MidpointRounding.ToNegativeInfinity));
            Patch under = pieces[probe.Under]!.Patch;
            Vector4 colour = Read(plan.Samples[under.Sample].Image, under.ToSample.Apply(probe.UnderAt + toCentre));
            points[i] = (probe.At + toCentre - canvas.Site.Corner, colour);
        }

        Raster image = plan.Samples[chosen.Source.Sample].Image;
        Rectangle area = Leeway(chosen, canvas, downsampling);
        float least = float.MaxValue;
        for (int y = area.Top; y < area.Bottom; y++)
        {
            for (int x = area.Left; x < area.Right; x++)
            {
                float sum = 0;
                for (int i = 0; i < count && sum < least; i++)
                {
                    Vector2 point = chosen.Source.ToSample.Apply(points[i].InWindow + new Vector2(x, y));
                    Vector4 gap = Read(image, point) - points[i].Colour;
                    sum += gap.X * gap.X + gap.Y * gap.Y + (gap.Z * gap.Z + gap.W * gap.W);
                }

                (least, best) = sum < least ? (sum, new Point(x, y)) : (least, best);
            }
        }

        return best;
    }

    /// <summary>The corners, in pixels, that stay on what may be copied.</summary>
    private static Rectangle Leeway(Candidate chosen, Canvas canvas, int downsampling)
    {
        FeaturePlane plane = chosen.Source.Plane;
        var wider = Rectangle.Intersect(
            new Rectangle(chosen.X - 2, chosen.Y - 2, canvas.Width + 4, canvas.Height + 4),
            new Rectangle(0, 0, plane.Width, plane.Height));
        int reach = plane.IsClear(wider.X, wider.Y, wider.Width, wider.Height) ? (3 * downsampling + 3) / 4 : 0;

        // Against a border, the range reaches as much further the other way.
        (int First, int Count) Range(int corner, int low, int high)
        {
            int count = Math.Min(2 * reach, (high - low) * downsampling);
            return (Math.Clamp(corner * downsampling - reach, low * downsampling, high * downsampling - count), count + 1);
        }

        var (left, width) = Range(chosen.X, wider.Left, wider.Right - canvas.Width);
        var (top, height) = Range(chosen.Y, wider.Top, wider.Bottom - canvas.Height);
        return new Rectangle(left, top, width, height);
    }

    private static Vector4 Read(Raster image, Vector2 point) =>
        image.Read(Math.Clamp((int)point.X, 0, image.Width - 1), Math.Clamp((int)point.Y, 0, image.Height - 1));
}
