using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// An image with the broad difference between its opposite borders taken out. No patch can hide that: one side of any
/// seam would be lighter all along it.
/// </summary>
/// <param name="IsWhole">Whether a gradient was taken out of the whole image, and not made up within the band.</param>
internal sealed record BorderLevelling(Sample Sample, bool IsWhole)
{
    /// <summary>Tone is judged in this many strips each way.</summary>
    private const int Strips = 12;

    /// <summary>
    /// Borders that differ by this many times the usual step from strip to strip show a gradient. A plain ramp
    /// reaches eleven, and texture alone hardly ever four.
    /// </summary>
    private const float Evident = 4;

    public static readonly Stage<BorderLevelling> Image = new(static run =>
    {
        Sample sample = run.Get(SampleSet.Given)[0];
        Tiling tiling = run.Get(OutputOptions.EvenTone) ? run.Get(OutputOptions.Tile) : Tiling.None;
        bool[]? holes = run.Find(Fill.Mask) is { } mask && tiling != Tiling.None
            ? Array.ConvertAll(OnGrid(mask, run.Workers), share => share.X > 0)
            : null;
        int band = run.Get(Fill.Band);
        Vector2 reach = band > 0
            ? Vector2.Min(new Vector2(band) / sample.Size, new Vector2(1f / 3))
            : new Vector2(0.5f);
        Map[] maps = Array.ConvertAll(sample.Maps, map =>
            tiling == Tiling.None || map.IsNormal ? map : Level(map, tiling, holes, reach, run.Workers));
        return new BorderLevelling(sample with { Maps = maps }, band == 0 && !maps.SequenceEqual(sample.Maps));
    });

    private static Vector4[] OnGrid(Raster image, Workers workers)
    {
        Raster small = Filter.Shrink(image, new Shape(Strips, Strips, image.Channels, ElementType.Float32), workers);
        return [.. Enumerable.Range(0, Strips * Strips).Select(i => small.Read(i % Strips, i / Strips))];
    }

    /// <param name="reach">How far in from each border the change fades out, as a share of the image's side.</param>
    private static Map Level(Map map, Tiling tiling, bool[]? holes, Vector2 reach, Workers workers)
    {
        Vector4[] grid = OnGrid(map.Image, workers);
        Vector4 across = tiling.HasFlag(Tiling.X) ? Rise(grid, holes, 1, Strips) * map.GradedLanes : default;
        Vector4 down = tiling.HasFlag(Tiling.Y) ? Rise(grid, holes, Strips, 1) * map.GradedLanes : default;
        if (across == default && down == default)
        {
            return map;
        }

        // From a half at one border, through none at the reach, to minus a half at the other.
        static float Share(float place, float reach) =>
            (MathF.Max(0, 1 - place / reach) - MathF.Max(0, 1 - (1 - place) / reach)) / 2;
        Raster image = map.Image, level = new(image.Shape);
        var rows = workers.Scratch(() => new Vector4[image.Width]);
        workers.For(image.Height, (y, worker) =>
        {
            Span<Vector4> row = rows[worker];
            image.Read(0, y, row);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] +=
                    across * Share((x + 0.5f) / row.Length, reach.X) + down * Share((y + 0.5f) / image.Height, reach.Y);
            }

            level.Write(0, y, row);
        });
        return new Map(map.Name, level, map.SampleSize, workers.Progress);
    }

    /// <summary>How much lighter the last border is than the first, if that is evident; otherwise zero.</summary>
    private static Vector4 Rise(Vector4[] grid, bool[]? holes, int step, int along)
    {
        // Steps are summed from strip to strip, each where neither has a hole.
        Vector4[] steps = [.. Enumerable.Range(0, Strips - 1).Select(strip =>
        {
            int[] cells = [.. Enumerable.Range(0, Strips).Select(i => strip * step + i * along)
                .Where(cell => holes is null || !(holes[cell] || holes[cell + step]))];
            Vector4 sum = cells.Aggregate(Vector4.Zero, (total, cell) => total + grid[cell + step] - grid[cell]);
            return sum / Math.Max(1, cells.Length);
        })];
        Vector4 rise = steps.Aggregate((sum, next) => sum + next);
        return rise.Length() > Evident * steps.Average(each => each.Length()) + 1f / 255
            ? rise * Strips / (Strips - 1)
            : default;
    }
}
