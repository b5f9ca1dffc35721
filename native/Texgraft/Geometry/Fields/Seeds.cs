namespace Texgraft.Geometry;

/// <summary>Vectors given on a few of the caller's triangles, and interpolated by weight along the surface.</summary>
internal sealed record Seeds(int[] Triangles, Vector3[] Vectors)
{
    /// <summary>
    /// How many seeds reach each face. The weights fall to nothing at the last, so none starts abruptly.
    /// </summary>
    private const int Nearest = 6;

    public static Seeds? Read(Run run, InputMesh input)
    {
        int[] triangles = input.Triangles(run, FieldOptions.SeedFaces) ?? [];
        Vector3[] vectors = run.Find(FieldOptions.SeedVectors) is { } table ? InputMesh.Vectors(table) : [];
        if (triangles.Length != vectors.Length)
        {
            throw new RefusalException(
                $"There are {triangles.Length} 'seed_faces' and {vectors.Length} 'seed_vectors'. "
                + "Give a vector for each face.");
        }

        FieldBuilder.CheckScales("The lengths of 'seed_vectors'", vectors.Select(vector => vector.Length()));
        return triangles.Length > 0 ? new Seeds(triangles, vectors) : null;
    }

    /// <summary>
    /// Multiplies each face's scale by the interpolated length, and adds constraints for the direction.
    /// </summary>
    public void Interpolate(WorkingMesh working, float[] scales, SoftConstraints? constraints, Progress progress)
    {
        FramedMesh mesh = working.Mesh;
        var (arrivals, counts) = Spread(working, progress);
        for (int face = 0; face < mesh.FaceCount; face++)
        {
            Span<Arrival> near = arrivals.AsSpan(face * Nearest, counts[face]);
            float cutoff = near.Length == Nearest ? 0.999f / (near[^1].Distance + 1e-6f) : 0, total = 0, length = 0;
            Vector2 power = default;
            foreach (Arrival arrival in near)
            {
                float closeness = 1 / (arrival.Distance + 1e-6f) - cutoff, weight = closeness * closeness;
                total += weight;
                length += weight * Vectors[arrival.Seed].Length();
                power += weight * arrival.Up.Power(constraints?.Ways ?? 1);
            }

            if (total > 0)
            {
                // Where seeds disagree, or paths from one seed meet, smoothness decides.
                power /= total;
                scales[face] *= length / total;
                float firmness = near[0].Distance == 0 ? SoftConstraints.Firm : 0.03f * power.LengthSquared();
                constraints?.Add(face, power.Unit().Root(constraints.Ways), firmness);
            }
        }
    }

    /// <summary>
    /// Carries each seed's direction along the shortest paths to every face that has it among its nearest.
    /// </summary>
    private (Arrival[] Arrivals, int[] Counts) Spread(WorkingMesh working, Progress progress)
    {
        FramedMesh mesh = working.Mesh;
        var (arrivals, counts) = (new Arrival[Nearest * mesh.FaceCount], new int[mesh.FaceCount]);
        var front = new PriorityQueue<(int Face, Arrival Arrival), float>();
        ILookup<int, int> seedsOn = Enumerable.Range(0, Triangles.Length).ToLookup(seed => Triangles[seed]);
        for (int fine = 0; fine < working.Fine.Parents.Length; fine++)
        {
            foreach (int seed in seedsOn[working.CallerTriangle(fine)])
            {
                int face = working.FaceUnder(fine);
                front.Enqueue((face, new Arrival(seed, 0, mesh.ToFrame(face, Vectors[seed]).Unit())), 0);
            }
        }

        while (front.TryDequeue(out var next, out _))
        {
            progress.ThrowIfCancelled();
            var (face, arrival) = next;
            if (!Awaits(face, arrival.Seed))
            {
                continue;
            }

            arrivals[face * Nearest + counts[face]++] = arrival;
            for (int edge = 3 * face; edge < 3 * face + 3; edge++)
            {
                if (mesh.Neighbour(edge) is not HalfEdge.None and var other && Awaits(other, arrival.Seed))
                {
                    float distance = arrival.Distance + mesh.Step(edge).Length();
                    front.Enqueue(
                        (other, new Arrival(arrival.Seed, distance, arrival.Up.Times(mesh.Across[edge]))), distance);
                }
            }
        }

        return (arrivals, counts);

        bool Awaits(int face, int seed)
        {
            foreach (Arrival earlier in arrivals.AsSpan(face * Nearest, counts[face]))
            {
                if (earlier.Seed == seed)
                {
                    return false;
                }
            }

            return counts[face] < Nearest;
        }
    }

    private readonly record struct Arrival(int Seed, float Distance, Vector2 Up);
}
