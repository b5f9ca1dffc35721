using System.Drawing;
using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>The pixels of a canvas that a spot's faces need filled, and their way back into the atlas.</summary>
internal sealed class CanvasHole
{
    /// <summary>The texels that are folded back at once.</summary>
    private const int Batch = 64;

    /// <summary>A colour that has moved this far, as a share of white, was replaced and not just levelled.</summary>
    private const float Replaced = 0.06f;

    private readonly Vicinity vicinity;
    private readonly ChartRaster chart;
    private readonly int[] faces;
    private readonly Workers workers;

    // Those of the faces that an earlier spot has healed.
    private readonly HashSet<int> healed;

    private CanvasHole(Vicinity vicinity, Canvas canvas, int[] faces, HealedMap[] maps, Workers workers)
    {
        (this.vicinity, chart, this.faces, this.workers) = (vicinity, canvas.Faces, faces, workers);
        Raster blank = canvas.Known.Exclude!;
        (Mask, Roles) = (new Raster(blank.Shape), new PixelRole[blank.Count]);
        foreach (HealedMap map in maps.DistinctBy(map => map.States))
        {
            Array.ForEach(faces, face => Mark(face, map));
        }

        workers.For(chart.Height, (y, _) =>
        {
            ReadOnlySpan<byte> unknown = blank.Row<byte>(y);
            Span<byte> wanted = Mask.Row<byte>(y);
            Span<PixelRole> roles = Roles.AsSpan(y * chart.Width, chart.Width);
            for (int x = 0; x < roles.Length; x++)
            {
                wanted[x] &= unknown[x];
                roles[x] = wanted[x] != 0 ? PixelRole.Hole : unknown[x] != 0 ? PixelRole.Unknown : PixelRole.Kept;
            }
        });
        Pixels = Mask.All<byte>().Count(byte.MaxValue);
        healed = [.. faces.Where(face => !IsWaiting(face, maps))];
        Loosen();
    }

    /// <summary>The blank pixels that the faces' texels draw on.</summary>
    public Raster Mask { get; }

    public int Pixels { get; }

    /// <summary>Those pixels are a hole, and so are the faces that an earlier spot has healed.</summary>
    public PixelRole[] Roles { get; }

    /// <summary>Null if none of the faces has texels that are still to be healed.</summary>
    public static CanvasHole? Open(Vicinity vicinity, Canvas canvas, int[] faces, HealedMap[] maps, Workers workers) =>
        faces.Any(face => IsWaiting(face, maps)) ? new CanvasHole(vicinity, canvas, faces, maps, workers) : null;

    /// <summary>Whether all of some pixels may change.</summary>
    public bool Holds(Rectangle pixels)
    {
        pixels.Intersect(new Rectangle(0, 0, chart.Width, chart.Height));
        int y = pixels.Top;
        while (y < pixels.Bottom && !Roles.AsSpan(y * chart.Width + pixels.X, pixels.Width).Contains(PixelRole.Kept))
        {
            y++;
        }

        return y == pixels.Bottom;
    }

    /// <summary>Has one of the canvas's maps filled, and writes the faces' texels from that.</summary>
    /// <param name="fill">Writes the filled map into an image, which is the map's own unless that is needed.</param>
    public void Mend(Map known, HealedMap map, Action<Raster> fill)
    {
        Raster image = healed.Count > 0 ? new Raster(known.Image.Shape) : known.Image;
        fill(image);
        var mended = new Map(known.Name, image, known.SampleSize, workers.Progress);
        workers.For(faces.Length, (index, _) =>
        {
            Fold fold = FoldOf(faces[index], map);
            Map? before = healed.Contains(faces[index]) ? known : null;
            foreach (var (x, y, length) in map.States.Of(faces[index]))
            {
                for (int done = 0; done < length; done += Batch)
                {
                    FoldBack(fold, new TexelRun(x + done, y, Math.Min(Batch, length - done)), before, mended, map);
                }
            }
        });
    }

    private static bool IsWaiting(int face, HealedMap[] maps) => maps.Any(map => map.States.IsWaiting(face));

    /// <param name="before">For a face that was healed already, the canvas before it was filled.</param>
    private static void FoldBack(Fold fold, TexelRun run, Map? before, Map mended, HealedMap map)
    {
        Span<Vector4> colours = stackalloc Vector4[run.Length];
        Read(fold, run, mended, map, colours);
        if (before is not null)
        {
            // Each way to the canvas and back softens, so a texel that was not replaced gets back what it lost.
            Span<Vector4> known = stackalloc Vector4[run.Length], own = stackalloc Vector4[run.Length];
            Read(fold, run, before, map, known);
            map.Image.Read(run.X, run.Y, own);
            for (int i = 0; i < colours.Length; i++)
            {
                colours[i] += (own[i] - known[i]) * MathF.Max(0, 1 - Vector4.Distance(colours[i], known[i]) / Replaced);
            }
        }

        map.Finish(colours);
        map.Image.Write(run.X, run.Y, colours);
        map.States.MarkHealed(run);
    }

    /// <summary>What a map of the canvas shows at some texels.</summary>
    private static void Read(Fold fold, TexelRun run, Map source, HealedMap map, Span<Vector4> colours)
    {
        Span<Vector2> centres = stackalloc Vector2[run.Length], points = stackalloc Vector2[run.Length];
        for (int i = 0; i < run.Length; i++)
        {
            points[i] = fold.Apply(centres[i] = run.Centre(i));
        }

        source.Sample(points, fold.Footprint, colours);
        if (map.Map.IsNormal)
        {
            map.TurnNormals(fold.Face, centres, fold.ToCanvas, back: true, colours);
        }
    }

    private Fold FoldOf(int face, HealedMap map) => new(
        face, vicinity.InImage(face, map.Image).MapTo(chart[face]), chart[face].Low - new Vector2(ChartRaster.Rim),
        chart[face].High + new Vector2(ChartRaster.Rim));

    /// <summary>Sets the mask in a box round all that a face's texels are filtered from.</summary>
    private void Mark(int face, HealedMap map)
    {
        workers.Progress.ThrowIfCancelled();
        if (map.States.Of(face).IsEmpty)
        {
            return;
        }

        Fold fold = FoldOf(face, map);
        Vector2 low = new(float.MaxValue), high = new(float.MinValue);
        foreach (TexelRun run in map.States.Of(face))
        {
            Vector2 first = fold.Apply(run.Centre(0)), last = fold.Apply(run.Centre(run.Length - 1));
            low = Vector2.MinNative(low, Vector2.MinNative(first, last));
            high = Vector2.MaxNative(high, Vector2.MaxNative(first, last));
        }

        // A margin may run off the canvas, whose edge then stands in for it.
        Vector2 reach = new((Filter.Reach + 1) * MathF.Max(1, fold.Footprint)), edge = new(Mask.Width, Mask.Height);
        low = Filter.Inside(low - reach, edge - Vector2.One);
        high = Filter.Inside(high + reach + Vector2.One, edge - Vector2.One);
        for (int y = (int)low.Y; y <= (int)high.Y; y++)
        {
            Mask.Row<byte>(y)[(int)low.X..((int)high.X + 1)].Fill(byte.MaxValue);
        }
    }

    /// <summary>Lets the healed faces be drawn anew.</summary>
    private void Loosen()
    {
        var scratch = workers.Scratch(() => new int[ChartRaster.StripRows * chart.Width]);
        workers.For(healed.Count > 0 ? chart.StripCount : 0, (strip, worker) =>
        {
            int[] owners = scratch[worker];
            chart.FindOwners(strip, owners);
            Span<PixelRole> roles = Roles.AsSpan(strip * owners.Length);
            for (int start = 0, end, count = Math.Min(owners.Length, roles.Length); start < count; start = end)
            {
                end = owners.AsSpan(0, count).EndOfRun(start);
                if (healed.Contains(owners[start]))
                {
                    roles[start..end].Replace(PixelRole.Kept, PixelRole.Hole);
                }
            }
        });
    }

    /// <summary>
    /// Takes a face's texels to the canvas. The margin of an island of a few texels would run far over the surface, so
    /// it is held between two corners.
    /// </summary>
    private readonly record struct Fold(int Face, Matrix3x2 ToCanvas, Vector2 Low, Vector2 High)
    {
        /// <summary>The pixels from one texel to the next.</summary>
        public float Footprint { get; } = MathF.Min(Painter.Footprint(ToCanvas), ChartRaster.Rim / 2);

        public Vector2 Apply(Vector2 texel) => Vector2.Clamp(ToCanvas.Apply(texel), Low, High);
    }
}
