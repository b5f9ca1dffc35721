using Texgraft.Geometry;
using Texgraft.Samples;

namespace Texgraft.Methods;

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
        images = [.. Draw().Select((image, i) => new Map(
            maps[i].Map.Name, Disguised(image), new Vector2(faces.Width, faces.Height), workers.Progress))];
        Known = new Sample(images, blank);
        DonorPixels = barred.All<byte>().Count((byte)0);
    }

    /// <summary>The face of the working mesh at its middle.</summary>
    public int Centre { get; }

    public ChartRaster Faces => faces;

    /// <summary>The canvas with what it does not show excluded.</summary>
    public Sample Known { get; }

    /// <summary>The canvas with all excluded that may not be copied.</summary>
    public Sample Donation => new(images, barred);

    public int DonorPixels { get; }

    public bool HasHealed => !blank.Holds(barred);

    /// <summary>Unfolds each map, and adds what any lacks to the masks.</summary>
    private Raster[] Draw()
    {
        int width = faces.Width;
        Raster[] drawn =
            Array.ConvertAll(maps, map => new Raster(map.Image.Shape with { Width = width, Height = faces.Height }));
        var scratch = workers.Scratch(
            () => Tuple.Create(new int[ChartRaster.StripRows * width], new Vector2[width], new Vector4[width]));
        workers.For(faces.StripCount, (strip, worker) =>
        {
            var (owners, points, colours) = scratch[worker];
            faces.FindOwners(strip, owners);
            int top = strip * ChartRaster.StripRows;
            for (int y = top; y < Math.Min(faces.Height, top + ChartRaster.StripRows); y++)
            {
                for (int map = 0; map < maps.Length; map++)
                {
                    DrawRow(maps[map], y, owners.AsSpan((y - top) * width, width), points, colours);
                    drawn[map].Write(0, y, colours);
                }
            }
        });
        return drawn;
    }

    private void DrawRow(HealedMap map, int y, ReadOnlySpan<int> owners, Span<Vector2> points, Span<Vector4> colours)
    {
        for (int start = 0, end; start < owners.Length; start = end)
        {
            end = owners.EndOfRun(start);
            DrawRun(map, owners[start], start, y, points[start..end], colours[start..end]);
        }

        map.Finish(colours);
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
                end = flags.EndOfRun(start);
                Range pixels = (start * bytes)..((flags[start] == 0 ? start : end) * bytes);
                filler.AsSpan(pixels).CopyTo(image.Row<byte>(y)[pixels]);
            }
        });
        return image;
    }
}
