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
    private const float MostStrain = 0.3f;

    private readonly Lattice lattice;
    private readonly Vector2[] phases;
    private readonly bool[] torn;

    /// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
    /// <param name="shortest">Periods under so many pixels are left free: a slip in them hardly shows.</param>
    public Phase(FramedMesh mesh, Field field, float pixel, Lattice lattice, float shortest, Workers workers)
    {
        this.lattice = lattice;
        phases = new Vector2[mesh.Positions.Length];
        var leaving = new Groups(mesh.Positions.Length, mesh.Corners);
        Kept = new Vector2(lattice.First.Length() >= shortest ? 1 : 0, lattice.Second.Length() >= shortest ? 1 : 0);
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

        Vector2[] Solve(int axis)
        {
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
                }
            }

            return new TurnGraph(starts, [.. links], new Vector2[phases.Length]).Solve(12, workers.Progress);
        }

        TurnGraph.Link Link(int own, int other, int axis)
        {
            int face = Face(own), beyond = other == Next(own) ? mesh.Neighbour(own) : None;
            Vector2 step = InPixels(face, mesh.Flat[own] - mesh.Flat[other]);
            Vector2 second = beyond == None ? step : InPixels(beyond, mesh.Side(mesh.Twins[own]));

            // No phase carries across a jump in the field.
            float weight = Vector2.Dot(step.Unit(), second.Unit()) > 0.8f ? 1 / MathF.Max(step.Length(), 2) : 0;
            return new(mesh.Corners[other], Turn.By(MathF.Tau * lattice.Periods((step + second) / 2)[axis]) * weight);
        }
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
