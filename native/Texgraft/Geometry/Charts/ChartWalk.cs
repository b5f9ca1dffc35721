using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Unfolds faces outwards from a centre, over edges and bridges, so a chart bends round a crease and never jumps to a
/// limb nearby. It is a discrete exponential map that leans towards the field. Where the walk meets itself, it stops.
/// One instance serves one worker.
/// </summary>
/// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
internal sealed class ChartWalk(SurfaceDomain domain, float pixel)
{
    private readonly FramedMesh mesh = domain.Mesh;
    private readonly Field field = domain.Field;
    private readonly Contacts? contacts = domain.Contacts;
    private readonly Occupancy taken = new();

    // Where each face and vertex stands in the lists, or None.
    private readonly int[] faceSlots = [.. Enumerable.Repeat(None, domain.Mesh.FaceCount)];
    private readonly int[] vertexSlots = [.. Enumerable.Repeat(None, domain.Mesh.Positions.Length)];

    // A half-edge to enter a face by, or the complement of a place in the list of bridges.
    private readonly PriorityQueue<int, float> front = new();
    private readonly List<Bridge> bridges = [];

    public List<int> Faces { get; } = [];

    /// <summary>For each of those, the turn from its frame into the chart.</summary>
    public List<Vector2> Turns { get; } = [];

    /// <summary>
    /// Each vertex, with the slots of the face that placed it and of the vertex that it was reached from.
    /// </summary>
    public List<(int Vertex, int Face, int From)> Vertices { get; } = [];

    public List<Vector2> Points { get; } = [];

    public int SlotOf(int face) => faceSlots[face];

    public int SlotAt(int corner) => vertexSlots[mesh.Corners[corner]];

    public Vector2 PointAt(int corner) => Points[SlotAt(corner)];

    public FlatTriangle Corners(int face) => new(PointAt(3 * face), PointAt(3 * face + 1), PointAt(3 * face + 2));

    public ReadOnlySpan<Bridge> BridgesFrom(int face) => contacts is null ? [] : contacts.From(face);

    public bool MayBeOverlaid(int face) => contacts?.MayBeOverlaid(mesh, face) == true;

    /// <summary>The face that a chart may go on to across a half-edge, or <see cref="None"/>.</summary>
    public int Beyond(int edge) =>
        mesh.Neighbour(edge) is not None and var other && domain.IsBuried(other) == domain.IsBuried(Face(edge))
        ? other
        : None;

    /// <summary>A vector in a face's frame, turned into the chart and measured in pixels.</summary>
    public Vector2 InChart(int face, Vector2 vector, Vector2 turn) => vector.Times(turn) / (pixel * field.Scales[face]);

    public Vector2 Rigid(int corner, Vector2 turn) => InChart(Face(corner), mesh.Flat[corner], turn);

    /// <summary>
    /// The summed squares of a face's corners, in pixels: for an even triangle, the square of its edge. It has a floor,
    /// since stretch within a pixel or two does not show.
    /// </summary>
    public float Spread(int face) =>
        Rigid(3 * face, Vector2.UnitX).LengthSquared() + Rigid(3 * face + 1, Vector2.UnitX).LengthSquared()
        + Rigid(3 * face + 2, Vector2.UnitX).LengthSquared() + 4;

    public Vector2 Wanted(int face, Vector2 turn) =>
        Vector2.UnitX.Against(field.Rights[face]).Nearest(field.Leeway, turn);

    /// <summary>
    /// Leans towards the field, but not where the field jumps or whirls too far to follow, nor on a flat face, where
    /// that would bend the patch.
    /// </summary>
    public Vector2 Leaned(int face, Vector2 turn, float lean)
    {
        Vector2 wanted = field.IsFlat(face) ? turn : Wanted(face, turn);
        return (turn + (wanted - turn) * lean * Math.Clamp((Vector2.Dot(turn, wanted) - 0.7f) * 5, 0, 1)).Unit();
    }

    /// <summary>Forgets the last chart, and walks a new one.</summary>
    public void Unfold(int centre, Vector2 turn, float reach, float lean)
    {
        Clear();
        taken.Begin(reach);
        Enter(3 * centre, turn, default, None, reach);
        while (front.TryDequeue(out int step, out _))
        {
            if (step >= 0 && faceSlots[Face(step)] == None)
            {
                turn = Leaned(Face(step), Carried(Face(step)), lean);
                Vector2 middle = PointAt(step) + PointAt(Next(step)) - Rigid(step, turn) - Rigid(Next(step), turn);
                Enter(Previous(step), turn, middle / 2, SlotAt(step), reach, 1);
            }
            else if (step < 0 && bridges[~step] is var bridge && faceSlots[bridge.Other] == None)
            {
                turn = Turns[faceSlots[bridge.Face]].Times(bridge.Turn);
                Enter(3 * bridge.Other, turn, Landing(bridge), SlotAt(3 * bridge.Face), reach);
            }
        }
    }

    /// <summary>Where a bridge from a face of the chart puts the other's centre.</summary>
    public Vector2 Landing(Bridge bridge) =>
        Corners(bridge.Face).Centre + InChart(bridge.Face, bridge.Centre, Turns[faceSlots[bridge.Face]]);

    /// <summary>Takes a face out of the chart, though its corners keep their places.</summary>
    public void Drop(int face) => faceSlots[face] = None;

    /// <summary>Adds a face, unless its place is taken, or its corners have been put elsewhere.</summary>
    /// <param name="first">The first of the <paramref name="count"/> corners that may be new.</param>
    private void Enter(int first, Vector2 turn, Vector2 centre, int from, float reach, int count = 3)
    {
        int face = Face(first);
        for (int corner = first; corner < first + count; corner++)
        {
            if (SlotAt(corner) != None
                && Vector2.DistanceSquared(PointAt(corner), centre + Rigid(corner, turn)) > 0.5f * Spread(face))
            {
                return;
            }
        }

        if (taken.Covers(centre))
        {
            return;
        }

        for (int corner = first; corner < first + count; corner++)
        {
            if (SlotAt(corner) == None)
            {
                vertexSlots[mesh.Corners[corner]] = Vertices.Count;
                Vertices.Add((mesh.Corners[corner], Faces.Count, from));
                Points.Add(centre + Rigid(corner, turn));
            }

            from = SlotAt(corner);
        }

        faceSlots[face] = Faces.Count;
        Faces.Add(face);
        Turns.Add(turn);

        // A face that goes on into another part leaves its place to what shows there.
        if (!MayBeOverlaid(face))
        {
            taken.Add(Corners(face));
        }

        Offer(face, reach);
    }

    /// <summary>Queues the faces beyond a face, nearest first.</summary>
    private void Offer(int face, float reach)
    {
        for (int edge = 3 * face; edge < 3 * face + 3; edge++)
        {
            if (Beyond(edge) is not None and var other && faceSlots[other] == None)
            {
                Vector2 start = PointAt(edge), end = PointAt(Next(edge));
                if (face == Faces[0] || MathF.Min(start.LengthSquared(), end.LengthSquared()) < reach * reach)
                {
                    front.Enqueue(mesh.Twins[edge], (start + end).LengthSquared() / 4);
                }
            }
        }

        foreach (Bridge bridge in BridgesFrom(face))
        {
            if (faceSlots[bridge.Other] == None && Landing(bridge).LengthSquared() is var square
                && square < reach * reach)
            {
                front.Enqueue(~bridges.Count, square);
                bridges.Add(bridge);
            }
        }
    }

    /// <summary>The turn from a face's frame into the chart, as its unfolded neighbours would have it.</summary>
    private Vector2 Carried(int face)
    {
        Vector2 sum = default;
        for (int edge = 3 * face; edge < 3 * face + 3; edge++)
        {
            if (mesh.Neighbour(edge) is not None and var other && faceSlots[other] != None)
            {
                sum += Turns[faceSlots[other]].Times(mesh.Across[edge]);
            }
        }

        return sum.Unit();
    }

    private void Clear()
    {
        Faces.ForEach(Drop);
        Vertices.ForEach(placed => vertexSlots[placed.Vertex] = None);
        Faces.Clear();
        Turns.Clear();
        Vertices.Clear();
        Points.Clear();
        bridges.Clear();
    }
}
