namespace Texgraft.Geometry;

/// <summary>
/// A mesh read as a tree. Its base is the thickest of its ends, or its foot. A loose part is a branch that starts at
/// whichever of its ends touches the larger parts.
/// </summary>
public sealed class Growth
{
    /// <summary>How much of a part's length counts as its end, and how much of its height as its foot.</summary>
    private const float EndShare = 0.2f, FootShare = 0.1f;

    /// <summary>The most girth that a limb loses for each length along it.</summary>
    private const float SteepestTaper = 0.45f;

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
        (Distances, scratch) = (Geodesics.Unreached(mesh), Geodesics.Unreached(mesh));

        var index = new PointIndex(mesh.Centres, progress);
        List<ArraySegment<int>> parts = [.. mesh.Parts().OrderByDescending(part => part.Sum(face => mesh.Areas[face]))];
        int root = givenBase is { } point ? index.Nearest(point) : FindBase(parts[0], up);
        Base = mesh.Centres[root];
        List<(int Parent, List<int> Faces)> grown = [(HalfEdge.None, Grow(root, 0))];
        var reached = new PointIndex.Subset(index);
        grown[0].Faces.ForEach(reached.Add);
        foreach (ArraySegment<int> part in parts.Where(part => !reached.Has(part[0])))
        {
            float Gap(int face) =>
                Vector3.Distance(mesh.Centres[face], mesh.Centres[index.Nearest(mesh.Centres[face], reached)]);
            var (start, _, _) = Ends(part).MaxBy(end => end.Area / (Gap(end.Face) + end.Reach));
            int parent = index.Nearest(mesh.Centres[start], reached);
            grown.Add((parent, Grow(start, Distances[parent] + Gap(start))));
            grown[^1].Faces.ForEach(reached.Add);
        }

        var rings = new Rings(mesh, Distances, 4 * edge, progress);
        (Directions, Girths) = (rings.Directions, rings.Girths);
        grown.ForEach(part => Taper(part.Parent, part.Faces));
    }

    public Vector3 Base { get; }

    /// <summary>For each face: the distance from the base along the tree, and the girth and axis of its limb.</summary>
    public float[] Distances { get; }

    public float[] Girths { get; }

    public Vector3[] Directions { get; }

    /// <summary>
    /// Among roots, or under a low branch, the foot of a trunk is no tip. So the middle of the lowest faces is tried
    /// too, at half its area: on a lying log it has the log to both sides.
    /// </summary>
    private int FindBase(ArraySegment<int> trunk, Vector3 up)
    {
        float Height(int face) => Vector3.Dot(mesh.Centres[face], up);
        float bottom = trunk.Min(Height), top = bottom + FootShare * (trunk.Max(Height) - bottom);
        int[] lowest = [.. trunk.Where(face => Height(face) <= top)];
        Vector3 middle = lowest.Aggregate(Vector3.Zero, (sum, face) => sum + mesh.Centres[face] * mesh.Areas[face])
            / (lowest.Sum(face => mesh.Areas[face]) + 1e-30f);
        middle += up * (bottom - Vector3.Dot(middle, up));
        int foot = trunk.MinBy(face => Vector3.DistanceSquared(mesh.Centres[face], middle));

        List<(int Face, float Area, float Reach)> ends = Ends(trunk);
        ends.Add((foot, AreaRound(foot, ends[0].Reach) / 2, ends[0].Reach));
        return ends.MaxBy(end => end.Area * (1 - 0.2f * Height(end.Face))).Face;
    }

    private float AreaRound(int face, float reach) => Walk(face, reach).Sum(near => mesh.Areas[near.Face]);

    /// <summary>
    /// The tips of a part, each with the area within a fixed reach of it: large where the tip is thick.
    /// </summary>
    private List<(int Face, float Area, float Reach)> Ends(ArraySegment<int> part)
    {
        int first = Walk(part[0], float.MaxValue)[^1].Face;
        List<(int Face, float Distance)> fromFirst = Walk(first, float.MaxValue);
        float reach = EndShare * fromFirst[^1].Distance + 1e-9f;
        List<(int, float, float)> ends = [(first, AreaRound(first, reach), reach)];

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
        List<int> reached = Geodesics.Spread(mesh, scratch, [start], 0, limit, progress);
        List<(int, float)> found = reached.ConvertAll(face => (face, scratch[face]));
        reached.ForEach(face => scratch[face] = float.PositiveInfinity);
        return found;
    }

    /// <summary>
    /// Measures a part from the whole rim or cross-section at its start, so that its rings are level.
    /// </summary>
    /// <returns>Its faces, nearest first.</returns>
    private List<int> Grow(int start, float distance)
    {
        List<(int Face, float Distance)> all = Walk(start, float.MaxValue);
        int[] near = [.. all.TakeWhile(other => other.Distance <= 1.5f * EndShare * all[^1].Distance)
            .Select(other => other.Face)];
        IEnumerable<int> sources =
            Rim(near.Take(near.Length / 8 + 1), all[^1].Distance) ?? Section(start, near, all[^1].Face);
        return Geodesics.Spread(mesh, Distances, sources, distance, float.MaxValue, progress);
    }

    /// <summary>
    /// Lets the girth fall off gradually past a fork, so that bark does not change its age there at a stroke.
    /// </summary>
    private void Taper(int parent, List<int> faces)
    {
        foreach (int face in faces)
        {
            for (int side = 3 * face; side < 3 * face + 3; side++)
            {
                int from = Distances[face] == Distances[faces[0]] ? parent : mesh.Neighbour(side);
                if (from != HalfEdge.None && Distances[from] <= Distances[face])
                {
                    Girths[face] =
                        MathF.Max(Girths[face], Girths[from] - SteepestTaper * (Distances[face] - Distances[from]));
                }
            }
        }
    }

    /// <summary>The faces round an open end among some faces. The long border of a leaf or a card is no end.</summary>
    private List<int>? Rim(IEnumerable<int> faces, float partLength)
    {
        int first = faces.SelectMany(face => Enumerable.Range(3 * face, 3))
            .FirstOrDefault(side => mesh.Twins[side] == HalfEdge.None, -1);
        List<int> rim = [];
        for (int side = first; side >= 0 && (side != first || rim.Count == 0);)
        {
            rim.Add(HalfEdge.Face(side));
            for (side = HalfEdge.Next(side); mesh.Twins[side] != HalfEdge.None;)
            {
                side = HalfEdge.Next(mesh.Twins[side]);
            }
        }

        bool IsClose(int face) => Vector3.Distance(mesh.Centres[face], mesh.Centres[rim[0]]) < 0.6f * partLength;
        return rim.Count > 0 && rim.TrueForAll(IsClose) ? rim : null;
    }

    /// <summary>The faces near a start that lie level with it, as seen from the far end.</summary>
    private IEnumerable<int> Section(int start, int[] near, int farEnd)
    {
        List<int> reached = Geodesics.Spread(mesh, scratch, [farEnd], 0, float.MaxValue, progress);
        Vector3 axis =
            near.Aggregate(Vector3.Zero, (sum, face) => sum + Geodesics.Rise(mesh, scratch, face) * mesh.Areas[face]);
        reached.ForEach(face => scratch[face] = float.PositiveInfinity);
        return near.Where(face =>
            MathF.Abs(Vector3.Dot(mesh.Centres[face] - mesh.Centres[start], axis)) <= edge * axis.Length());
    }
}
