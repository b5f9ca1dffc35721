using Texgraft.Samples;
using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Finds a <see cref="Phase"/>: each edge asks for the periods that it spans, and a vertex on a panel for those of its
/// place.
/// </summary>
internal sealed class PhaseSolver(SurfaceDomain domain, float pixel, Lattice lattice, LevelLattice? level)
{
    /// <summary>No phase carries across a jump in the field, where the cosine of its turn is less than this.</summary>
    private const float Smooth = 0.8f;

    private readonly FramedMesh mesh = domain.Mesh;
    private readonly Groups leaving = new(domain.Mesh.Positions.Length, domain.Mesh.Corners);

    /// <summary>A step in a face's own frame, in pixels of the upright sample.</summary>
    public Vector2 InPixels(int face, Vector2 step) =>
        step.Against(domain.Field.Rights[face]) / (pixel * domain.Field.Scales[face]);

    /// <summary>For each vertex, its phase along one of the lattice's vectors, as a turn.</summary>
    public Vector2[] Solve(int axis, Progress progress)
    {
        Vector2[] set = [.. Enumerable.Range(0, mesh.Positions.Length).Select(vertex => Set(vertex, axis))];
        if (!set.Contains(default))
        {
            return set;
        }

        List<TurnGraph.Link> links = new(2 * mesh.Corners.Length);
        var starts = new int[mesh.Positions.Length + 1];
        for (int vertex = 0; vertex < mesh.Positions.Length; starts[++vertex] = links.Count)
        {
            progress.ThrowIfCancelled();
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
        return new TurnGraph(starts, [.. links], pulls).Solve(12, progress);
    }

    /// <summary>Zero where the phase is not set by the vertex's place.</summary>
    private Vector2 Set(int vertex, int axis)
    {
        float PeriodsTo(Vector2 place) =>
            lattice.Periods((place with { Y = -place.Y } / pixel).Times(level!.Tilt))[axis];
        Vector2 place = domain.Field.Places?[vertex] ?? Vector2.NaN;
        bool isByHeight = float.IsFinite(place.Y)
            && MathF.Abs(PeriodsTo(Vector2.UnitX)) < 1e-3f * MathF.Abs(PeriodsTo(Vector2.UnitY));
        return isByHeight || float.IsFinite(place.X)
            ? Turn.By(MathF.Tau * (PeriodsTo(isByHeight ? place with { X = 0 } : place) % 1))
            : default;
    }

    private TurnGraph.Link Link(int own, int other, int axis)
    {
        int face = Face(own), beyond = other == Next(own) ? mesh.Neighbour(own) : None;
        Vector2 step = InPixels(face, mesh.Flat[own] - mesh.Flat[other]);
        Vector2 second = beyond == None ? step : InPixels(beyond, mesh.Side(mesh.Twins[own]));

        return Vector2.Dot(step.Unit(), second.Unit()) > Smooth
            ? Step(other, (step + second) / 2, axis)
            : new(mesh.Corners[other], default);
    }

    private TurnGraph.Link Step(int from, Vector2 step, int axis) =>
        new(mesh.Corners[from], Turn.By(MathF.Tau * lattice.Periods(step)[axis]) / MathF.Max(step.Length(), 2));
}
