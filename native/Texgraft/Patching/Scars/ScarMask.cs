using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>A scar's blend mask: the one given, or its alpha, or else a soft edge round its outline.</summary>
internal sealed class ScarMask
{
    private const int MostCells = 512, MostRimPoints = 128;

    /// <summary>The rim runs where the weight passes this, far enough in that a cut-out still has its colour.</summary>
    private const byte RimWeight = 96;

    public ScarMask(Raster image, Raster? given, Workers workers)
    {
        int cell = (Math.Max(image.Width, image.Height) + MostCells - 1) / MostCells;
        int width = Math.Max(1, image.Width / cell), height = Math.Max(1, image.Height / cell);
        Vector4[] colours = OnGrid(image, width, height, workers);
        float[] weights = given is not null
            ? [.. OnGrid(given, width, height, workers).Select(paint => Channels.Grey(paint) * paint.W)]
            : Array.Exists(colours, colour => colour.W < 0.5f) ? [.. colours.Select(_ => 1f)]
            : new Outline(image, workers).Weights(colours, width);
        byte[] levels =
            [.. weights.Select((weight, i) => (byte)(Math.Clamp(weight * colours[i].W, 0, 1) * Mask.Opaque + 0.5f))];
        Mask = new Mask(width, height, levels, Vector2.Zero, cell);
        Vector2[] rim = [.. FindRim()];
        Rim = [.. rim.Where((_, i) => i % (rim.Length / MostRimPoints + 1) == 0)];
    }

    /// <summary>In the scar's pixels.</summary>
    public Mask Mask { get; }

    /// <summary>Points round the scar, where its tone is compared with the bark's. None if the mask is empty.</summary>
    public Vector2[] Rim { get; }

    /// <summary>An image at another size, as RGBA, row after row.</summary>
    public static Vector4[] OnGrid(Raster image, int width, int height, Workers workers)
    {
        var shape = new Shape(width, height, image.Channels, ElementType.Float32);
        Raster small = Filter.Shrink(image, shape, workers, byAlpha: image.Channels % 2 == 0);
        var colours = new Vector4[width * height];
        for (int y = 0; y < height; y++)
        {
            small.Read(0, y, colours.AsSpan(y * width, width));
        }

        return Array.ConvertAll(colours, colour => Channels.ToRgba(colour, image.Channels));
    }

    private IEnumerable<Vector2> FindRim()
    {
        bool Inside(int x, int y) => Mask.Nearest(Mask.Centre(x, y)) >= RimWeight;
        for (int y = 0; y < Mask.Height; y++)
        {
            for (int x = 0; x < Mask.Width; x++)
            {
                if (Inside(x, y) && !(Inside(x - 1, y) && Inside(x + 1, y) && Inside(x, y - 1) && Inside(x, y + 1)))
                {
                    yield return Mask.Centre(x, y);
                }
            }
        }
    }
}
