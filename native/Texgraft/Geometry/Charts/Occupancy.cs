namespace Texgraft.Geometry;

/// <summary>
/// What a chart has covered so far. Unfolded through a window, the back of a wall would come to lie over its front,
/// and round a whirl of the field a chart would lap itself. One mask cannot hold the seams of both layers.
/// </summary>
internal sealed class Occupancy
{
    /// <summary>The cells across a chart; each is about as wide as a face.</summary>
    private const int Side = 16, End = -1;

    private readonly int[] tops = new int[Side * Side];
    private readonly List<(FlatTriangle Face, int Below)> entries = [];
    private float perPixel;

    public void Begin(float radius)
    {
        perPixel = Side / (2 * radius);
        Array.Fill(tops, End);
        entries.Clear();
    }

    public void Add(FlatTriangle face)
    {
        for (int y = Cell(face.Low.Y); y <= Cell(face.High.Y); y++)
        {
            for (int x = Cell(face.Low.X); x <= Cell(face.High.X); x++)
            {
                entries.Add((face, tops[y * Side + x]));
                tops[y * Side + x] = entries.Count - 1;
            }
        }
    }

    public bool Covers(Vector2 point)
    {
        for (int at = tops[Cell(point.Y) * Side + Cell(point.X)]; at != End; at = entries[at].Below)
        {
            var (a, b, c) = entries[at].Face;

            // A face that is seen from outside winds against the chart's axes, whose y points down.
            if ((b - a).Cross(point - a) < 0 && (c - b).Cross(point - b) < 0 && (a - c).Cross(point - c) < 0)
            {
                return true;
            }
        }

        return false;
    }

    private int Cell(float pixels) => Math.Clamp((int)(pixels * perPixel + Side / 2), 0, Side - 1);
}
