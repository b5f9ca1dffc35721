using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>Sets a rendered layout into the image's own maps, only where they may change.</summary>
internal static class Inlay
{
    /// <summary>How many pixels into a hole the difference at its rim fades over.</summary>
    private const int Fade = 4;

    public static void Render(Run run, Layout layout, SampleSet samples, Raster? mask, Borders borders)
    {
        bool evenTone = run.Get(OutputOptions.EvenTone);
        foreach (var (index, map) in samples.Maps.Index())
        {
            float from = 0.8f + 0.2f * index / samples.Maps.Length;
            run.Workers.Progress.Begin("Rendering", from, from + 0.2f / samples.Maps.Length);
            Raster image = map.Image, drawn = new(image.Shape);
            Raster target = run.Outputs.Create(map.OutputName, image.Shape);
            Renderer.Render(
                layout, new Painter(layout.Patches, samples, index, evenTone, run.Workers), drawn, run.Workers);
            bool[] changes = Changes(image, layout.Size, mask, borders, run.Workers);
            run.Workers.For(image.Height, (y, _) => SetRow(map, drawn, changes, y, evenTone, target));
        }

        if (Renderer.CreateCoordinates(run, samples[0].Width, samples[0].Height) is { } coordinates)
        {
            Renderer.RenderCoordinates(layout, samples, coordinates, run.Workers);
            bool[] changes = Changes(coordinates, layout.Size, mask, borders, run.Workers);
            run.Workers.For(coordinates.Height, (y, _) =>
            {
                Span<Vector3> row = coordinates.Row<Vector3>(y);
                for (int x = 0; x < row.Length; x++)
                {
                    row[x] = changes[y * row.Length + x] ? row[x] : new Vector3(x, y, 0);
                }
            });
        }
    }

    /// <summary>For each pixel of a map, whether it touches a hole or lies in the band.</summary>
    private static bool[] Changes(Raster image, Vector2 size, Raster? mask, Borders borders, Workers workers)
    {
        int width = image.Width;
        bool[] changes =
            mask is null ? new bool[width * image.Height] : Coverage.Of(mask, image, width, image.Height, 1, workers);
        Vector2 step = size / new Vector2(width, image.Height);
        workers.For(image.Height, (y, _) =>
        {
            for (int x = 0; x < width; x++)
            {
                changes[y * width + x] |= borders.Holds((x + 0.5f) * step.X, (y + 0.5f) * step.Y, 0);
            }
        });
        return changes;
    }

    private static void SetRow(Map map, Raster drawn, bool[] changes, int y, bool blend, Raster target)
    {
        int width = drawn.Width, bytes = drawn.Shape.PixelBytes;
        Span<byte> row = target.Row<byte>(y);
        Span<Vector4> colour = stackalloc Vector4[1];
        map.Image.Row<byte>(y).CopyTo(row);
        for (int x = 0; x < width; x++)
        {
            if (!changes[y * width + x])
            {
                continue;
            }

            drawn.Row<byte>(y).Slice(x * bytes, bytes).CopyTo(row[(x * bytes)..]);
            if (blend && RimDifference(map.Image, drawn, changes, x, y) is var offset && offset != default)
            {
                colour[0] = drawn.Read(x, y) + offset;
                if (map.IsNormal)
                {
                    Normals.Normalize(colour);
                }

                target.Write(x, y, colour);
            }
        }
    }

    /// <summary>The image less the drawing at the nearest pixels that stay, fading with their distance.</summary>
    private static Vector4 RimDifference(Raster image, Raster drawn, bool[] changes, int x, int y)
    {
        Vector4 sum = default;
        float total = 0, nearest = Fade * Fade;
        int left = Math.Max(0, x - Fade), right = Math.Min(image.Width, x + Fade + 1);
        for (int row = Math.Max(0, y - Fade); row < Math.Min(image.Height, y + Fade + 1); row++)
        {
            ReadOnlySpan<bool> flags = changes.AsSpan(row * image.Width + left, right - left);
            for (int i = flags.IndexOf(false); (uint)i < flags.Length; i++)
            {
                if (!flags[i])
                {
                    float square = (left + i - x) * (left + i - x) + (row - y) * (row - y);
                    float weight = 1 / (square * square * square);
                    sum += (image.Read(left + i, row) - drawn.Read(left + i, row)) * weight;
                    (total, nearest) = (total + weight, MathF.Min(nearest, square));
                }
            }
        }

        return total > 0 ? sum * ((1 - MathF.Sqrt(nearest) / Fade) / total) : default;
    }
}
