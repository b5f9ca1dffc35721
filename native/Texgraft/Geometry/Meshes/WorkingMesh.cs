using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Even triangles over the caller's surface, so that a texture does not depend on how that was tessellated. The way
/// back is the subdivision: its faces lie exactly on the caller's, and each of its vertices has a place here.
/// </summary>
public sealed class WorkingMesh
{
    /// <summary>
    /// A face with less than this share of a working face's area is too small for its side to matter.
    /// </summary>
    private const float Bump = 0.01f;

    /// <summary>How far towards its face's centre a corner's own side is looked for.</summary>
    private const float Inset = 0.1f;

    // For each vertex of the working mesh, a corner of the subdivision that lies at or near it.
    private readonly int[] anchors;
    private readonly Locator locator;

    private WorkingMesh(
        InputMesh input, Subdivision fine, Mesh even, int[] fineVertices, Func<int, int> survivor, Workers workers)
    {
        (Input, Fine, Mesh) = (input, fine, new FramedMesh(even, workers));
        locator = new Locator(even);
        int[] cornerOf = EditableMesh.Inverse(fine.Mesh.Corners, fine.Mesh.Positions.Length);
        int[] renumbered = EditableMesh.Inverse(fineVertices, cornerOf.Length);
        int[] nearby = [.. Enumerable.Range(0, cornerOf.Length).Select(vertex => renumbered[survivor(vertex)])];
        anchors = Array.ConvertAll(fineVertices, vertex => cornerOf[vertex]);
        Places = new MeshPoint[nearby.Length];
        workers.ForEach(nearby.Length, vertex =>
            Places[vertex] = locator.Locate(fine.Mesh.Positions[vertex], locator.FaceAt(nearby[vertex])));
    }

    public InputMesh Input { get; }

    public Subdivision Fine { get; }

    public FramedMesh Mesh { get; }

    /// <summary>The nearest point of the working mesh to each vertex of the subdivision.</summary>
    public MeshPoint[] Places { get; }

    /// <param name="mesh">The input's faces, which may have been cut apart.</param>
    /// <param name="sizes">The edge length wanted at each of its vertices.</param>
    /// <param name="fineness">The longest edge of the subdivision, as a share of that.</param>
    public static WorkingMesh Remesh(InputMesh input, Mesh mesh, float[] sizes, float fineness, Workers workers)
    {
        var fine = Subdivision.Of(mesh, sizes, fineness, workers.Progress);
        workers.Progress.Advance(0.2f);
        EditableMesh edited = Remesher.Even(fine.Mesh, fine.Sizes, workers.Progress);
        var (even, vertices) = edited.Compact();
        return new WorkingMesh(input, fine, even, vertices, edited.Survivor, workers);
    }

    /// <summary>The caller's own triangles, face for face.</summary>
    public static WorkingMesh AsGiven(InputMesh input, Workers workers)
    {
        int count = input.Mesh.Positions.Length;
        var same = Subdivision.Of(input.Mesh, [.. Enumerable.Repeat(1f, count)], 1e6f, workers.Progress);
        return new WorkingMesh(input, same, input.Mesh, [.. Enumerable.Range(0, count)], vertex => vertex, workers);
    }

    /// <summary>The caller's triangle that a face of the subdivision lies in.</summary>
    public int CallerTriangle(int fineFace) => Input.CallerTriangle(Fine.Parents[fineFace]);

    /// <summary>
    /// The places of the corners of a face of the subdivision. A vertex on an edge or a crease has its place on any
    /// side, perhaps one with patches that this face has not, so there the corner gets one on its own face's side.
    /// </summary>
    public void PlacesOf(int fineFace, Span<MeshPoint> places)
    {
        Triangle own = Fine.Mesh[fineFace];
        var (normal, area) = (own.AreaVector / 2, own.Area);
        for (int k = 0; k < 3; k++)
        {
            int vertex = Fine.Mesh.Corners[3 * fineFace + k];
            var (face, weights) = places[k] = Places[vertex];
            bool isPastCrease = Vector3.Dot(normal, Mesh.Normals[face]) < Facets.Crease * area;
            bool isOnEdge = MathF.Min(MathF.Min(weights.X, weights.Y), 1 - weights.X - weights.Y) < Inset / 10;
            if ((isPastCrease || isOnEdge) && area > Bump * Mesh.Areas[face])
            {
                Vector3 corner = Fine.Mesh.Positions[vertex], inside = corner + (own.Centre - corner) * Inset;
                face = (isPastCrease ? locator.Descend(inside, face) : locator.Locate(inside, face)).Face;
                places[k] = new MeshPoint(face, Mesh[face].Nearest(corner));
            }
        }
    }

    /// <summary>A face of the input that lies at or near a face of the working mesh.</summary>
    public int InputFaceNear(int face) => Fine.Parents[Face(anchors[Mesh.Corners[3 * face]])];

    /// <summary>The face of the working mesh under the centre of a face of the subdivision.</summary>
    public int FaceUnder(int fineFace) =>
        locator.Locate(Fine.Mesh[fineFace].Centre, Places[Fine.Mesh.Corners[3 * fineFace]].Face).Face;

    /// <summary>A value given for each of the caller's vertices, as its mean over a face of the working mesh.</summary>
    public Vector3 Mean(int face, Func<int, Vector3> atCallerVertex)
    {
        Vector3 sum = default;
        foreach (int vertex in Mesh.Corners.AsSpan(3 * face, 3))
        {
            int first = 3 * Fine.Parents[Face(anchors[vertex])];
            var values = new Triangle(
                atCallerVertex(Input.CallerVertex(first)),
                atCallerVertex(Input.CallerVertex(first + 1)),
                atCallerVertex(Input.CallerVertex(first + 2)));
            sum += values.At(Fine.Weights[anchors[vertex]]);
        }

        return sum / 3;
    }

    /// <summary>
    /// The face of the input under each vertex of the working mesh, and under the centre of each face.
    /// </summary>
    public (int[] AtVertices, int[] AtFaces) InputFaces(Workers workers)
    {
        var onFine = new Locator(Fine.Mesh);
        int[] atVertices = new int[anchors.Length], atFaces = new int[Mesh.FaceCount];
        workers.ForEach(atVertices.Length, vertex =>
            atVertices[vertex] = onFine.Locate(Mesh.Positions[vertex], Face(anchors[vertex])).Face);
        workers.ForEach(atFaces.Length, face =>
            atFaces[face] = Fine.Parents[onFine.Locate(Mesh.Centres[face], atVertices[Mesh.Corners[3 * face]]).Face]);
        return (Array.ConvertAll(atVertices, fine => Fine.Parents[fine]), atFaces);
    }
}
