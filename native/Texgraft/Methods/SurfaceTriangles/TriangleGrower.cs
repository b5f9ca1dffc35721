using System.Drawing;
using Texgraft.Geometry;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>When a triangle simply continues its neighbour, with no search.</summary>
public enum Extension
{
    None = 0,
    Single = 1,
    Wide = 2,
}

/// <summary>Where each triangle lies in the exemplar.</summary>
/// <param name="Order">The faces, in the order in which they were finished.</param>
/// <param name="ToPlane">For each face, the map from its frame to the exemplar's plane.</param>
internal sealed record LaidTriangles(SurfaceDomain Domain, Exemplar Exemplar, int[] Order, Matrix3x2[] ToPlane);

/// <summary>
/// Grows a texture triangle by triangle. Whatever can be extended is, before anything is searched, so that runs of
/// triangles form large unbroken pieces.
/// </summary>
/// <param name="tolerance">The paper's ε, as a share of a triangle's scale.</param>
/// <param name="rim">The room that each triangle keeps round it in the exemplar, in pixels, for its joins.</param>
internal sealed class TriangleGrower(
    SurfaceDomain domain, Exemplar exemplar, Extension extension, float tolerance, float rim, int seed)
{
    /// <summary>An extension may drift from the field by the angle of this cosine: 8 degrees.</summary>
    private const float LeastAgreement = 0.99f;

    /// <summary>
    /// Two neighbours continue alike if they would lay a triangle within this many pixels of each other.
    /// </summary>
    private const float Alike = 2.5f;

    private const int Shortlist = 12, GreyTaps = 64, WidestSearch = 512, TallestSearch = 256;

    private readonly FramedMesh mesh = domain.Mesh;
    private readonly Matrix3x2?[] laid = new Matrix3x2?[domain.Mesh.FaceCount];
    private readonly Trapezoids trapezoids = new(domain.Mesh, exemplar);
    private readonly Search search = new();
    private readonly List<int> order = [];
    private readonly Queue<int> fresh = [], stuck = [];

    public LaidTriangles Grow(Report report, Progress progress)
    {
        int searched = 0;
        for (int start = 0; start < mesh.FaceCount; start++)
        {
            for (stuck.Enqueue(start); stuck.TryDequeue(out int face);)
            {
                if (laid[face] is null)
                {
                    Finish(face, Find(face));
                    searched++;
                    progress.Advance((float)order.Count / mesh.FaceCount);
                    ExtendAll();
                }
            }
        }

        report.Set("searched", searched);
        report.Set("extended", mesh.FaceCount - searched);
        return new LaidTriangles(domain, exemplar, [.. order], Array.ConvertAll(laid, map => map!.Value));
    }

    private void ExtendAll()
    {
        while (fresh.TryDequeue(out int face))
        {
            if (laid[face] is null && Extend(face) is { } toPlane)
            {
                Finish(face, toPlane);
            }
            else if (laid[face] is null)
            {
                stuck.Enqueue(face);
            }
        }
    }

    private void Finish(int face, Matrix3x2 toPlane)
    {
        laid[face] = toPlane;
        order.Add(face);
        for (int side = 3 * face; side < 3 * face + 3; side++)
        {
            if (mesh.Neighbour(side) is not HalfEdge.None and var other && laid[other] is null)
            {
                fresh.Enqueue(other);
            }
        }
    }

    /// <summary>Texture extension: the face unfolded beside its finished neighbours, if that is good enough.</summary>
    private Matrix3x2? Extend(int face)
    {
        List<Matrix3x2> ways = Continuations(face);
        FlatTriangle first = mesh.FlatFace(face).Transformed(ways[0]);
        bool Agrees(Matrix3x2 way) => Enumerable.Range(0, 3)
            .Sum(k => Vector2.Distance(way.Apply(mesh.Flat[3 * face + k]), first[k])) < 2 * Alike;
        bool mayExtend = extension == Extension.Wide
            ? ways.TrueForAll(Agrees)
            : extension == Extension.Single && ways.Count == 1;
        return mayExtend && Suits(face, ways[0]) ? ways[0] : null;
    }

    /// <summary>
    /// How each finished neighbour would lay the face. Their number is the paper's constraint degree, C.
    /// </summary>
    private List<Matrix3x2> Continuations(int face)
    {
        List<Matrix3x2> ways = new(3);
        for (int side = 3 * face; side < 3 * face + 3; side++)
        {
            if (mesh.Neighbour(side) is not HalfEdge.None and var other && laid[other] is { } toPlane)
            {
                ways.Add(mesh.Unfolding(side).Then(toPlane));
            }
        }

        return ways;
    }

    /// <summary>
    /// Whether a face so laid is inside the exemplar, and near the direction and scale that the field asks for.
    /// </summary>
    private bool Suits(int face, Matrix3x2 toPlane)
    {
        FlatTriangle triangle = mesh.FlatFace(face).Transformed(toPlane);
        Vector2 low = triangle.Low - new Vector2(rim), size = triangle.High + new Vector2(rim + 1) - low;
        Vector2 right = toPlane.ApplyToStep(domain.Field.Rights[face]).Unit().Nearest(domain.Field.Ways, Vector2.UnitX);
        return low is { X: >= 0, Y: >= 0 } && low.X + size.X < exemplar.Plane.Width
            && low.Y + size.Y < exemplar.Plane.Height
            && exemplar.Plane.IsClear((int)low.X, (int)low.Y, (int)size.X, (int)size.Y)
            && right.X >= LeastAgreement && exemplar.ScaleError(toPlane, domain.Field.Scales[face]) <= tolerance;
    }

    /// <summary>
    /// Searches the places of the right scale: a shortlist by grey, then the best by grey plus colour.
    /// </summary>
    private Matrix3x2 Find(int face)
    {
        Vector2 turn = Vector2.UnitX.Against(domain.Field.Rights[face]) / exemplar.Pixel;
        trapezoids.Read(face, Turn.ToMatrix(turn), laid, rim);
        var (plane, toPlane, top, bottom) = exemplar.Candidates(domain.Field.Scales[face], tolerance);
        var random = new RandomStream(seed, face);
        Template template = trapezoids.Template;
        Rectangle area = Area(
            Search.Places(plane, template), top - trapezoids.ToWindow.M32, bottom - trapezoids.ToWindow.M32,
            ref random);
        List<Match> matches = search.Scan(plane, template, area, GreyTaps, 1, Feature.GreyLane);
        if (matches.Count == 0)
        {
            throw new RefusalException(
                "A triangle is larger than the part of the texture that it could be cut from. Subdivide the mesh, "
                + "raise 'sample_size', or exclude less of the sample.");
        }

        IEnumerable<Match> shortlist = template.Count == 0
            ? [matches[random.Below(matches.Count)]]
            : matches.OrderBy(match => match.Cost).Take(Shortlist);
        IEnumerable<Matrix3x2> found = shortlist.Select(
            match => trapezoids.ToWindow.Then(Matrix3x2.CreateTranslation(match.X, match.Y)).Then(toPlane));
        List<Matrix3x2> continued = extension == Extension.Wide ? Continuations(face) : [];
        return found.Concat(continued.Where(way => Suits(face, way))).MinBy(trapezoids.Distance);
    }

    /// <summary>
    /// The places in a band of rows, or the nearest to it; of a very large band, a part chosen by chance.
    /// </summary>
    private static Rectangle Area(Rectangle places, float top, float bottom, ref RandomStream random)
    {
        int first = Math.Clamp((int)top, 0, Math.Max(0, places.Height - Search.Block));
        int rows = Math.Clamp((int)bottom, Math.Min(first + Search.Block, places.Height), places.Height) - first;
        int width = Math.Min(places.Width, WidestSearch), height = Math.Min(rows, TallestSearch);
        return new Rectangle(
            random.Below(places.Width - width + 1), first + random.Below(rows - height + 1), width, height);
    }
}
