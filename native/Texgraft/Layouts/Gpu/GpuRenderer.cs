using System.Diagnostics;
using System.Drawing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Texgraft.Layouts;

/// <summary>
/// Renders one map of a flat layout on an OpenCL device: it packs a band of rows, launches, and reads it back.
/// </summary>
internal sealed class GpuRenderer(Sheet sheet, Painter painter, Raster target)
{
    /// <summary>
    /// Bands grow while they take less time than this, so that a cancel is heeded on a slow device too.
    /// </summary>
    private const double BandSeconds = 0.02;
    private const int FirstBandPixels = 1 << 16, MostBandPixels = 1 << 22;

    // Where each image starts in the device's buffer, in words.
    private readonly Dictionary<Raster, int> images = [];

    // One band's part of the layout.
    private readonly List<KernelPatch> patches = [];
    private readonly List<byte> masks = [];
    private readonly List<Vector4> tones = [];

    public void Render(OpenClDevice device, Progress progress)
    {
        using var launcher = new KernelLauncher(device);
        UploadImages(launcher);
        for (int strip = 0, pixels = FirstBandPixels, count; strip < sheet.Strips; strip += count)
        {
            progress.Advance((float)strip / sheet.Strips);
            long started = Stopwatch.GetTimestamp();
            count = Math.Clamp(pixels / (Sheet.Strip * target.Width), 1, sheet.Strips - strip);
            int top = strip * Sheet.Strip, rows = Math.Min(count * Sheet.Strip, target.Height - top);
            KernelFrame frame = Frame(top);
            launcher.Upload(KernelBuffer.Frames, [frame]);
            launcher.Upload<int>(KernelBuffer.Bins, Pack(strip, count, frame.BinsAcross));
            launcher.Upload<KernelPatch>(KernelBuffer.Patches, CollectionsMarshal.AsSpan(patches));
            launcher.Upload<byte>(KernelBuffer.Masks, CollectionsMarshal.AsSpan(masks));
            launcher.Upload<Vector4>(KernelBuffer.Tones, CollectionsMarshal.AsSpan(tones));
            launcher.Draw(target.Rows(top, rows));
            bool quick = Stopwatch.GetElapsedTime(started).TotalSeconds < BandSeconds;
            pixels = Math.Min(MostBandPixels, quick ? 2 * pixels : pixels);
        }

        GC.KeepAlive(target);
    }

    private static Quad ToQuad(Vector4 vector) => Unsafe.BitCast<Vector4, Quad>(vector);

    private static Mapping ToMapping(Vector2 start, Vector2 across, Vector2 down) =>
        new(start.X, start.Y, across.X, across.Y, down.X, down.Y);

    private static Mapping Scaling(Vector2 start, Vector2 step) =>
        ToMapping(start, step * Vector2.UnitX, step * Vector2.UnitY);

    private Raster ImageOf(Placement placement) =>
        painter.SourceOf(placement.Index).Level(Painter.Footprint(placement.ToSample));

    private void UploadImages(KernelLauncher launcher)
    {
        long words = 0;
        foreach (Raster image in sheet.Placements.Select(ImageOf).Distinct())
        {
            images[image] = (int)words;
            words += (image.Shape.Bytes + sizeof(uint) - 1) / sizeof(uint);
        }

        if (words > int.MaxValue)
        {
            throw new RefusalException("The samples are too large for an OpenCL device. Set 'device' to cpu.");
        }

        launcher.Reserve(KernelBuffer.Images, words * sizeof(uint));
        foreach (var (image, start) in images)
        {
            launcher.Write(KernelBuffer.Images, (long)start * sizeof(uint), image.Data, image.Shape.Bytes);
        }
    }

    private KernelFrame Frame(int top) => new(
        target.Width, top, target.Channels, target.Shape.ElementBytes,
        painter.Map.IsNormal
            ? KernelFinish.Normalize
            : painter.IsTranslucent ? KernelFinish.Unweight : KernelFinish.None,
        ToQuad(painter.Bounds?.Low ?? Vector4.Zero), ToQuad(painter.Bounds?.High ?? Vector4.One), Alpha.Least,
        Filter.FaintAlpha, painter.Map.Lobe);

    /// <summary>
    /// Packs the patches that touch some strips, and returns their bins. A bin is as tall as a strip.
    /// </summary>
    private int[] Pack(int firstStrip, int strips, int binsAcross)
    {
        patches.Clear();
        masks.Clear();
        tones.Clear();
        Dictionary<int, int> packed = [];
        List<(int Bin, int Patch)> entries = [];
        for (int strip = 0; strip < strips; strip++)
        {
            foreach (int index in sheet.InStrip(firstStrip + strip))
            {
                Placement placement = sheet.Placements[index];
                if (packed.TryAdd(index, patches.Count))
                {
                    patches.Add(Pack(placement));
                }

                int last = (placement.Bounds.Right - 1) / KernelFrame.BinWidth;
                for (int bin = placement.Bounds.Left / KernelFrame.BinWidth; bin <= last; bin++)
                {
                    entries.Add((strip * binsAcross + bin, packed[index]));
                }
            }
        }

        // A counting sort, filled from the back, which leaves each bin's start in place and its patches in order.
        int count = strips * binsAcross + 1;
        var bins = new int[count + entries.Count];
        entries.ForEach(entry => bins[entry.Bin]++);
        for (int bin = 0, end = count; bin < count; bin++)
        {
            bins[bin] = end += bins[bin];
        }

        for (int i = entries.Count - 1; i >= 0; i--)
        {
            bins[--bins[entries[i].Bin]] = entries[i].Patch;
        }

        return bins;
    }

    private KernelPatch Pack(Placement placement)
    {
        Rectangle bounds = placement.Bounds;
        (Map source, Tone? tone) = (painter.SourceOf(placement.Index), painter.ToneOf(placement.Index));
        Vector2 corner = sheet.Point(placement, bounds.Left, bounds.Top);
        Stamp? stamp = Stamp.Of(source, placement);
        KernelReading reading = stamp is not { } whole
            ? (source.IsTranslucent ? KernelReading.ByAlpha : KernelReading.Filtered)
            : KernelReading.Whole | (painter.CopiesVerbatim(placement.Index, whole) ? KernelReading.Verbatim : 0);
        reading |= (placement.Patch.Wraps.HasFlag(Tiling.X) ? KernelReading.WrapsX : 0)
            | (placement.Patch.Wraps.HasFlag(Tiling.Y) ? KernelReading.WrapsY : 0);

        // Turning is affine in red and green, so three normals tell all that it does.
        Span<Vector4> turned = [Vector4.Zero, Vector4.UnitX, Vector4.UnitY];
        if (source.IsNormal)
        {
            Normals.Turn(turned, source, placement.ToSample);
        }

        KernelGrid nodes = tone is null ? default : new(
            tones.Count, tone.Nodes, tone.Nodes,
            Scaling((corner - tone.Origin) * tone.NodesPerUnit, sheet.Step * tone.NodesPerUnit));
        tones.AddRange(tone?.Offsets ?? []);
        return new KernelPatch(
            bounds.Left, bounds.Top, bounds.Right, bounds.Bottom, PackMask(placement.Patch.Mask, corner),
            ImageGrid(placement, corner), source.Image.Shape.ElementBytes, reading,
            ToMapping(turned[0].AsVector2(), (turned[1] - turned[0]).AsVector2(), (turned[2] - turned[0]).AsVector2()),
            nodes, ToQuad(tone?.Gain ?? Vector4.One), tone?.Saturation ?? 1);
    }

    private KernelGrid PackMask(Mask mask, Vector2 corner)
    {
        int start = masks.Count;
        CollectionsMarshal.SetCount(masks, start + mask.Width * mask.Height);
        for (int y = 0; y < mask.Height; y++)
        {
            mask.CopyRow(y, CollectionsMarshal.AsSpan(masks)[(start + y * mask.Width)..]);
        }

        Mapping from = Scaling((corner - mask.Origin) / mask.Cell - new Vector2(0.5f), sheet.Step / mask.Cell);
        return new KernelGrid(start, mask.Width, mask.Height, from);
    }

    private KernelGrid ImageGrid(Placement placement, Vector2 corner)
    {
        Raster image = ImageOf(placement);
        Vector2 scale = new Vector2(image.Width, image.Height) / painter.SourceOf(placement.Index).SampleSize;
        Vector2 start = placement.Patch.ToSample.Apply(corner) * scale - new Vector2(0.5f);
        Mapping from = ToMapping(start, placement.ToSample[0] * scale, placement.ToSample[1] * scale);
        return new KernelGrid(images[image], image.Width, image.Height, from);
    }
}
