using System.Runtime.CompilerServices;

namespace Texgraft.Samples;

/// <summary>
/// A small copy of the photo, as it is or rectified, on which every decision is made. So a preview and the full result
/// agree, and deciding takes as long for any photo.
/// </summary>
internal sealed class Proxy
{
    /// <summary>Is added before a logarithm or a ratio, lest the noise in the darks outweigh all else.</summary>
    public const float Dark = 0.04f;

    /// <summary>Masks and light are worked out on a grid with about this many cells along the long side.</summary>
    private const int Cells = 96;

    /// <param name="side">The longest that a side may be.</param>
    public Proxy(Run run, Rectification rectification, int side)
    {
        RawPhoto photo = run.Get(RawPhoto.Given);
        Vector2 size = Rectification.Fit(rectification.Size, side);
        int width = (int)size.X, height = (int)size.Y, channels = photo.Colour.Image.Channels;
        Colour = [new(width, height, false), new(width, height, false), new(width, height, false)];
        LogGrey = new FloatPlane(width, height, cleared: false);
        FloatPlane? opacity = photo.Colour.HasAlpha ? new FloatPlane(width, height) : null;
        new Warper(photo.Colour, rectification, width, height).Run(run.Workers, (y, colours) =>
        {
            Span<float> red = Colour[0].Row(y), green = Colour[1].Row(y), blue = Colour[2].Row(y);
            Span<float> log = LogGrey.Row(y), alpha = opacity is null ? [] : opacity.Row(y);
            for (int x = 0; x < colours.Length; x++)
            {
                Vector4 colour = Clamped(Channels.ToRgba(colours[x], channels) / photo.White);
                (red[x], green[x], blue[x]) = (colour.X, colour.Y, colour.Z);
                log[x] = MathF.Log(Channels.Grey(colour) + Dark);
            }

            for (int x = 0; x < alpha.Length; x++)
            {
                alpha[x] = Alpha.Of(colours[x], channels) > 0.5f ? 1 : 0;
            }
        });

        int cell = Math.Max(2, LogGrey.LongSide / Cells);
        Grid = new FloatPlane(Math.Max(1, width / cell), Math.Max(1, height / cell));
        FloatPlane outside = FloatPlane.From(Grid.Width, Grid.Height, (x, y) =>
        {
            Vector2 point = rectification.Locate(Grid.Centre(x, y));
            return point == Vector2.Clamp(point, Vector2.Zero, photo.Size) ? 0 : 1;
        });
        Usable = outside.Or(Masked(run, rectification)).Not();
        Usable = opacity is null ? Usable : Usable.Times(InCells(opacity).Above(0.5f));
        var pyramid = new Pyramid(run.Workers);
        Levels = pyramid.Levels(LogGrey, LogGrey.LongSide / 8 + 1);
        FloatPlane[] planes = [.. Colour, .. Levels.Zip(Levels.Skip(1), pyramid.Detail)];
        run.Workers.For(planes.Length, (index, _) => planes[index] = InCells(planes[index], absolute: true));
        (CellColour, CellDetail) = (planes[..Colour.Length], planes[Colour.Length..]);
    }

    /// <summary>Red, green and blue, as shares of the photo's white.</summary>
    public FloatPlane[] Colour { get; }

    /// <summary>In this, uneven light is a sum, and leaves contrast as it is.</summary>
    public FloatPlane LogGrey { get; }

    /// <summary><see cref="LogGrey"/>, and two or three halvings of it.</summary>
    public List<FloatPlane> Levels { get; }

    /// <summary>The mean colour of each cell.</summary>
    public FloatPlane[] CellColour { get; }

    /// <summary>The mean size of the detail in each cell, an octave at a time from the finest.</summary>
    public FloatPlane[] CellDetail { get; }

    /// <summary>The cells that show the photo, are not clear, and are not under the user's mask.</summary>
    public FloatPlane Usable { get; }

    private FloatPlane Grid { get; }

    /// <summary>A colour, in shares of white, as the analysis sees it: from black to twice white.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Clamped(Vector4 colour) => Vector4.ClampNative(colour, Vector4.Zero, new Vector4(2));

    /// <summary>The mean over each cell of a plane of any resolution, or the mean of its absolute values.</summary>
    public FloatPlane InCells(FloatPlane plane, bool absolute = false)
    {
        var cells = new FloatPlane(Grid.Width, Grid.Height);
        for (int row = 0; row < cells.Height; row++)
        {
            int top = row * plane.Height / cells.Height;
            int bottom = Math.Max(top + 1, (row + 1) * plane.Height / cells.Height);
            for (int column = 0; column < cells.Width; column++)
            {
                int left = column * plane.Width / cells.Width;
                int length = Math.Max(1, (column + 1) * plane.Width / cells.Width - left);
                float sum = 0;
                for (int y = top; y < bottom; y++)
                {
                    foreach (float value in plane.Row(y).Slice(left, length))
                    {
                        sum += absolute ? MathF.Abs(value) : value;
                    }
                }

                cells[column, row] = sum / (length * (bottom - top));
            }
        }

        return cells;
    }

    private FloatPlane Masked(Run run, Rectification rectification)
    {
        var masked = new FloatPlane(Grid.Width, Grid.Height);
        if (run.Get(RawPhoto.GivenMask) is { } mask)
        {
            new Warper(mask, rectification, Grid.Width, Grid.Height).Run(run.Workers, (y, shares) =>
            {
                for (int x = 0; x < shares.Length; x++)
                {
                    masked[x, y] = shares[x].X > 0.1f ? 1 : 0;
                }
            });
        }

        return masked;
    }
}
