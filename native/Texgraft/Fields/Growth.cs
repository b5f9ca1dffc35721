using Texgraft.Meshes;

namespace Texgraft.Fields;

/// <summary>
/// A mesh read as a tree. Distance from the base cuts it into rings round each limb. A ring's area gives the limb's
/// girth, and the mean rise of distance over a ring gives its axis, since the sideways parts cancel. A loose part is
/// a branch that starts at whichever of its ends touches the larger parts.
/// </summary>
public sealed class Growth
{
    /// <summary>How much of a part's length counts as its end.</summary>
    private const float EndShare = 0.15f;

    private readonly FramedMesh mesh;
    private readonly Progress progress;
    private readonly float edge;
    private readonly float[] scratch;

    /// <param name="edge">The mesh's typical edge length.</param>
    /// <param name="up">Breaks the tie between two ends that are equally thick: the lower is the base.</param>
    /// <param name="givenBase">The base, if the caller knows it.</param>
    public Growth(FramedMesh mesh, float edge, Vector3 up, Vector3? givenBase, Progress progress)
    {
        (this.mesh, this.edge, this.progress) = (mesh, edge, progress);
        (Distances, scratch) = (Meshes.Distances.Unreached(mesh), Meshes.Distances.Unreached(mesh));
        (Directions, Girths) = (new Vector3[mesh.FaceCount], new float[mesh.FaceCount]);

        var index = new PointIndex(mesh.Centres, progress);
        List<ArraySegment<int>> parts = [.. mesh.Parts().OrderByDescending(part => part.Sum(face => mesh.Areas[face]))];
        int root = givenBase is { } point ? index.Nearest(point) : FindBase(parts[0], up);
        Base = mesh.Centres[root];
        Grow(root, 0);
        Predicate<int> isGrown = face => float.IsFinite(Distances[face]);
        foreach (ArraySegment<int> part in parts.Where(part => !isGrown(part[0])))
        {
            float Gap(int face) => Vector3.Distance(mesh.Centres[face], mesh.Centres[index.Nearest(mesh.Centres[face], isGrown)]);
            var (start, _, _) = Ends(part).MaxBy(end => end.Area / (Gap(end.Face) + end.Reach));
            Grow(start, Distances[index.Nearest(mesh.Centres[start], isGrown)] + Gap(start));
        }

        MeasureRings();
    }

    public Vector3 Base { get; }

    /// <summary>For each face: the distance from the base along the tree, and the girth and axis of its limb.</summary>
    public float[] Distances { get; }

    public float[] Girths { get; }

    public Vector3[] Directions { get; }

    private int FindBase(ArraySegment<int> trunk, Vector3 up) =>
        Ends(trunk).MaxBy(end => end.Area * (1.5f - 0.6f * Vector3.Dot(mesh.Centres[end.Face], up))).Face;

    /// <summary>The tips of a part, each with the area within a fixed reach of it: large where the tip is thick.</summary>
    private List<(int Face, float Area, float Reach)> Ends(ArraySegment<int> part)
    {
        int first = Walk(part[0], float.MaxValue)[^1].Face;
        List<(int Face, float Distance)> fromFirst = Walk(first, float.MaxValue);
        float reach = EndShare * fromFirst[^1].Distance + 1e-9f;
        List<(int, float, float)> ends = [(first, Walk(first, reach).Sum(near => mesh.Areas[near.Face]), reach)];

        // Going down from the furthest face, one that has no higher face within reach is a tip.
        HashSet<int> higher = [], passed = [];
        foreach (var (face, _) in Enumerable.Reverse(fromFirst))
        {
            bool isPeak = !Enumerable.Range(3 * face, 3).Any(side => higher.Contains(mesh.Neighbour(side)));
            if (isPeak && !passed.Contains(face) && Walk(face, reach) is var ball)
            {
                passed.UnionWith(ball.Select(near => near.Face));
                if (!ball.Exists(near => higher.Contains(near.Face)))
                {
                    ends.Add((face, ball.Sum(near => mesh.Areas[near.Face]), reach));
                }
            }

            higher.Add(face);
        }

        return ends;
    }

    /// <summary>The faces within a limit of one face, nearest first.</summary>
    private List<(int Face, float Distance)> Walk(int start, float limit)
    {
        List<int> reached = Meshes.Distances.Spread(mesh, scratch, [start], 0, limit, progress);
        List<(int, float)> found = reached.ConvertAll(face => (face, scratch[face]));
        reached.ForEach(face => scratch[face] = float.PositiveInfinity);
        return found;
    }

    /// <summary>Measures a part from the whole cross-section at its start, so that its first rings are level.</summary>
    private void Grow(int start, float distance)
    {
        List<(int Face, float Distance)> all = Walk(start, float.MaxValue);
        int[] near = [.. all.TakeWhile(other => other.Distance <= 2 * EndShare * all[^1].Distance).Select(other => other.Face)];
        List<int> reached = Meshes.Distances.Spread(mesh, scratch, [all[^1].Face], 0, float.MaxValue, progress);
        Vector3 axis = near.Aggregate(Vector3.Zero, (sum, face) => sum + Rise(scratch, face) * mesh.Areas[face]);
        reached.ForEach(face => scratch[face] = float.PositiveInfinity);
        float thickness = edge * axis.Length();
        Meshes.Distances.Spread(
            mesh, Distances,
            near.Where(face => MathF.Abs(Vector3.Dot(mesh.Centres[face] - mesh.Centres[start], axis)) <= thickness),
            distance, float.MaxValue, progress);
    }

    /// <summary>The direction in which a distance rises over a face, about 1 long.</summary>
    private Vector3 Rise(float[] distances, int face)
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

    private void MeasureRings()
    {
        float width = 4 * edge;
        var seen = new bool[mesh.FaceCount];
        List<int> ring = [];
        foreach (int start in Enumerable.Range(0, mesh.FaceCount).Where(face => !seen[face]))
        {
            progress.ThrowIfCancelled();
            ring.Clear();
            ring.Add(start);
            seen[start] = true;
            var (axis, area, band) = (Vector3.Zero, 0f, (int)(Distances[start] / width));
            for (int done = 0; done < ring.Count; done++)
            {
                int face = ring[done];
                Directions[face] = Rise(Distances, face);
                (axis, area) = (axis + Directions[face] * mesh.Areas[face], area + mesh.Areas[face]);
                for (int side = 3 * face; side < 3 * face + 3; side++)
                {
                    int other = mesh.Neighbour(side);
                    if (other != HalfEdge.None && !seen[other] && (int)(Distances[other] / width) == band)
                    {
                        seen[other] = true;
                        ring.Add(other);
                    }
                }
            }

            foreach (int face in ring)
            {
                (Directions[face], Girths[face]) = (0.3f * Directions[face] + axis / (area + 1e-30f), area / width);
            }
        }
    }
}
