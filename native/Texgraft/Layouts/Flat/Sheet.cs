using System.Drawing;

namespace Texgraft.Layouts;

/// <summary>One appearance of a patch in an output. A patch that passes a tiling border has several.</summary>
/// <param name="First">The centre of the output's pixel (0, 0), in the patch's coordinates.</param>
/// <param name="ToSample">Takes the output's pixel indices to points of the sample.</param>
/// <param name="Bounds">The output's pixels where the mask may have weight.</param>
internal sealed record Placement(int Index, Patch Patch, Vector2 First, Matrix3x2 ToSample, Rectangle Bounds);

/// <summary>A layout at the size of one output, with its patches sorted into strips of rows.</summary>
internal sealed class Sheet
{
    public const int Strip = KernelFrame.BinHeight;

    private readonly List<int>[] strips;

    public Sheet(Layout layout, int width, int height)
    {
        (Width, Height, Step) = (width, height, layout.Size / new Vector2(width, height));
        strips = [.. Enumerable.Range(0, (height + Strip - 1) / Strip).Select(_ => new List<int>())];
        for (int index = layout.Patches.Count - 1; index >= 0; index--)
        {
            Patch patch = layout.Patches[index];
            Vector2 rim = new(patch.Mask.Cell / 2), low = patch.Mask.Origin - rim;
            Vector2 high = patch.Mask.Origin + patch.Mask.Size + rim;
            foreach (float down in Shifts(low.Y, high.Y, layout.Size.Y, layout.Tiling.HasFlag(Tiling.Y)))
            {
                foreach (float across in Shifts(low.X, high.X, layout.Size.X, layout.Tiling.HasFlag(Tiling.X)))
                {
                    Vector2 first = new Vector2(across, down) + Step / 2;
                    Matrix3x2 toSample = new Matrix3x2(Step.X, 0, 0, Step.Y, first.X, first.Y).Then(patch.ToSample);
                    Rectangle bounds = Between((low - first) / Step, (high - first) / Step);
                    Add(new Placement(index, patch, first, toSample, bounds));
                }
            }
        }
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The size of an output pixel in the layout.</summary>
    public Vector2 Step { get; }

    /// <summary>From the top patch down.</summary>
    public List<Placement> Placements { get; } = [];

    public int Strips => strips.Length;

    /// <summary>The placements that touch a strip, by index, from the top patch down.</summary>
    public List<int> InStrip(int strip) => strips[strip];

    /// <summary>The centre of an output pixel, in a placed patch's coordinates.</summary>
    public Vector2 Point(Placement placement, int x, int y) => placement.First + new Vector2(x, y) * Step;

    private static IEnumerable<float> Shifts(float low, float high, float period, bool tiles)
    {
        int first = tiles ? (int)MathF.Floor(low / period) : 0, last = tiles ? (int)MathF.Floor(high / period) : 0;
        return Enumerable.Range(first, last - first + 1).Select(turn => turn * period);
    }

    /// <summary>The output's pixels whose indices lie strictly between two corners.</summary>
    private Rectangle Between(Vector2 low, Vector2 high) => Rectangle.FromLTRB(
        (int)Math.Clamp(MathF.Floor(low.X) + 1, 0, Width), (int)Math.Clamp(MathF.Floor(low.Y) + 1, 0, Height),
        (int)Math.Clamp(MathF.Ceiling(high.X), 0, Width), (int)Math.Clamp(MathF.Ceiling(high.Y), 0, Height));

    private void Add(Placement placement)
    {
        if (placement.Bounds is { Width: > 0, Height: > 0 } bounds)
        {
            for (int strip = bounds.Top / Strip; strip <= (bounds.Bottom - 1) / Strip; strip++)
            {
                strips[strip].Add(Placements.Count);
            }

            Placements.Add(placement);
        }
    }
}
