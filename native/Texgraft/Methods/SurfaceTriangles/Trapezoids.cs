using Texgraft.Geometry;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// The template for one triangle: along each side that has a finished neighbour, a trapezoid of that neighbour's
/// texture, laid out upright beside the triangle.
/// </summary>
internal sealed class Trapezoids(FramedMesh mesh, Exemplar exemplar)
{
    /// <summary>A trapezoid's depth, as a share of the way from its side to the neighbour's tip.</summary>
    private const float DepthShare = 0.35f;

    /// <summary>A large triangle's trapezoids are thinned to about this many pixels each.</summary>
    private const float MostPixels = 500;

    private readonly List<(Vector2 Point, uint Feature)> known = [];

    public Template Template { get; } = new();

    /// <summary>Takes the triangle's frame to the template's window.</summary>
    public Matrix3x2 ToWindow { get; private set; }

    /// <summary>Reads the trapezoids round a face.</summary>
    /// <param name="upright">Takes the face's frame to pixels, with the field's direction up.</param>
    /// <param name="laid">For each finished face, the map from its frame to the exemplar's plane.</param>
    /// <param name="rim">The room to keep round the triangle, in pixels.</param>
    public void Read(int face, Matrix3x2 upright, Matrix3x2?[] laid, float rim)
    {
        FlatTriangle triangle = mesh.FlatFace(face).Transformed(upright);
        Vector2 low = Vector2.Truncate(triangle.Low - new Vector2(rim + 1)),
            size = triangle.High + new Vector2(rim + 1) - low;
        ToWindow = upright with { Translation = -low };
        Matrix3x2 toFrame = FlatTriangle.Unit.Transformed(ToWindow).MapTo(FlatTriangle.Unit);
        Template.Reset((int)size.X, (int)size.Y);
        known.Clear();
        for (int side = 3 * face; side < 3 * face + 3; side++)
        {
            if (mesh.Neighbour(side) is not HalfEdge.None and var other && laid[other] is { } toPlane)
            {
                Matrix3x2 unfold = mesh.Unfolding(mesh.Twins[side]).Then(ToWindow);
                FlatTriangle beside = mesh.FlatFace(other).Transformed(unfold);
                Add(beside, mesh.Twins[side] % 3, toFrame, mesh.Unfolding(side).Then(toPlane));
            }
        }
    }

    /// <summary>
    /// The mean squared distance of the trapezoids for a triangle laid at any angle, in grey plus colour.
    /// </summary>
    public float Distance(Matrix3x2 toPlane)
    {
        long sum = 0;
        foreach (var (point, feature) in known)
        {
            uint there = exemplar.Plane.Nearest(toPlane.Apply(point));
            sum += Feature.Distance(feature, there)
                + Feature.Distance(feature & Feature.GreyLane, there & Feature.GreyLane);
        }

        return (float)sum / Math.Max(1, known.Count);
    }

    /// <summary>Adds the strip of a neighbour that runs along one of its sides.</summary>
    private void Add(FlatTriangle neighbour, int side, Matrix3x2 toFrame, Matrix3x2 toPlane)
    {
        Vector2 start = neighbour[side], along = (neighbour[(side + 1) % 3] - start).Unit();
        float height = along.Cross(neighbour[(side + 2) % 3] - start),
            depth = MathF.Max(1.5f, DepthShare * MathF.Abs(height));
        int step = 1 + (int)MathF.Sqrt(MathF.Abs(neighbour.Area) * 2 * DepthShare / MostPixels);
        var scan = new TriangleScan(neighbour, 0.5f);
        for (int y = Math.Max(scan.Top, 0); y < Math.Min(scan.Bottom, Template.Height); y += step)
        {
            var (first, end) = scan.Row(y);
            for (int x = Math.Max(first, 0); x < Math.Min(end, Template.Width); x += step)
            {
                var centre = new Vector2(x + 0.5f, y + 0.5f);
                if (MathF.Abs(along.Cross(centre - start)) <= depth)
                {
                    Vector2 point = toFrame.Apply(centre);
                    known.Add((point, exemplar.Plane.Nearest(toPlane.Apply(point))));
                    Template.Add(x, y, known[^1].Feature);
                }
            }
        }
    }
}
