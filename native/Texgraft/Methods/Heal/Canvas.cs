using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The pixels of a canvas that are to be filled.</summary>
internal sealed record CanvasHole(Raster Mask, PixelRole[] Roles, int Pixels);

/// <summary>The existing texture as it lies on a chart: one flat image for each map, whole across UV cuts.</summary>
internal sealed class Canvas
{
    private readonly Vicinity vicinity;
    private readonly HealedMap[] maps;
    private readonly Workers workers;
    private readonly ChartRaster faces;
    private readonly Map[] images;

    // Masks of the pixels that show nothing, and of those that may not be copied.
    private readonly Raster blank, barred;

    public Canvas(Vicinity vicinity, Chart chart, HealedMap[] maps, Workers workers)
    {
        (this.vicinity, this.maps, this.workers, Centre) = (vicinity, maps, workers, chart.Centre);
        faces = new ChartRaster(vicinity, chart, maps[0].Image, workers.Progress);
        var shape = new Shape(faces.Width, faces.Height, 1, ElementType.UInt8);
        (blank, barred) = (new Raster(shape), new Raster(shape));
        Raster[] drawn = Array.ConvertAll(maps, Draw);
        images = [.. drawn.Select((image, i) => new Map(
            maps[i].Map.Name, Disguised(image), new Vector2(faces.Width, faces.Height), workers.Progress))];
        Known = new Sample(images, blank);
        DonorPixels = barred.All<byte>().Count((byte)0);
    }

    /// <summary>The face of the working mesh at its middle.</summary>
    public int Centre { get; }

    /// <summary>The canvas with what it does not show excluded.</summary>
    public Sample Known { get; }

    /// <summary>The canvas with all excluded that may not be copied.</summary>
    public Sample Donation => new(images, barred);

    public int DonorPixels { get; }

    public bool HasHealed => !blank.Holds(barred);

    /// <summary>The blank pixels that some damaged faces' texels draw on; null if the faces have no texels.</summary>
    public CanvasHole? Open(int[] damaged)
    {
        var mask = new Raster(blank.Shape);
        foreach (HealedMap map in maps.DistinctBy(map => map.States))
        {
            foreach (int face in damaged.Where(face => map.States.Of(face).Count > 0))
            {
                workers.Progress.ThrowIfCancelled();
                var (_, points, footprint) = Texels(face, map);
                var reach = new Vector2((Filter.Reach + 1) * MathF.Max(1, footprint));
                Mark(mask, points.Aggregate(Vector2.MinNative) - reach, points.Aggregate(Vector2.MaxNative) + reach);
            }
        }

        Span<byte> wanted = mask.All<byte>(), unknown = blank.All<byte>();
        var roles = new PixelRole[wanted.Length];
        for (int i = 0; i < roles.Length; i++)
        {
            wanted[i] &= unknown[i];
            roles[i] = wanted[i] != 0 ? PixelRole.Hole : unknown[i] != 0 ? PixelRole.Unknown : PixelRole.Kept;
        }

        return damaged.Any(face => maps.Any(map => map.States.Of(face).Count > 0))
            ? new CanvasHole(mask, roles, wanted.Count(byte.MaxValue))
            : null;
    }

    /// <summary>Writes some damaged faces' texels from the canvas as it was filled.</summary>
    public void FoldBack(int[] damaged, Raster mended, HealedMap map)
    {
        var source = new Map(map.Map.Name, mended, new Vector2(faces.Width, faces.Height), workers.Progress);
        workers.For(damaged.Length, (index, _) =>
        {
            int face = damaged[index];
            if (map.States.Of(face).Count == 0)
            {
                return;
            }

            var (centres, points, footprint) = Texels(face, map);
            var colours = new Vector4[centres.Length];
            source.Sample(points, footprint, colours);
            if (map.Map.IsNormal)
            {
                map.TurnNormals(face, centres, ToCanvas(face, map), back: true, colours);
            }

            map.Finish(colours);
            for (int i = 0; i < centres.Length; i++)
            {
                map.Image.Write((int)centres[i].X, (int)centres[i].Y, colours.AsSpan(i, 1));
            }

            map.States.MarkHealed(face);
        });
    }

    /// <summary>A margin may run off the canvas, whose edge then stands in for it.</summary>
    private static void Mark(Raster mask, Vector2 low, Vector2 high)
    {
        var last = new Vector2(mask.Width - 1, mask.Height - 1);
        (low, high) = (Filter.Inside(low, last), Filter.Inside(high + Vector2.One, last));
        for (int y = (int)low.Y; y <= (int)high.Y; y++)
        {
            mask.Row<byte>(y)[(int)low.X..((int)high.X + 1)].Fill(byte.MaxValue);
        }
    }

    private Matrix3x2 ToCanvas(int face, HealedMap map) => vicinity.InImage(face, map.Image).MapTo(faces[face]);

    /// <summary>
    /// A damaged face's texels in the image and on the canvas, and the pixels from one to the next. The margin of an
    /// island of a few texels would run far over the surface, so it is held near its face.
    /// </summary>
    private (Vector2[] Centres, Vector2[] Points, float Footprint) Texels(int face, HealedMap map)
    {
        Matrix3x2 toCanvas = ToCanvas(face, map);
        Vector2 rim = new(ChartRaster.Rim), low = faces[face].Low - rim, high = faces[face].High + rim;
        int width = map.Image.Width;
        Vector2[] centres = [.. map.States.Of(face).Select(at => new Vector2(at % width + 0.5f, at / width + 0.5f))];
        return (
            centres, Array.ConvertAll(centres, centre => Vector2.Clamp(toCanvas.Apply(centre), low, high)),
            MathF.Min(Painter.Footprint(toCanvas), ChartRaster.Rim / 2));
    }

    /// <summary>Unfolds one map, and adds what it lacks to the masks.</summary>
    private Raster Draw(HealedMap map)
    {
        var image = new Raster(map.Image.Shape with { Width = faces.Width, Height = faces.Height });
        var rows = workers.Scratch(() => Tuple.Create(new Vector2[faces.Width], new Vector4[faces.Width]));
        workers.For(faces.Height, (y, worker) =>
        {
            var (points, colours) = rows[worker];
            ReadOnlySpan<int> owners = faces.Row(y);
            for (int start = 0, end; start < owners.Length; start = end)
            {
                end = owners[start..].IndexOfAnyExcept(owners[start]) is >= 0 and var run ? start + run : owners.Length;
                DrawRun(map, owners[start], start, y, points.AsSpan(start..end), colours.AsSpan(start..end));
            }

            map.Finish(colours);
            image.Write(0, y, colours);
        });
        return image;
    }

    private void DrawRun(HealedMap map, int face, int x, int y, Span<Vector2> points, Span<Vector4> colours)
    {
        Span<byte> isBlank = blank.Row<byte>(y).Slice(x, points.Length);
        Span<byte> isBarred = barred.Row<byte>(y).Slice(x, points.Length);
        FaceRole role = face == ChartRaster.None ? FaceRole.Untextured : vicinity.RoleOf(face);
        isBarred[..(role == FaceRole.Donor ? 0 : points.Length)].Fill(byte.MaxValue);
        if (role == FaceRole.Untextured || map.States.IsWaiting(face))
        {
            isBlank.Fill(byte.MaxValue);
            return;
        }

        Matrix3x2 toImage = faces[face].MapTo(vicinity.InImage(face, map.Image));
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = toImage.Apply(new Vector2(x + i + 0.5f, y + 0.5f));
        }

        Filter.Cubic(map.Image, points, Vector2.One, colours, map.Map.Lobe);
        for (int i = 0; i < points.Length; i++)
        {
            if (!map.States.AreSound(points[i]))
            {
                byte lacks = map.ReadNearEdge(points[i], ref colours[i]) ? (byte)0 : byte.MaxValue;
                (isBlank[i], isBarred[i]) = ((byte)(isBlank[i] | lacks), (byte)(isBarred[i] | lacks));
            }
        }

        if (map.Map.IsNormal)
        {
            map.TurnNormals(face, points, toImage.Inverse(), back: false, colours);
        }
    }

    /// <summary>
    /// Fills the blank pixels with a spread of the others. They never show, but count in the statistics by which a
    /// mask is told from a photo.
    /// </summary>
    private Raster Disguised(Raster image)
    {
        const int Spread = 1021;
        int count = faces.Width * faces.Height, bytes = image.Shape.PixelBytes;
        byte[] shown = [.. Enumerable.Range(0, Spread).Select(i => (int)((long)i * count / Spread))
            .Where(at => blank.All<byte>()[at] == 0)
            .SelectMany(at => image.All<byte>().Slice(at * bytes, bytes).ToArray()).DefaultIfEmpty()];
        byte[] filler = [.. Enumerable.Range(0, faces.Width * bytes).Select(i => shown[i % shown.Length])];
        workers.For(faces.Height, (y, _) =>
        {
            ReadOnlySpan<byte> flags = blank.Row<byte>(y);
            for (int start = 0, end; start < flags.Length; start = end)
            {
                end = flags[start..].IndexOfAnyExcept(flags[start]) is >= 0 and var run ? start + run : flags.Length;
                Range pixels = (start * bytes)..((flags[start] == 0 ? start : end) * bytes);
                filler.AsSpan(pixels).CopyTo(image.Row<byte>(y)[pixels]);
            }
        });
        return image;
    }
}
