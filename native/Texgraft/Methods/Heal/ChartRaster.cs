using Texgraft.Geometry;

namespace Texgraft.Methods;

/// <summary>The faces of the subdivision as they lie in a chart, and which of them shows in each pixel.</summary>
internal sealed class ChartRaster
{
    /// <summary>The owner of a pixel that no face covers.</summary>
    public const int None = -1;

    /// <summary>Pixels of room round the chart, for the margin of faces on an open border.</summary>
    public const int Rim = 16;

    /// <summary>The rows whose owners are found at once.</summary>
    public const int StripRows = 16;

    /// <summary>A face on a chart's rim may be very large, and is cut off at this many times its radius.</summary>
    private const float Overhang = 1.1f;

    /// <summary>In edges of the working mesh: the least gap that is a tear, and the most that is closed.</summary>
    private const float Tear = 1, Crack = 0.25f;

    private readonly Dictionary<int, FlatTriangle> corners = [];
    private readonly List<int>[] strips;

    /// <param name="image">One intact face is laid on whole texels of it.</param>
    public ChartRaster(Vicinity vicinity, Chart chart, Raster image, Progress progress)
    {
        Dictionary<int, FlatTriangle> flat = chart.Faces.ToDictionary(face => face.Face, face => face.Corners);
        List<(int Face, FlatTriangle Corners)> laid = [];
        foreach (ChartFace under in chart.Faces)
        {
            progress.ThrowIfCancelled();
            foreach (int face in vicinity.FineFaces(under.Face))
            {
                laid.Add((face, Place(vicinity, face, under, flat)));
            }
        }

        var most = new Vector2(Overhang * chart.Radius);
        Vector2 low = laid.Aggregate(Vector2.Zero, (least, face) => Vector2.Min(least, face.Corners.Low));
        Vector2 high = laid.Aggregate(Vector2.Zero, (last, face) => Vector2.Max(last, face.Corners.High));
        (low, high) = (Vector2.Max(low, -most) - new Vector2(Rim), Vector2.Min(high, most) + new Vector2(Rim));
        Vector2 onGrid = laid.Where(face => vicinity.RoleOf(face.Face).IsIntact())
            .Select(face => face.Corners.A - vicinity.InImage(face.Face, image).A).FirstOrDefault();
        low = onGrid + Vector2.Round(low - onGrid);
        (Width, Height) = ((int)(high.X - low.X), (int)(high.Y - low.Y));
        strips = [.. Enumerable.Range(0, (Height + StripRows - 1) / StripRows).Select(_ => new List<int>())];

        // Where the chart folds over itself, the faces nearest its centre lie on top.
        foreach (var (face, triangle) in laid.AsEnumerable().Reverse())
        {
            FlatTriangle moved = corners[face] = triangle.Transformed(Matrix3x2.CreateTranslation(-low));
            int last = MathF.Abs(moved.Area) > 1e-4f ? (int)MathF.Min(moved.High.Y, Height - 1) / StripRows : -1;
            for (int strip = (int)Math.Clamp(moved.Low.Y, 0, Height) / StripRows; strip <= last; strip++)
            {
                strips[strip].Add(face);
            }
        }
    }

    public int Width { get; }

    public int Height { get; }

    public int StripCount => strips.Length;

    /// <summary>A face in pixels.</summary>
    public FlatTriangle this[int face] => corners[face];

    /// <summary>Writes the face that shows in each pixel of a strip.</summary>
    public void FindOwners(int strip, Span<int> owners)
    {
        owners.Fill(None);
        int top = strip * StripRows;
        foreach (int face in strips[strip])
        {
            var scan = new TriangleScan(corners[face], 0.01f);
            for (int y = Math.Max(scan.Top, top); y < Math.Min(scan.Bottom, top + StripRows); y++)
            {
                var (start, end) = scan.Row(y);
                (start, end) = (Math.Clamp(start, 0, Width), Math.Clamp(end, 0, Width));
                owners.Slice((y - top) * Width + start, Math.Max(0, end - start)).Fill(face);
            }
        }
    }

    /// <summary>
    /// A face of the subdivision in the chart. Each corner lies on the face's own side of any crease. One that is off
    /// the chart there, or past a tear in it, is reached from the face under the centre.
    /// </summary>
    private static FlatTriangle Place(Vicinity vicinity, int face, ChartFace under, Dictionary<int, FlatTriangle> flat)
    {
        Triangle own = vicinity.Fine.Mesh[face];
        Vector3 normal = own.AreaVector / (own.AreaVector.Length() + 1e-30f);
        Vector2 Prefer(MeshPoint place, Vector2 known, float edges) =>
            flat.TryGetValue(place.Face, out FlatTriangle corners) && corners.At(place.Weights) is var point
                && Vector2.Distance(point, known) < edges * vicinity.Edge / vicinity.Pixel ? point : known;

        Span<MeshPoint> places = stackalloc MeshPoint[3];
        Span<Vector2> found = stackalloc Vector2[3];
        vicinity.Working.PlacesOf(face, places);
        for (int k = 0; k < 3; k++)
        {
            // Past a crease the step is unfolded, since its shadow would have no length.
            int vertex = vicinity.Fine.Mesh.Corners[3 * face + k];
            Vector3 step = vicinity.Fine.Mesh.Positions[vertex] - own.Centre;
            step = step.Bent(normal, vicinity.Mesh.Normals[under.Face]);
            Vector2 reached = under.Corners.At(vicinity.Mesh[under.Face].Weights(own.Centre + step));

            // Where it can, a vertex has one place for all its faces. A crack would leave no room for a large patch.
            found[k] = Prefer(vicinity.Working.Places[vertex], Prefer(places[k], reached, Tear), Crack);
        }

        return new FlatTriangle(found[0], found[1], found[2]);
    }
}
