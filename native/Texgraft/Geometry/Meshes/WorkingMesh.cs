using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Even triangles over the caller's surface, so that a texture does not depend on how that was tessellated. The way
/// back is the subdivision: its faces lie exactly on the caller's, and each of its vertices has a place here.
/// </summary>
public sealed class WorkingMesh
{
    // For each vertex of the working mesh, a corner of the subdivision that lies at or near it.
    private readonly int[] anchors;
    private readonly Groups cornersAt;

    private WorkingMesh(
        InputMesh input, Subdivision fine, Mesh even, int[] fineVertices, Func<int, int> survivor, Workers workers)
    {
        (Input, Fine, Mesh) = (input, fine, new FramedMesh(even, workers));
        cornersAt = new Groups(even.Positions.Length, even.Corners);
        int[] cornerOf = EditableMesh.Inverse(fine.Mesh.Corners, fine.Mesh.Positions.Length);
        int[] renumbered = EditableMesh.Inverse(fineVertices, cornerOf.Length);
        int[] nearby = [.. Enumerable.Range(0, cornerOf.Length).Select(vertex => renumbered[survivor(vertex)])];
        anchors = Array.ConvertAll(fineVertices, vertex => cornerOf[vertex]);
        Places = new MeshPoint[nearby.Length];
        workers.ForEach(nearby.Length, vertex =>
            Places[vertex] = Locate(fine.Mesh.Positions[vertex], Face(cornersAt[nearby[vertex]][0])));
    }

    public InputMesh Input { get; }

    public Subdivision Fine { get; }

    public FramedMesh Mesh { get; }

    /// <summary>The nearest point of the working mesh to each vertex of the subdivision.</summary>
    public MeshPoint[] Places { get; }

    /// <param name="sizes">The edge length wanted at each vertex of the input.</param>
    /// <param name="fineness">The longest edge of the subdivision, as a share of that.</param>
    public static WorkingMesh Remesh(InputMesh input, float[] sizes, float fineness, Workers workers)
    {
        var fine = Subdivision.Of(input.Mesh, sizes, fineness, workers.Progress);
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

    /// <summary>The face of the working mesh under the centre of a face of the subdivision.</summary>
    public int FaceUnder(int fineFace) =>
        Locate(Fine.Mesh[fineFace].Centre, Places[Fine.Mesh.Corners[3 * fineFace]].Face).Face;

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

    /// <summary>Walks from a face to the nearest point, so it never jumps to another limb that is close by.</summary>
    private MeshPoint Locate(Vector3 point, int face)
    {
        // Most points lie over a face a few steps away, across whichever side they are furthest outside.
        for (int step = 0, next = face; step < 6 && next != None; step++)
        {
            Triangle triangle = Mesh[next];
            Vector2 weights = triangle.Weights(point);
            float first = 1 - weights.X - weights.Y, least = MathF.Min(first, MathF.Min(weights.X, weights.Y));
            if (least > -1e-4f && Vector3.DistanceSquared(triangle.At(weights), point) < 0.01f * Mesh.Areas[next])
            {
                return new MeshPoint(next, weights);
            }

            next = Mesh.Neighbour(3 * next + (least == weights.Y ? 0 : least == first ? 1 : 2));
        }

        return Descend(point, face);
    }

    /// <summary>Moves to the nearest face that shares a vertex with the last, until none is nearer.</summary>
    private MeshPoint Descend(Vector3 point, int face)
    {
        var best = new MeshPoint(face, Mesh[face].Nearest(point));
        float least = Vector3.DistanceSquared(Mesh[face].At(best.Weights), point);
        do
        {
            face = best.Face;
            foreach (int vertex in Mesh.Corners.AsSpan(3 * face, 3))
            {
                Span<int> fan = cornersAt[vertex];
                foreach (int corner in fan[..Math.Min(fan.Length, EditableMesh.MostInFan)])
                {
                    Triangle triangle = Mesh[Face(corner)];
                    Vector2 weights = triangle.Nearest(point);
                    float distance = Vector3.DistanceSquared(triangle.At(weights), point);
                    (best, least) = distance < least ? (new MeshPoint(Face(corner), weights), distance) : (best, least);
                }
            }
        }
        while (best.Face != face);

        return best;
    }
}
