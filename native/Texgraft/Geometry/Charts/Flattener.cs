using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Makes charts: a <see cref="ChartWalk"/>, eased by a few rounds of as-rigid-as-possible fitting, and warped into a
/// pattern's phase. One instance serves one worker.
/// </summary>
/// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
internal sealed class Flattener(SurfaceDomain domain, float pixel, Phase? phase = null)
{
    /// <summary>How much of the way to the field's direction a face turns from where unfolding puts it.</summary>
    private const float Lean = 0.35f;

    /// <summary>A face stretched by more than this is left out.</summary>
    private const float MostStrain = 0.5f, Unusable = float.PositiveInfinity;

    /// <summary>On a flat face, a patch is turned if it is off the field by this many radians.</summary>
    private const float Square = 0.15f;

    /// <summary>A turned patch fits this badly: enough to draw seams to a crease, and not through a stone.</summary>
    private const float GuestMisfit = 0.4f;

    private const int Rounds = 3;

    private readonly FramedMesh mesh = domain.Mesh;
    private readonly Field field = domain.Field;
    private readonly ChartWalk walk = new(domain, pixel);
    private readonly List<Vector2> walls = [];
    private readonly List<ChartFace> kept = [], underneath = [];
    private readonly List<float> misfits = [];

    private List<int> Faces => walk.Faces;

    private List<Vector2> Points => walk.Points;

    /// <summary>A chart that follows the field.</summary>
    public Chart Flatten(int centre, float radius)
    {
        walk.Unfold(centre, Vector2.UnitX.Against(field.Rights[centre]), radius, Lean);
        for (int round = 0; round < Rounds && !Faces.TrueForAll(field.IsFlat); round++)
        {
            Ease();
        }

        Rate();
        if (phase?.IsTorn(centre) != false)
        {
            return Finish(radius);
        }

        KeepInPhase(phase);
        return Finish(radius) with { Anchor = phase.Anchor(walk.Vertices[0].Vertex, Points[0]) };
    }

    /// <summary>A chart that is only unfolded, in the frame of its centre face, which keeps its exact shape.</summary>
    public Chart Unfold(int centre, float radius)
    {
        walk.Unfold(centre, Vector2.UnitX, radius, 0);
        Faces.ForEach(face => misfits.Add(Strain(face, walk.Turns[walk.SlotOf(face)]) < MostStrain ? 0 : Unusable));
        return Finish(radius);
    }

    /// <summary>
    /// Moves each vertex to where its faces, kept rigid, would put it; then turns the faces to fit. A chart that starts
    /// on a flat face stays rigid on those.
    /// </summary>
    private void Ease()
    {
        Span<Vector3> sums = Points.Count <= 2048 ? stackalloc Vector3[Points.Count] : new Vector3[Points.Count];
        for (int slot = 0; slot < Faces.Count; slot++)
        {
            int face = Faces[slot];
            FlatTriangle now = walk.Corners(face);
            Vector2 turn = walk.Turns[slot] = walk.Leaned(face, BestTurn(face, now), Lean);
            Pull(face, now.Centre, turn, sums);
            foreach (Bridge bridge in walk.BridgesFrom(face))
            {
                if (IsCrossed(bridge))
                {
                    Pull(bridge.Other, walk.Landing(bridge), turn.Times(bridge.Turn), sums);
                }
            }
        }

        bool startsFlat = field.IsFlat(Faces[0]);
        for (int slot = 0; slot < Points.Count; slot++)
        {
            bool stays = startsFlat && field.IsFlat(Faces[walk.Vertices[slot].Face]);
            Points[slot] = stays ? Points[slot] : new Vector2(sums[slot].X, sums[slot].Y) / sums[slot].Z;
        }
    }

    private void Pull(int face, Vector2 centre, Vector2 turn, Span<Vector3> sums)
    {
        for (int corner = 3 * face; corner < 3 * face + 3; corner++)
        {
            sums[walk.SlotAt(corner)] += new Vector3(centre + walk.Rigid(corner, turn), 1);
        }
    }

    /// <summary>Whether the face beyond a bridge is in the chart, and about where the bridge would put it.</summary>
    private bool IsCrossed(Bridge bridge) => walk.SlotOf(bridge.Other) != None
        && Vector2.DistanceSquared(walk.Landing(bridge), walk.Corners(bridge.Other).Centre) < walk.Spread(bridge.Other);

    private void Rate()
    {
        foreach (int face in Faces)
        {
            Vector2 turn = BestTurn(face, walk.Corners(face));
            float strain = Strain(face, turn), askew = Vector2.Distance(turn, walk.Wanted(face, turn));
            misfits.Add(strain < MostStrain ? MathF.Sqrt(4 * strain * strain + askew * askew) : Unusable);
        }
    }

    /// <summary>Warps the chart so that a pattern on it meets the phase that the whole surface agreed on.</summary>
    private void KeepInPhase(Phase phase)
    {
        Vector2[] lags = new Vector2[Points.Count], shifts = new Vector2[Points.Count];
        for (int slot = 0; slot < Points.Count; slot++)
        {
            var (vertex, face, from) = walk.Vertices[slot];
            bool followsField = walk.Turns[face].Times(field.Rights[Faces[face]]).X > 0.8f;
            lags[slot] = phase.Lag(vertex, Points[slot]);
            shifts[slot] = from == None
                ? default
                : shifts[from] + (followsField ? phase.Shift(lags[slot] - lags[from]) : default);
            Points[slot] += shifts[slot];
        }

        // Behind a point where a row ends, the two ways round it disagree by a period.
        for (int slot = 0; slot < Faces.Count; slot++)
        {
            bool holds = !phase.IsTorn(Faces[slot]) && Strain(Faces[slot], walk.Turns[slot]) < MostStrain;
            misfits[slot] = holds ? misfits[slot] : Unusable;
        }
    }

    private Chart Finish(float radius)
    {
        kept.Clear();
        underneath.Clear();
        for (int slot = 0; slot < Faces.Count; slot++)
        {
            int face = Faces[slot];
            FlatTriangle corners = walk.Corners(face);
            float nearest =
                MathF.Min(corners.A.LengthSquared(), MathF.Min(corners.B.LengthSquared(), corners.C.LengthSquared()));
            if (slot == 0 || (misfits[slot] < Unusable && nearest < radius * radius))
            {
                // Later faces lie under earlier ones, as one at a contact should: a part of it may be hidden.
                (slot == 0 || !walk.MayBeOverlaid(face) ? kept : underneath)
                    .Add(Rated(face, corners, MathF.Min(misfits[slot], 2)));
            }
            else
            {
                walk.Drop(face);
            }
        }

        misfits.Clear();
        kept.AddRange(underneath);
        return new Chart([.. kept], Walls(), radius);
    }

    private ChartFace Rated(int face, FlatTriangle corners, float misfit)
    {
        Vector2 turn = BestTurn(face, corners).Times(field.Rights[face]);
        bool isGuest = field.IsFlat(face)
            ? Vector2.Distance(turn, Vector2.UnitX) > Square
            : turn.Nearest(field.Leeway, Vector2.UnitX) != turn.Nearest(field.Ways, Vector2.UnitX);
        return new(face, corners, isGuest ? MathF.Max(misfit, GuestMisfit) : misfit) { IsGuest = isGuest };
    }

    private Vector2[] Walls()
    {
        walls.Clear();
        foreach (var (face, _, _) in kept)
        {
            bool stopsAtContact = !walk.BridgesFrom(face).IsEmpty;
            foreach (Bridge bridge in walk.BridgesFrom(face))
            {
                stopsAtContact &= walk.SlotOf(bridge.Other) == None;
            }

            for (int edge = 3 * face; edge < 3 * face + 3; edge++)
            {
                if (stopsAtContact || (walk.Beyond(edge) is not None and var other && walk.SlotOf(other) == None))
                {
                    walls.AddRange([walk.PointAt(edge), walk.PointAt(Next(edge))]);
                }
            }
        }

        return [.. walls];
    }

    private Vector2 BestTurn(int face, FlatTriangle corners) =>
        (corners.A.Against(mesh.Flat[3 * face]) + corners.B.Against(mesh.Flat[3 * face + 1])
            + corners.C.Against(mesh.Flat[3 * face + 2])).Unit();

    /// <summary>How far a face's corners are from their rigid places, as a share of the face's size.</summary>
    private float Strain(int face, Vector2 turn)
    {
        FlatTriangle corners = walk.Corners(face);
        float sum = 0;
        for (int k = 0; k < 3; k++)
        {
            sum += Vector2.DistanceSquared(corners[k] - corners.Centre, walk.Rigid(3 * face + k, turn));
        }

        return MathF.Sqrt(sum / walk.Spread(face));
    }
}
