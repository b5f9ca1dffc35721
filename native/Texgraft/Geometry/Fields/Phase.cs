using Texgraft.Samples;
using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Where each vertex falls within a regular pattern's period, agreed over the whole surface, after Knöppel, Crane,
/// Pinkall and Schröder, "Stripe Patterns on Surfaces". Patches that keep to it meet in step all round a limb, and a
/// row that has to end does so at a point, not along a seam.
/// </summary>
internal sealed class Phase
{
    /// <summary>A face that keeping the phase would stretch by more than this is torn.</summary>
    private const float MostStrain = 0.3f;

    /// <summary>No phase carries across a jump in the field, where the cosine of its turn is less than this.</summary>
    private const float Smooth = 0.8f;

    private readonly Lattice lattice;
    private readonly Vector2[] phases;
    private readonly bool[] torn;

    /// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
    /// <param name="shortest">Periods under so many pixels are left free: a slip in them hardly shows.</param>
    public Phase(SurfaceDomain domain, float pixel, Lattice given, float shortest, Workers workers)
    {
        (FramedMesh mesh, Field field) = (domain.Mesh, domain.Field);
        Kept = new Vector2(given.First.Length() >= shortest ? 1 : 0, given.Second.Length() >= shortest ? 1 : 0);

        // With one vector along the rows, the other's phase is the row alone. A column can then end while rows run on.
        LevelLattice? level = LevelLattice.Of(given);
        lattice = Kept == Vector2.One ? level?.Lattice ?? given : given;
        phases = new Vector2[mesh.Positions.Length];
        var leaving = new Groups(mesh.Positions.Length, mesh.Corners);
        var solved = new Vector2[]?[2];
        workers.For(2, (axis, _) => solved[axis] = Kept[axis] > 0 ? Solve(axis) : null);
        workers.ForEach(phases.Length, vertex =>
            phases[vertex] = new Vector2(solved[0]?[vertex].Angle() ?? 0, solved[1]?[vertex].Angle() ?? 0) / MathF.Tau);
        torn = new bool[mesh.FaceCount];
        workers.ForEach(torn.Length, face =>
        {
            Vector2 LagAt(int corner) => Lag(mesh.Corners[corner], InPixels(face, mesh.Flat[corner]));
            float slip = 0, size = 4;
            for (int side = 3 * face; side < 3 * face + 3; side++)
            {
                slip += Shift(LagAt(Next(side)) - LagAt(side)).LengthSquared();
                size += InPixels(face, mesh.Side(side)).LengthSquared();
            }

            torn[face] = slip > MostStrain * MostStrain * size;
        });

        Vector2 InPixels(int face, Vector2 step) => step.Against(field.Rights[face]) / (pixel * field.Scales[face]);

        // Zero where the phase is not set by the vertex's place.
        Vector2 Set(int vertex, int axis)
        {
            float PeriodsTo(Vector2 place) =>
                lattice.Periods((place with { Y = -place.Y } / pixel).Times(level!.Tilt))[axis];
            Vector2 place = field.Places?[vertex] ?? Vector2.NaN;
            bool isByHeight = float.IsFinite(place.Y)
                && MathF.Abs(PeriodsTo(Vector2.UnitX)) < 1e-3f * MathF.Abs(PeriodsTo(Vector2.UnitY));
            return isByHeight || float.IsFinite(place.X)
                ? Turn.By(MathF.Tau * (PeriodsTo(isByHeight ? place with { X = 0 } : place) % 1))
                : default;
        }

        Vector2[] Solve(int axis)
        {
            Vector2[] set = [.. Enumerable.Range(0, phases.Length).Select(vertex => Set(vertex, axis))];
            if (!set.Contains(default))
            {
                return set;
            }

            List<TurnGraph.Link> links = new(2 * mesh.Corners.Length);
            var starts = new int[phases.Length + 1];
            for (int vertex = 0; vertex < phases.Length; starts[++vertex] = links.Count)
            {
                workers.Progress.ThrowIfCancelled();
                foreach (int edge in leaving[vertex])
                {
                    links.Add(Link(edge, Next(edge), axis));
                    if (mesh.Twins[Previous(edge)] == None)
                    {
                        links.Add(Link(edge, Previous(edge), axis));
                    }

                    foreach (Bridge bridge in edge % 3 == 0 && domain.Contacts is { } all ? all.From(Face(edge)) : [])
                    {
                        Vector2 beyond = bridge.Centre + mesh.Flat[3 * bridge.Other].Times(bridge.Turn);
                        links.Add(Step(3 * bridge.Other, InPixels(bridge.Face, mesh.Flat[edge] - beyond), axis));
                    }
                }
            }

            Vector2[] pulls = Array.ConvertAll(set, turn => turn * SoftConstraints.Firm);
            return new TurnGraph(starts, [.. links], pulls).Solve(12, workers.Progress);
        }

        TurnGraph.Link Link(int own, int other, int axis)
        {
            int face = Face(own), beyond = other == Next(own) ? mesh.Neighbour(own) : None;
            Vector2 step = InPixels(face, mesh.Flat[own] - mesh.Flat[other]);
            Vector2 second = beyond == None ? step : InPixels(beyond, mesh.Side(mesh.Twins[own]));

            return Vector2.Dot(step.Unit(), second.Unit()) > Smooth
                ? Step(other, (step + second) / 2, axis)
                : new(mesh.Corners[other], default);
        }

        TurnGraph.Link Step(int from, Vector2 step, int axis) =>
            new(mesh.Corners[from], Turn.By(MathF.Tau * lattice.Periods(step)[axis]) / MathF.Max(step.Length(), 2));
    }

    /// <summary>1 for each of the lattice's vectors along which the phase is kept, and 0 for the other.</summary>
    private Vector2 Kept { get; }

    /// <summary>Whether keeping the phase would stretch a face too far, as it does close to where a row ends.</summary>
    public bool IsTorn(int face) => torn[face];

    /// <summary>How many periods a point of a chart is behind the phase of the vertex that lies there.</summary>
    public Vector2 Lag(int vertex, Vector2 point) => (phases[vertex] - lattice.Periods(point)) * Kept;

    /// <summary>The shortest move in a chart that makes up a lag.</summary>
    public Vector2 Shift(Vector2 lag) => lattice.Shift(lag);

    /// <summary>The anchor of a chart in which a vertex lies at a point.</summary>
    public PatternAnchor Anchor(int vertex, Vector2 point) => new(Shift(Lag(vertex, point)), Kept);
}
