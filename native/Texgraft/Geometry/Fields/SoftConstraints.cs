namespace Texgraft.Geometry;

/// <summary>
/// Soft constraints on the direction on some faces, which are then smoothed into a direction for all.
/// </summary>
/// <param name="edge">The typical edge length. A constraint of weight 1 prevails over about that distance.</param>
internal sealed class SoftConstraints(FramedMesh mesh, int ways, float edge)
{
    /// <summary>The weight of a constraint that must be met.</summary>
    public const float Firm = 1000;

    private const float CreaseCosine = 0.75f;

    private readonly Vector2[] pulls = new Vector2[mesh.FaceCount];

    public int Ways => ways;

    public bool IsFree(int face) => pulls[face] == Vector2.Zero;

    /// <summary>Asks the sample's top to point along a vector in the face's frame.</summary>
    public void Add(int face, Vector2 up, float weight) =>
        pulls[face] += up.Unit().Times(Turn.Quarter).Power(ways) * (weight * mesh.Areas[face] / (edge * edge));

    /// <summary>Asks for it along a direction in space, less firmly the more that stands out of the face.</summary>
    public void Add(int face, Vector3 direction, float weight)
    {
        Vector2 up = mesh.ToFrame(face, direction);
        float trust = Math.Clamp((up.Length() / (direction.Length() + 1e-30f) - 0.2f) / 0.45f, 0, 1);
        Add(face, up, weight * trust * trust * trust);
    }

    /// <summary>
    /// Where a free face lies behind a crease, as the top of a box does, it continues the nearest constraint
    /// straight on. Rows then run parallel to each edge and meet in mitres, where smoothing would bend them into rings.
    /// </summary>
    public void CarryOverCreases(Progress progress)
    {
        float[] distances = Geodesics.Unreached(mesh);
        var carried = new Vector2[mesh.FaceCount];
        IEnumerable<int> faces = Enumerable.Range(0, mesh.FaceCount);
        foreach (int face in faces.Where(face => !IsFree(face)))
        {
            distances[face] = 0;
        }

        int[] rim =
            [.. faces.Where(IsFree).SelectMany(mesh.InnerSides).Select(mesh.Neighbour).Where(face => !IsFree(face))];
        foreach (int face in Geodesics.Spread(mesh, distances, rim, 0, float.MaxValue, progress).Where(IsFree))
        {
            int side = mesh.InnerSides(face).MinBy(side => distances[mesh.Neighbour(side)]);
            int from = mesh.Neighbour(side);
            bool isCrease = Vector3.Dot(mesh.Normals[face], mesh.Normals[from]) < CreaseCosine;
            Vector2 pull = distances[from] > 0 ? carried[from] : isCrease ? pulls[from].Unit() : default;
            carried[face] = pull.Against(mesh.Across[side].Power(ways));
            pulls[face] = carried[face] * (2 * mesh.Areas[face] / (edge * edge));
        }
    }

    /// <summary>
    /// The smoothest directions that meet the constraints, each turned to the way nearest its neighbour's.
    /// </summary>
    /// <param name="preferred">The direction in space that picks the way where a part starts.</param>
    public Vector2[] Smooth(Vector3 preferred, Contacts? contacts, Progress progress)
    {
        List<TurnGraph.Link> links = new(mesh.Corners.Length);
        var starts = new int[mesh.FaceCount + 1];
        for (int face = 0; face < mesh.FaceCount; starts[++face] = links.Count)
        {
            for (int side = 3 * face; side < 3 * face + 3; side++)
            {
                if (mesh.Neighbour(side) is not HalfEdge.None and var other)
                {
                    links.Add(new(other, mesh.Across[mesh.Twins[side]].Power(ways) * Coupling(side)));
                }
            }

            foreach (Bridge bridge in contacts is null ? [] : contacts.From(face))
            {
                // A twig is too small to be turned by the limb that it stands on.
                float weight = 2 * MathF.Min(mesh.Areas[face], mesh.Areas[bridge.Other]) / (edge * edge);
                links.Add(new(bridge.Other, bridge.Turn.Power(ways) * weight));
            }
        }

        Vector2[] rights =
            Array.ConvertAll(new TurnGraph(starts, [.. links], pulls).Solve(4, progress), power => power.Root(ways));
        if (ways > 1)
        {
            Comb(rights, preferred);
        }

        return rights;
    }

    private float Coupling(int side) =>
        MathF.Min(mesh.Side(side).Length() / (mesh.Step(side).Length() + 1e-20f), 6) + 0.01f;

    private void Comb(Vector2[] rights, Vector3 preferred)
    {
        Vector2 Preferred(int face) => mesh.ToFrame(face, preferred).Times(Turn.Quarter);
        var (order, reachedBy) = mesh.BreadthFirst(mesh.Parts().Select(part =>
            part.MaxBy(face => Vector2.Dot(rights[face].Nearest(ways, Preferred(face)), Preferred(face)))));
        foreach (int face in order)
        {
            int side = reachedBy[face];
            Vector2 wanted = side == HalfEdge.None
                ? Preferred(face)
                : rights[mesh.Neighbour(side)].Against(mesh.Across[side]);
            rights[face] = rights[face].Nearest(ways, wanted);
        }
    }
}
