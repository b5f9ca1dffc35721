using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Finds a mesh's nearest point by walking from a face, so it never jumps to a limb that is close by.
/// </summary>
internal sealed class Locator(Mesh mesh)
{
    private readonly Groups cornersAt = new(mesh.Positions.Length, mesh.Corners);

    public int FaceAt(int vertex) => Face(cornersAt[vertex][0]);

    public MeshPoint Locate(Vector3 point, int face)
    {
        // Most points lie over a face a few steps away, across whichever side they are furthest outside.
        for (int step = 0, next = face; step < 6 && next != None; step++)
        {
            Triangle triangle = mesh[next];
            Vector2 weights = triangle.Weights(point);
            float first = 1 - weights.X - weights.Y, least = MathF.Min(first, MathF.Min(weights.X, weights.Y));
            if (least > -1e-4f && Vector3.DistanceSquared(triangle.At(weights), point) < 0.01f * triangle.Area)
            {
                return new MeshPoint(next, weights);
            }

            next = mesh.Neighbour(3 * next + (least == weights.Y ? 0 : least == first ? 1 : 2));
        }

        return Descend(point, face);
    }

    /// <summary>Moves to the nearest face that shares a vertex with the last, until none is nearer.</summary>
    public MeshPoint Descend(Vector3 point, int face)
    {
        var best = new MeshPoint(face, mesh[face].Nearest(point));
        float least = Vector3.DistanceSquared(mesh[face].At(best.Weights), point);
        do
        {
            face = best.Face;
            foreach (int vertex in mesh.Corners.AsSpan(3 * face, 3))
            {
                Span<int> fan = cornersAt[vertex];
                foreach (int corner in fan[..Math.Min(fan.Length, EditableMesh.MostInFan)])
                {
                    Triangle triangle = mesh[Face(corner)];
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
