using Texgraft.Samples;
using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Makes charts by walking the surface: faces unfold outwards from a centre, so a chart bends round a crease and
/// never jumps to a limb nearby. It is a discrete exponential map that leans towards the field, eased by a few
/// rounds of as-rigid-as-possible fitting. Where the walk meets itself, it stops. One instance serves one worker.
/// </summary>
/// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
internal sealed class Flattener(SurfaceDomain domain, float pixel, Phase? phase = null)
{
    /// <summary>How much of the way to the field's direction a face turns from where unfolding puts it.</summary>
    private const float Lean = 0.35f;

    /// <summary>A face stretched by more than this is left out.</summary>
    private const float MostStrain = 0.5f, Unusable = float.PositiveInfinity;

    private const int Rounds = 3;

    private readonly FramedMesh mesh = domain.Mesh;
    private readonly Field field = domain.Field;

    // Where each face and vertex stands in the lists below, or None.
    private readonly int[] faceSlots = [.. Enumerable.Repeat(None, domain.Mesh.FaceCount)];
    private readonly int[] vertexSlots = [.. Enumerable.Repeat(None, domain.Mesh.Positions.Length)];
    private readonly List<int> faces = [], vertices = [];
    private readonly List<Vector2> turns = [], points = [], walls = [];
    private readonly List<ChartFace> kept = [];
    private readonly List<float> misfits = [];
    private readonly PriorityQueue<int, float> front = new();

    /// <summary>A chart that follows the field.</summary>
    public Chart Flatten(int centre, float radius)
    {
        Unfold(centre, Vector2.UnitX.Against(field.Rights[centre]), radius, Lean);
        for (int round = 0; round < Rounds; round++)
        {
            Ease();
        }

        Rate();
        if (phase?.IsTorn(centre) != false)
        {
            return Finish(radius);
        }

        KeepInPhase(phase);
        PatternAnchor anchor = phase.Anchor(vertices[0], points[0]);
        return Finish(radius) with { Anchor = anchor };
    }

    /// <summary>A chart that is only unfolded, in the frame of its centre face, which keeps its exact shape.</summary>
    public Chart Unfold(int centre, float radius)
    {
        Unfold(centre, Vector2.UnitX, radius, 0);
        faces.ForEach(face =>
            misfits.Add(Strain(face, Corners(face), turns[faceSlots[face]]) < MostStrain ? 0 : Unusable));
        return Finish(radius);
    }

    private void Unfold(int centre, Vector2 turn, float reach, float lean)
    {
        Add(centre, turn);
        for (int corner = 3 * centre; corner < 3 * centre + 3; corner++)
        {
            Place(mesh.Corners[corner], Rigid(corner, turn));
        }

        Offer(centre, reach);
        while (front.TryDequeue(out int edge, out _))
        {
            int face = Face(edge), tip = Previous(edge);
            if (faceSlots[face] != None)
            {
                continue;
            }

            turn = Leaned(face, Carried(face), lean);
            Vector2 middle = (PointAt(edge) + PointAt(Next(edge))) / 2;
            Vector2 rise = Rigid(tip, turn) - (Rigid(edge, turn) + Rigid(Next(edge), turn)) / 2;
            if (vertexSlots[mesh.Corners[tip]] == None)
            {
                Place(mesh.Corners[tip], middle + rise);
            }
            else if (Vector2.DistanceSquared(PointAt(tip), middle + rise) > 0.5f * Spread(face))
            {
                continue;
            }

            Add(face, turn);
            Offer(face, reach);
        }
    }

    /// <summary>Queues the faces beyond a face's edges, nearest first.</summary>
    private void Offer(int face, float reach)
    {
        for (int edge = 3 * face; edge < 3 * face + 3; edge++)
        {
            if (mesh.Twins[edge] is not None and var twin && faceSlots[Face(twin)] == None)
            {
                Vector2 start = PointAt(edge), end = PointAt(Next(edge));
                if (face == faces[0] || MathF.Min(start.LengthSquared(), end.LengthSquared()) < reach * reach)
                {
                    front.Enqueue(twin, (start + end).LengthSquared());
                }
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
                sum += turns[faceSlots[other]].Times(mesh.Across[edge]);
            }
        }

        return sum.Unit();
    }

    /// <summary>Leans towards the field, but not where the field jumps or whirls too far to follow.</summary>
    private Vector2 Leaned(int face, Vector2 turn, float lean)
    {
        Vector2 wanted = Wanted(face, turn);
        return (turn + (wanted - turn) * lean * Math.Clamp((Vector2.Dot(turn, wanted) - 0.7f) * 5, 0, 1)).Unit();
    }

    private Vector2 Wanted(int face, Vector2 turn) =>
        Vector2.UnitX.Against(field.Rights[face]).Nearest(field.Ways, turn);

    /// <summary>Moves each vertex to where its faces, kept rigid, would put it; then turns the faces to fit.</summary>
    private void Ease()
    {
        Span<Vector3> sums = points.Count <= 2048 ? stackalloc Vector3[points.Count] : new Vector3[points.Count];
        for (int slot = 0; slot < faces.Count; slot++)
        {
            FlatTriangle now = Corners(faces[slot]);
            Vector2 turn = turns[slot] = Leaned(faces[slot], BestTurn(faces[slot], now), Lean), centre = now.Centre;
            for (int corner = 3 * faces[slot]; corner < 3 * faces[slot] + 3; corner++)
            {
                sums[vertexSlots[mesh.Corners[corner]]] += new Vector3(centre + Rigid(corner, turn), 1);
            }
        }

        for (int slot = 0; slot < points.Count; slot++)
        {
            points[slot] = new Vector2(sums[slot].X, sums[slot].Y) / sums[slot].Z;
        }
    }

    private void Rate()
    {
        foreach (int face in faces)
        {
            FlatTriangle corners = Corners(face);
            Vector2 turn = BestTurn(face, corners);
            float strain = Strain(face, corners, turn), askew = Vector2.Distance(turn, Wanted(face, turn));
            misfits.Add(strain < MostStrain ? MathF.Sqrt(4 * strain * strain + askew * askew) : Unusable);
        }
    }

    /// <summary>Warps the chart so that a pattern on it meets the phase that the whole surface agreed on.</summary>
    private void KeepInPhase(Phase phase)
    {
        var lags = new Vector2?[points.Count];
        var shifts = new Vector2[points.Count];
        for (int slot = 0; slot < faces.Count; slot++)
        {
            // Faces come in the order of the walk, so each has a corner that is done, and at most one that is not.
            int face = faces[slot];
            bool followsField = turns[slot].Times(field.Rights[face]).X > 0.8f;
            for (int corner = 3 * face; corner < 3 * face + 3; corner++)
            {
                int own = vertexSlots[mesh.Corners[corner]], from = vertexSlots[mesh.Corners[Previous(corner)]];
                if (lags[own] is null)
                {
                    Vector2 lag = phase.Lag(mesh.Corners[corner], points[own]);
                    shifts[own] =
                        shifts[from] + (followsField && lags[from] is { } known ? phase.Shift(lag - known) : default);
                    lags[own] = lag;
                }
            }
        }

        for (int slot = 0; slot < points.Count; slot++)
        {
            points[slot] += shifts[slot];
        }

        // Behind a point where a row ends, the two ways round it disagree by a period.
        for (int slot = 0; slot < faces.Count; slot++)
        {
            bool holds = !phase.IsTorn(faces[slot])
                && Strain(faces[slot], Corners(faces[slot]), turns[slot]) < MostStrain;
            misfits[slot] = holds ? misfits[slot] : Unusable;
        }
    }

    private Chart Finish(float radius)
    {
        kept.Clear();
        for (int slot = 0; slot < faces.Count; slot++)
        {
            int face = faces[slot];
            FlatTriangle corners = Corners(face);
            float nearest =
                MathF.Min(corners.A.LengthSquared(), MathF.Min(corners.B.LengthSquared(), corners.C.LengthSquared()));
            if (slot == 0 || (misfits[slot] < Unusable && nearest < radius * radius))
            {
                kept.Add(new ChartFace(face, corners, MathF.Min(misfits[slot], 2)));
            }
            else
            {
                faceSlots[face] = None;
            }
        }

        var chart = new Chart([.. kept], Walls(), radius);
        faces.ForEach(face => faceSlots[face] = None);
        vertices.ForEach(vertex => vertexSlots[vertex] = None);
        faces.Clear();
        vertices.Clear();
        turns.Clear();
        misfits.Clear();
        points.Clear();
        return chart;
    }

    private Vector2[] Walls()
    {
        walls.Clear();
        foreach (ChartFace face in kept)
        {
            for (int edge = 3 * face.Face; edge < 3 * face.Face + 3; edge++)
            {
                if (mesh.Neighbour(edge) is not None and var other && faceSlots[other] == None)
                {
                    walls.AddRange([PointAt(edge), PointAt(Next(edge))]);
                }
            }
        }

        return [.. walls];
    }

    private Vector2 BestTurn(int face, FlatTriangle corners) =>
        (corners.A.Against(mesh.Flat[3 * face]) + corners.B.Against(mesh.Flat[3 * face + 1])
            + corners.C.Against(mesh.Flat[3 * face + 2])).Unit();

    /// <summary>How far a face's corners are from their rigid places, as a share of the face's size.</summary>
    private float Strain(int face, FlatTriangle corners, Vector2 turn)
    {
        float sum = 0;
        for (int k = 0; k < 3; k++)
        {
            sum += Vector2.DistanceSquared(corners[k] - corners.Centre, Rigid(3 * face + k, turn));
        }

        return MathF.Sqrt(sum / Spread(face));
    }

    /// <summary>
    /// The summed squares of a face's corners, in pixels: for an even triangle, the square of its edge. It has a floor,
    /// since stretch within a pixel or two does not show.
    /// </summary>
    private float Spread(int face) =>
        Rigid(3 * face, Vector2.UnitX).LengthSquared() + Rigid(3 * face + 1, Vector2.UnitX).LengthSquared()
        + Rigid(3 * face + 2, Vector2.UnitX).LengthSquared() + 4;

    private Vector2 Rigid(int corner, Vector2 turn) =>
        mesh.Flat[corner].Times(turn) / (pixel * field.Scales[Face(corner)]);

    private Vector2 PointAt(int corner) => points[vertexSlots[mesh.Corners[corner]]];

    private FlatTriangle Corners(int face) => new(PointAt(3 * face), PointAt(3 * face + 1), PointAt(3 * face + 2));

    private void Add(int face, Vector2 turn)
    {
        faceSlots[face] = faces.Count;
        faces.Add(face);
        turns.Add(turn);
    }

    private void Place(int vertex, Vector2 point)
    {
        vertexSlots[vertex] = vertices.Count;
        vertices.Add(vertex);
        points.Add(point);
    }
}
