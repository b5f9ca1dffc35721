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
internal readonly unsafe record struct Stamp(Raster Image, Point Corner, Size Across, Size Down)
{
    /// <summary>In pixels. Single precision places a point no better than this in the largest output.</summary>
    private const float Tolerance = 1f / 256;

    public bool IsUpright => Across == new Size(1, 0) && Down == new Size(0, 1);

    /// <summary>Bytes in the image for each pixel to the right.</summary>
    public nint Step => Across.Width * Image.Shape.PixelBytes + Across.Height * (nint)Image.Stride;

    /// <summary>The stamp that a transform amounts to within <paramref name="bounds"/>, if any.</summary>
    /// <param name="toSample">Takes the output's pixel indices to points of the sample.</param>
    public static Stamp? Of(Map map, Matrix3x2 toSample, Rectangle bounds)
    {
        Vector2 scale = new Vector2(map.Image.Width, map.Image.Height) / map.SampleSize;
        Matrix3x2 toPixel = toSample.Then(new Matrix3x2(scale.X, 0, 0, scale.Y, -0.5f, -0.5f));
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
        return new Stamp(map.Image, corner, right, below);
    }

    /// <summary>The first byte of a run of the output's pixels; null if part of it lies outside the image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Find(int x, int y, int count)
    {
        int column = Corner.X + Across.Width * x + Down.Width * y, row = Corner.Y + Across.Height * x + Down.Height * y;
        return Holds(column, row) && Holds(column + Across.Width * (count - 1), row + Across.Height * (count - 1))
            ? (byte*)Image.Data + row * Image.Stride + column * Image.Shape.PixelBytes
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(int column, int row) => (uint)column < (uint)Image.Width && (uint)row < (uint)Image.Height;
}
