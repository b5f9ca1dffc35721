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

    private readonly Lattice lattice;
    private readonly Vector2[] phases;
    private readonly bool[] torn;

    /// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
    /// <param name="shortest">Periods under so many pixels are left free: a slip in them hardly shows.</param>
    public Phase(SurfaceDomain domain, float pixel, Lattice given, float shortest, Workers workers)
    {
        FramedMesh mesh = domain.Mesh;
        Kept = new Vector2(given.First.Length() >= shortest ? 1 : 0, given.Second.Length() >= shortest ? 1 : 0);

        // With one vector along the rows, the other's phase is the row alone. A column can then end while rows run on.
        LevelLattice? level = LevelLattice.Of(given);
        lattice = Kept == Vector2.One ? level?.Lattice ?? given : given;
        phases = new Vector2[mesh.Positions.Length];
        var solver = new PhaseSolver(domain, pixel, lattice, level);
        var solved = new Vector2[]?[2];
        workers.For(2, (axis, _) => solved[axis] = Kept[axis] > 0 ? solver.Solve(axis, workers.Progress) : null);
        workers.ForEach(phases.Length, vertex =>
            phases[vertex] = new Vector2(solved[0]?[vertex].Angle() ?? 0, solved[1]?[vertex].Angle() ?? 0) / MathF.Tau);
        torn = new bool[mesh.FaceCount];
        workers.ForEach(torn.Length, face =>
        {
            Vector2 LagAt(int corner) => Lag(mesh.Corners[corner], solver.InPixels(face, mesh.Flat[corner]));
            float slip = 0, size = 4;
            for (int side = 3 * face; side < 3 * face + 3; side++)
            {
                slip += Shift(LagAt(Next(side)) - LagAt(side)).LengthSquared();
                size += solver.InPixels(face, mesh.Side(side)).LengthSquared();
            }

            torn[face] = slip > MostStrain * MostStrain * size;
        });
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
