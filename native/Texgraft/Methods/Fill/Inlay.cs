using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>What becomes of one pixel of an image that is filled.</summary>
internal enum PixelRole : byte
{
    /// <summary>It stays, but shows nothing that the new pixels should meet.</summary>
    Unknown,

    /// <summary>It stays, and the new pixels beside it meet it.</summary>
    Kept,

    /// <summary>It is drawn anew, and levelled with the rest of its hole.</summary>
    Hole,

    /// <summary>It is drawn anew and keeps its tone, but for a short fade towards the pixels that stay.</summary>
    Faded,
}

/// <summary>Sets a rendered layout into the image's own maps, only where they may change.</summary>
internal static class Inlay
{
    /// <summary>How many pixels into a hole the difference at its rim fades over.</summary>
    private const int Fade = 4;

    public static void Render(Run run, Layout layout, SampleSet samples, Raster? mask, Borders borders)
    {
        // What another sample fills in is meant to look different.
        PixelRole inHole = samples.Count == 1 ? PixelRole.Hole : PixelRole.Faded;
        foreach (var (index, map) in samples.Maps.Index())
        {
            Renderer.BeginMap(run, index, samples);
            PixelRole[] roles = Roles(map.Image, layout.Size, mask, inHole, borders, run.Workers);
            Set(run, layout, samples, index, roles, run.Outputs.Create(map.OutputName, map.Image.Shape));
        }

        if (Renderer.CreateCoordinates(run, samples[0].Width, samples[0].Height) is { } coordinates)
        {
            Renderer.RenderCoordinates(layout, samples, coordinates, run.Workers);
            PixelRole[] roles = Roles(coordinates, layout.Size, mask, inHole, borders, run.Workers);
            run.Workers.For(coordinates.Height, (y, _) =>
            {
                Span<Vector3> row = coordinates.Row<Vector3>(y);
                for (int x = 0; x < row.Length; x++)
                {
                    row[x] = roles[y * row.Length + x] == PixelRole.Kept ? new Vector3(x, y, 0) : row[x];
                }
            });
        }
    }

    /// <summary>Writes one of the first sample's maps, with the layout drawn where the roles ask for it.</summary>
    /// <param name="target">It may be that map's own image.</param>
    public static void Set(Run run, Layout layout, SampleSet samples, int index, PixelRole[] roles, Raster target)
    {
        bool evenTone = run.Get(OutputOptions.EvenTone);
        var drawn = new Raster(target.Shape);
        HoleLevelling? holes = evenTone && roles.AsSpan().Count(PixelRole.Hole) is > 0 and <= HoleLevelling.MostPixels
            ? new HoleLevelling(run, layout, samples, index, roles, drawn)
            : null;
        Painter painter = holes?.Painter ?? new Painter(layout.Patches, samples, index, evenTone, run.Workers);
        Renderer.Render(layout, painter, drawn, run.Workers);
        run.Workers.For(
            target.Height, (y, _) => SetRow(painter.Map, drawn, roles, y, evenTone, holes is not null, target));
        holes?.Write(target, run.Workers);
    }

    /// <summary>A pixel of a map changes if it touches a hole or lies in the band.</summary>
    private static PixelRole[] Roles(
        Raster image, Vector2 size, Raster? mask, PixelRole inHole, Borders borders, Workers workers)
    {
        int width = image.Width;
        bool[]? holes = mask is null ? null : Coverage.Of(mask, image, width, image.Height, 1, workers);
        var roles = new PixelRole[width * image.Height];
        Vector2 step = size / new Vector2(width, image.Height);
        workers.For(image.Height, (y, _) =>
        {
            for (int x = 0, at = y * width; x < width; x++, at++)
            {
                roles[at] = borders.Holds((x + 0.5f) * step.X, (y + 0.5f) * step.Y, 0) ? PixelRole.Faded
                    : holes?[at] == true ? inHole
                    : PixelRole.Kept;
            }
        });
        return roles;
    }

    /// <param name="leavesHoles">Whether the pixels of holes are written later.</param>
    private static void SetRow(
        Map map, Raster drawn, PixelRole[] roles, int y, bool blend, bool leavesHoles, Raster target)
    {
        int width = drawn.Width, bytes = drawn.Shape.PixelBytes;
        Span<byte> row = target.Row<byte>(y);
        Span<Vector4> colour = stackalloc Vector4[1];
        map.Image.Row<byte>(y).CopyTo(row);
        ReadOnlySpan<PixelRole> own = roles.AsSpan(y * width, width);
        PixelRole alsoDrawn = leavesHoles ? PixelRole.Faded : PixelRole.Hole;
        for (int x = own.IndexOfAny(PixelRole.Faded, alsoDrawn); (uint)x < width; x++)
        {
            if (own[x] != PixelRole.Faded && own[x] != alsoDrawn)
            {
                continue;
            }

            drawn.Row<byte>(y).Slice(x * bytes, bytes).CopyTo(row[(x * bytes)..]);
            if (blend && RimDifference(map.Image, drawn, roles, x, y) is var offset && offset != default)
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
    private static Vector4 RimDifference(Raster image, Raster drawn, PixelRole[] roles, int x, int y)
    {
        Vector4 sum = default;
        float total = 0, nearest = Fade * Fade;
        int left = Math.Max(0, x - Fade), right = Math.Min(image.Width, x + Fade + 1);
        for (int row = Math.Max(0, y - Fade); row < Math.Min(image.Height, y + Fade + 1); row++)
        {
            ReadOnlySpan<PixelRole> near = roles.AsSpan(row * image.Width + left, right - left);
            for (int i = near.IndexOf(PixelRole.Kept); (uint)i < near.Length; i++)
            {
                if (near[i] == PixelRole.Kept)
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
