using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Tests.Layouts;

/// <summary>Small images and layouts, and the plain way to render them.</summary>
internal static class Scene
{
    public static Raster Draw(Shape shape, Func<int, int, Vector4> colour)
    {
        var image = new Raster(shape);
        for (int y = 0; y < shape.Height; y++)
        {
            image.Write(0, y, [.. Enumerable.Range(0, shape.Width).Select(x => colour(x, y))]);
        }

        return image;
    }

    public static Raster Noise(Shape shape, int seed = 1) => Draw(shape, (x, y) =>
    {
        var random = new RandomStream(seed, x, y);
        return new Vector4(random.Fraction(), random.Fraction(), random.Fraction(), random.Fraction());
    });

    public static IEnumerable<Vector4> Colours(Raster image) =>
        Enumerable.Range(0, image.Width * image.Height).Select(i => image.Read(i % image.Width, i / image.Width));

    public static float LargestDifference(Raster first, Raster second) => Colours(first)
        .Zip(Colours(second), (a, b) => Vector4.Abs(a - b))
        .Max(gap => MathF.Max(MathF.Max(gap.X, gap.Y), MathF.Max(gap.Z, gap.W)));

    public static SampleSet Set(string name, params Raster[] images) => new(
        [.. images.Select(image => new Sample([new Map(name, image, new Vector2(image.Width, image.Height))], null))]);

    public static Mask Square(int side, Vector2 origin, Func<int, int, int>? weight = null) =>
        new(side, side,
            [.. Enumerable.Range(0, side * side).Select(i => (byte)(weight?.Invoke(i % side, i / side) ?? 255))],
            origin, 1);

    /// <summary>Soft-edged discs over a base, in every orientation, some turned freely, some past the border.</summary>
    public static Layout Discs(int side, Tiling tiling)
    {
        List<Patch> patches = [new Patch(0, Matrix3x2.Identity, Square(side, Vector2.Zero))];
        for (int i = 0; i < 12; i++)
        {
            var random = new RandomStream(7, i);
            var centre = new Vector2(random.Below(side), random.Below(side));
            Matrix3x2 turn = i < 8 ? Matrix3x2.CreateRotation(i * MathF.PI / 2) : Matrix3x2.CreateRotation(i);
            Matrix3x2 toSample =
                Matrix3x2.CreateTranslation(-centre) * turn * Matrix3x2.CreateScale(i % 8 < 4 ? 1 : -1, 1)
                * Matrix3x2.CreateTranslation(side / 2, side / 2);
            Mask mask = Square(24, centre - new Vector2(12), (x, y) =>
                (int)Math.Clamp((12 - Vector2.Distance(new(x, y), new(11.5f))) * 60, 0, 255));
            SeamProbe[] probes =
                [new(centre + new Vector2(10, 0), 0, centre), new(centre - new Vector2(0, 10), 0, centre)];
            patches.Add(new Patch(0, toSample, mask) { Probes = i % 3 == 0 ? [] : probes });
        }

        return new Layout(new Vector2(side), tiling, patches);
    }

    public static Raster Render(Layout layout, SampleSet samples, int side, bool evenTone = true, int threads = 1)
    {
        using var workers = new Workers(new Progress());
        workers.Use(threads);
        var target = new Raster(samples.Maps[0].Image.Shape with { Width = side, Height = side });
        Renderer.Render(layout, new Painter(layout.Patches, samples, 0, evenTone, workers), target, workers);
        return target;
    }

    /// <summary>Paints every patch at every pixel, from the bottom up, as a mesh's bake would.</summary>
    public static Raster RenderPlainly(Layout layout, SampleSet samples, int side)
    {
        using var workers = new Workers(new Progress());
        var painter = new Painter(layout.Patches, samples, 0, evenTone: true, workers);
        Vector2 step = layout.Size / side;
        int reach = layout.Tiling == Tiling.XY ? 1 : 0;
        int[] turns = [.. Enumerable.Range(-reach, 2 * reach + 1)];
        return Draw(samples.Maps[0].Image.Shape with { Width = side, Height = side }, (x, y) =>
        {
            Vector4[] colour = new Vector4[1];
            (Vector4 sum, float covered) = (default, 0);
            for (int index = 0; index < layout.Patches.Count; index++)
            {
                foreach (Vector2 turn in turns.Reverse()
                    .SelectMany(down => turns.Reverse().Select(across => new Vector2(across, down))))
                {
                    Vector2 point = new Vector2(x + 0.5f, y + 0.5f) * step + turn * layout.Size;
                    float weight = MathF.Floor(layout.Patches[index].Mask.At(point) * 255 + 0.5f) / 255;
                    painter.Paint(index, [point], Matrix3x2.CreateScale(step), colour);
                    (sum, covered) = (sum + (colour[0] - sum) * weight, covered + (1 - covered) * weight);
                }
            }

            colour[0] = sum / covered;
            painter.Finish(colour);
            return colour[0];
        });
    }
}
