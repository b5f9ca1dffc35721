using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Draws a chequerboard straight from its seams, with no masks and no allocation. It serves the maps whose pixels can
/// be copied and blended as they are stored; <see cref="GridLayout"/> draws the same picture for the rest.
/// </summary>
internal sealed class RowCopier
{
    /// <summary>The most memory spent on flipped and turned copies of the samples.</summary>
    private const long MostCopiedBytes = 64 << 20;

    // For each map, its image as each source sees it; null if the map cannot be copied as it is.
    private readonly Raster[]?[] images;
    private readonly Map[] maps;
    private readonly WorkItem drawStrip;
    private StripCopier?[] strips = [];
    private (Chequerboard Board, Raster[] Images, Raster Target, bool IsNormal, int Rows) frame;

    public RowCopier(PatchPairs pairs, SampleSet samples, Workers workers)
    {
        (drawStrip, maps) = (DrawStrip, samples.Maps);
        var (grid, sources) = (pairs.Library.Grid, pairs.Library.Sources);
        long copied = sources.Where(source => !source.ToSample.IsIdentity)
            .Sum(source => samples[source.Sample].Maps.Sum(map => map.Image.Shape.Bytes));
        bool fits = grid.Across.Stretch == 1 && grid.Down.Stretch == 1 && copied <= MostCopiedBytes;

        // A turned copy of a normal map would be rounded once more before it is blended.
        bool isUpright = Array.TrueForAll(sources, source => source.ToSample.IsIdentity);
        images = [.. samples.Maps.Select((first, map) => fits && (isUpright || !first.IsNormal)
            && Array.TrueForAll(samples.Samples, sample => IsPlain(sample.Maps[map], first))
                ? Array.ConvertAll(sources, source => Orient(source, grid.Downsampling, samples, map, workers))
                : null)];
    }

    public bool TryDraw(in Chequerboard board, int map, Raster target, Workers workers)
    {
        if (images[map] is not { } sources || (board.Feathers && maps[map].IsNormal))
        {
            return false;
        }

        if (strips.Length < workers.Count)
        {
            Array.Resize(ref strips, workers.Count);
        }

        // Each strip chooses its cells anew, so strips are as tall as sharing the work allows.
        frame =
            (board, sources, target, maps[map].IsNormal, Math.Clamp(target.Height / (4 * workers.Count), 32, 512));
        for (int worker = 0; worker < Math.Min(workers.Count, (target.Height + frame.Rows - 1) / frame.Rows); worker++)
        {
            (strips[worker] ??= new StripCopier()).Reserve(board, target.Shape);
        }

        workers.For((target.Height + frame.Rows - 1) / frame.Rows, drawStrip);
        return true;
    }

    private static bool IsPlain(Map map, Map first) =>
        new Vector2(map.Image.Width, map.Image.Height) == map.SampleSize && map.Image.Type == first.Image.Type
        && !map.IsTranslucent;

    private static Raster Orient(Source source, int downsampling, SampleSet samples, int map, Workers workers)
    {
        Raster image = samples[source.Sample].Maps[map].Image;
        if (source.ToSample.IsIdentity)
        {
            return image;
        }

        Size size = new Size(source.Plane.Width, source.Plane.Height) * downsampling;
        var oriented = new Raster(image.Shape with { Width = size.Width, Height = size.Height });
        var mask = Mask.Solid(source.Plane.Width, source.Plane.Height, Vector2.Zero, downsampling);
        var layout = new Layout(mask.Size, Tiling.None, [new Patch(source.Sample, source.ToSample, mask)]);
        Renderer.Render(layout, new Painter(layout.Patches, samples, map, evenTone: false, workers), oriented, workers);
        return oriented;
    }

    private void DrawStrip(int strip, int worker)
    {
        int start = strip * frame.Rows, end = Math.Min(frame.Target.Height, start + frame.Rows);
        strips[worker]!.Draw(frame.Board, frame.Images, frame.Target, frame.IsNormal, start, end);

        // Rows written past the caches must reach memory before another thread reads them.
        Interlocked.MemoryBarrier();
    }
}
