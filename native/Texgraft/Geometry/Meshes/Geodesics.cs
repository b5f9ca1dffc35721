namespace Texgraft.Geometry;

/// <summary>Distances along the surface, from face centre to face centre, by Dijkstra's method.</summary>
public static class Geodesics
{
    public static float[] Unreached(Mesh mesh) => [.. Enumerable.Repeat(float.PositiveInfinity, mesh.FaceCount)];

    /// <summary>
    /// Lowers <paramref name="distances"/> to those from the sources, which start at <paramref name="start"/>, as far
    /// out as <paramref name="limit"/>.
    /// </summary>
    /// <returns>The faces that were lowered, nearest first.</returns>
    public static List<int> Spread(
        FramedMesh mesh, float[] distances, IEnumerable<int> sources, float start, float limit, Progress progress)
    {
        var front = new PriorityQueue<int, float>();
        foreach (int source in sources)
        {
            front.Enqueue(source, distances[source] = start);
        }

        List<int> reached = [];
        while (front.TryDequeue(out int face, out float distance))
        {
            progress.ThrowIfCancelled();
            if (distance > distances[face])
            {
                continue;
            }

            reached.Add(face);
            for (int edge = 3 * face; edge < 3 * face + 3; edge++)
            {
                int next = mesh.Neighbour(edge);
                if (next != HalfEdge.None && distance + mesh.Step(edge).Length() is var further
                    && further < distances[next] && further <= limit)
                {
                    front.Enqueue(next, distances[next] = further);
                }
            }
        }

        return reached;
    }

    /// <summary>The direction in space in which a distance rises over a face, about 1 long.</summary>
    public static Vector3 Rise(FramedMesh mesh, float[] distances, int face)
    {
        Vector2 rise = default;
        for (int side = 3 * face; side < 3 * face + 3; side++)
        {
            if (mesh.Neighbour(side) is not HalfEdge.None and var other)
            {
                Vector2 step = mesh.Step(side);
                rise += step * ((distances[other] - distances[face]) / (step.LengthSquared() + 1e-30f));
            }
        }

        return mesh.ToSpace(face, rise / 2);
    }
}
