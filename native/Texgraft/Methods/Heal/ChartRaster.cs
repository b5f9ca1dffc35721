using Texgraft.Geometry;

namespace Texgraft.Methods;

/// <summary>The faces of the subdivision as they lie in a chart, and which of them shows in each pixel.</summary>
internal sealed class ChartRaster
{
    /// <summary>The owner of a pixel that no face covers.</summary>
    public const int None = -1;

    /// <summary>Pixels of room round the chart, for the margin of faces on an open border.</summary>
    public const int Rim = 16;

    /// <summary>A face on a chart's rim may be very large, and is cut off at this many times its radius.</summary>
    private const float Overhang = 1.1f;

    private readonly Dictionary<int, FlatTriangle> corners = [];
    private readonly Raster owners;

    /// <param name="image">One intact face is laid on whole texels of it.</param>
    public ChartRaster(Vicinity vicinity, Chart chart, Raster image, Progress progress)
    {
        Dictionary<int, FlatTriangle> flat = chart.Faces.ToDictionary(face => face.Face, face => face.Corners);
        List<(int Face, FlatTriangle Corners)> laid = [];
        foreach (ChartFace under in chart.Faces)
        {
            foreach (int face in vicinity.FineFaces(under.Face))
            {
                Vector2 Corner(int k) => Place(vicinity, vicinity.Fine.Mesh.Corners[3 * face + k], under, flat);
                laid.Add((face, new FlatTriangle(Corner(0), Corner(1), Corner(2))));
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
        owners = new Raster(new Shape(Width, Height, 1, ElementType.Int32));
        owners.All<int>().Fill(None);

        // Where the chart folds over itself, the faces nearest its centre lie on top.
        foreach (var (face, triangle) in laid.AsEnumerable().Reverse())
        {
            progress.ThrowIfCancelled();
            Draw(face, corners[face] = triangle.Transformed(Matrix3x2.CreateTranslation(-low)));
        }
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>A face in pixels.</summary>
    public FlatTriangle this[int face] => corners[face];

    public ReadOnlySpan<int> Row(int y) => owners.Row<int>(y);

    /// <summary>A vertex that is off the chart is reached from the face beside it that is on it.</summary>
    private static Vector2 Place(Vicinity vicinity, int vertex, ChartFace beside, Dictionary<int, FlatTriangle> flat)
    {
        var (face, weights) = vicinity.Working.Places[vertex];
        return flat.TryGetValue(face, out FlatTriangle own)
            ? own.At(weights)
            : beside.Corners.At(vicinity.Mesh[beside.Face].Weights(vicinity.Fine.Mesh.Positions[vertex]));
    }

    private void Draw(int face, FlatTriangle triangle)
    {
        var scan = new TriangleScan(MathF.Abs(triangle.Area) > 1e-4f ? triangle : default, 0.01f);
        for (int y = Math.Max(scan.Top, 0); y < Math.Min(scan.Bottom, Height); y++)
        {
            var (start, end) = scan.Row(y);
            (start, end) = (Math.Clamp(start, 0, Width), Math.Clamp(end, 0, Width));
            owners.Row<int>(y).Slice(start, Math.Max(0, end - start)).Fill(face);
        }
    }
}
