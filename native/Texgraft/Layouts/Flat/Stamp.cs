using System.Drawing;
using System.Runtime.CompilerServices;

namespace Texgraft.Layouts;

/// <summary>
/// Part of an output that takes a map's pixels one for one, perhaps flipped or turned by quarters. It is read with
/// no filter, so a copy is exact at any depth.
/// </summary>
/// <param name="Corner">The image's pixel for the output's pixel (0, 0). It may lie outside the image.</param>
/// <param name="Across">The step in the image for each pixel to the right.</param>
/// <param name="Down">The step in the image for each row down.</param>
internal readonly unsafe record struct Stamp(Raster Image, Point Corner, Size Across, Size Down, Tiling Wraps)
{
    /// <summary>In pixels. Single precision places a point no better than this in the largest output.</summary>
    private const float Tolerance = 1f / 256;

    public bool IsUpright => Across == new Size(1, 0) && Down == new Size(0, 1);

    /// <summary>Bytes in the image for each pixel to the right.</summary>
    public nint Step => Across.Width * Image.Shape.PixelBytes + Across.Height * (nint)Image.Stride;

    /// <summary>The stamp that a placement amounts to, if any.</summary>
    public static Stamp? Of(Map map, Placement placement)
    {
        Rectangle bounds = placement.Bounds;
        Vector2 scale = new Vector2(map.Image.Width, map.Image.Height) / map.SampleSize;
        Matrix3x2 toPixel = placement.ToSample.Then(new Matrix3x2(scale.X, 0, 0, scale.Y, -0.5f, -0.5f));
        Vector2 first = toPixel.Apply(new Vector2(bounds.Left, bounds.Top));
        Vector2 across = Vector2.Round(toPixel[0]), down = Vector2.Round(toPixel[1]), whole = Vector2.Round(first);
        Vector2 error = Vector2.Abs(first - whole) + Vector2.Abs(toPixel[0] - across) * bounds.Width
            + Vector2.Abs(toPixel[1] - down) * bounds.Height;
        if (!(error.X < Tolerance && error.Y < Tolerance && across.LengthSquared() == 1 && down.LengthSquared() == 1))
        {
            return null;
        }

        Size right = new((int)across.X, (int)across.Y), below = new((int)down.X, (int)down.Y);
        Point corner = new Point((int)whole.X, (int)whole.Y) - right * bounds.Left - below * bounds.Top;
        return new Stamp(map.Image, corner, right, below, placement.Patch.Wraps);
    }

    /// <summary>The first byte of a run of the output's pixels, which is cut short where the image ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Find(int x, int y, ref int count)
    {
        int column = Corner.X + Across.Width * x + Down.Width * y, row = Corner.Y + Across.Height * x + Down.Height * y;
        bool wrapsX = Wraps.HasFlag(Tiling.X), wrapsY = Wraps.HasFlag(Tiling.Y);
        int left = Wrapping.Index(column, Image.Width, wrapsX), top = Wrapping.Index(row, Image.Height, wrapsY);
        bool repeatsEdge = Across.Width != 0 ? !wrapsX && left != column : !wrapsY && top != row;
        count = repeatsEdge ? 1 : Math.Min(count, Across switch
        {
            { Width: 1 } => Image.Width - left,
            { Width: -1 } => left + 1,
            { Height: 1 } => Image.Height - top,
            _ => top + 1,
        });
        return (byte*)Image.Data + top * Image.Stride + left * Image.Shape.PixelBytes;
    }
}
