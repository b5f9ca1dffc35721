using Texgraft.Fields;
using Texgraft.Meshes;

namespace Texgraft.Surfaces;

/// <summary>The charts for a round of patches, in laying order, each with the patches that it must wait for.</summary>
internal sealed record Plan(int First, List<Chart> Charts, List<int[]> Under);

/// <summary>Decides where patches go. That needs no colours, so a new seed can use the same plan.</summary>
/// <param name="Pixel">The length of a feature pixel at scale 1.</param>
/// <param name="Radius">Of a patch, in feature pixels.</param>
internal sealed record Planner(Ground Ground, float Pixel, float Radius, Phase? Phase, Mixture? Mixture)
{
    /// <summary>How far apart the centres of patches are, as a share of their radius.</summary>
    private static readonly float Spacing = Knob.Get("SPACING", 1.2f);

    /// <summary>A patch founds only the faces that it fits this well, and that lie this far in.</summary>
    private static readonly float MostMisfit = Knob.Get("FOUND", 0.9f), Founding = Knob.Get("FOUNDING", 0.97f);

    /// <summary>The radius of a patch laid over a bad seam, and of one where samples mix, as a share of the usual.</summary>
    private static readonly float Mending = Knob.Get("MEND", 0.65f), Mixing = 0.6f;

    /// <summary>Faces that new patches should keep off.</summary>
    public bool[]? Closed { get; init; }

    /// <summary>Covers every bare face, growing outwards so that each patch has finished ones to match.</summary>
    public Plan Found(Cover cover, Progress progress)
    {
        FramedMesh mesh = Ground.Mesh;
        var plan = new Plan(cover.PatchCount, [], []);
        var flattener = new Flattener(Ground, Pixel, Phase);
        int[] order = [.. mesh.BreadthFirst(Starts(cover)).Order.Where(face => Closed?[face] != true)];
        var crowded = new bool[mesh.FaceCount];
        for (int sweep = 0; sweep < 2; sweep++)
        {
            for (int position = 0; position < order.Length; position++)
            {
                int face = order[position];
                if (cover.Floors[face] == Cover.Bare && (sweep > 0 || !(crowded[face] || Phase?.IsTorn(face) == true)))
                {
                    progress.Advance(sweep > 0 ? 1 : (float)position / order.Length);
                    bool isSmall = Mixture?[face].ToArray().Max() < 0.95f || Phase?.IsTorn(face) == true;
                    float radius = Radius * (isSmall ? Mixing : 1), spacing = Spacing * radius;
                    Add(plan, cover, flattener.Flatten(face, radius, spacing, (near, distance) => crowded[near] |= distance < spacing));
                }
            }
        }

        return plan;
    }

    /// <summary>Puts smaller patches over the costliest seams, up to a number of them.</summary>
    public Plan Mend(Cover cover, float[] seamCosts, int most, Workers workers)
    {
        FramedMesh mesh = Ground.Mesh;
        float[] nearby = new float[mesh.FaceCount], distances = Distances.Unreached(mesh);
        for (int edge = 0; edge < mesh.Twins.Length; edge++)
        {
            nearby[edge / 3] -= seamCosts[edge / 3] / 2 + (mesh.Twins[edge] == HalfEdge.None ? 0 : seamCosts[mesh.Neighbour(edge)]);
        }

        int[] worst = [.. Enumerable.Range(0, mesh.FaceCount).Where(face => seamCosts[face] > 0 && Closed?[face] != true)];
        Array.Sort(Array.ConvertAll(worst, face => nearby[face]), worst);
        List<int> centres = [];
        foreach (int face in worst.TakeWhile(_ => centres.Count < most).Where(face => float.IsInfinity(distances[face])))
        {
            centres.Add(face);
            Distances.Spread(mesh, distances, [face], 0, Mending * Radius * Pixel * Ground.Field.Scales[face], workers.Progress);
        }

        var charts = new Chart[centres.Count];
        var flatteners = workers.Scratch(() => new Flattener(Ground, Pixel, Phase));
        workers.For(charts.Length, (index, worker) => charts[index] = flatteners[worker].Flatten(centres[index], Mending * Radius));
        var plan = new Plan(cover.PatchCount, [], []);
        Array.ForEach(charts, chart => Add(plan, cover, chart));
        return plan;
    }

    /// <summary>Growth starts from what is textured already, or else on the face that suits the field best.</summary>
    private IEnumerable<int> Starts(Cover cover)
    {
        FramedMesh mesh = Ground.Mesh;
        return Enumerable.Range(0, mesh.FaceCount).Where(face => cover.Floors[face] != Cover.Bare)
            .Concat(mesh.Parts().Select(part => part[part.Count / 2]));
    }

    private void Add(Plan plan, Cover cover, Chart chart)
    {
        if (plan.Charts.Count >= Limits.SurfacePatches)
        {
            throw new RefusalException(
                $"The mesh needs more than the limit of {Limits.SurfacePatches:N0} patches. Join its loose parts, or raise 'sample_size'.");
        }

        foreach (ref ChartFace face in Mixture is null && Closed is null ? [] : chart.Faces.AsSpan())
        {
            float foreign = Closed?[face.Face] == true ? 3 : Mixture?.Difference(chart.Centre, face.Face) ?? 0;
            face = face with { Misfit = face.Misfit + foreign };
        }

        float reach = Founding * chart.Radius - Window.StepFor(Radius);
        bool Within(Vector2 point) => point.LengthSquared() <= reach * reach;
        plan.Charts.Add(chart);
        plan.Under.Add(cover.Add(chart, face =>
            face.Misfit < MostMisfit && Within(face.Corners.A) && Within(face.Corners.B) && Within(face.Corners.C)));
    }
}
