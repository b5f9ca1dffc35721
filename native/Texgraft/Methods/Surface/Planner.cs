using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>The charts for a round of patches, in laying order, each with the patches that it must wait for.</summary>
internal sealed record Plan(int First, List<Chart> Charts, List<int[]> Under);

/// <summary>Decides where patches go. That needs no colours, so a new seed can use the same plan.</summary>
/// <param name="Pixel">The length of a feature pixel at scale 1.</param>
/// <param name="Radius">Of a patch, in feature pixels.</param>
internal sealed record Planner(SurfaceDomain Domain, float Pixel, float Radius, Phase? Phase, Mixture? Mixture)
{
    /// <summary>How far apart the centres of patches are, as a share of their radius.</summary>
    private const float Spacing = 1.15f;

    /// <summary>A patch founds only the faces that it fits this well.</summary>
    private const float MostMisfit = 0.9f;

    /// <summary>The radius of a patch laid over a bad seam, or where samples mix or rows end, as a share.</summary>
    private const float Smaller = 0.6f;

    /// <summary>Faces that new patches should keep off.</summary>
    public bool[]? Closed { get; init; }

    private FramedMesh Mesh => Domain.Mesh;

    /// <summary>
    /// Covers every bare face, growing outwards so that each patch has finished ones to match. Each round spreads
    /// patches over what the last left bare: the far side of a thin limb, say, or a corner.
    /// </summary>
    public Plan Found(Cover cover, Workers workers)
    {
        var plan = new Plan(cover.PatchCount, [], []);
        var flatteners = workers.Scratch(() => new Flattener(Domain, Pixel, Phase));
        int[] bare = [.. Mesh.BreadthFirst(Starts(cover)).Order.Where(face => Closed?[face] != true)];
        while ((bare = Array.FindAll(bare, face => cover.Floors[face] == Cover.Bare)).Length > 0)
        {
            // Where a pattern's row ends, a patch cannot keep the phase, so those places are left until last.
            int[] inPhase = Phase is null ? bare : Array.FindAll(bare, face => !Phase.IsTorn(face));
            int[] open = inPhase.Length > 0 ? inPhase : bare;
            List<int> centres = Spread(open, int.MaxValue, face => Spacing * RadiusAt(face), workers.Progress);
            CheckCount(plan.Charts.Count + centres.Count);
            Chart[] charts = Flatten(centres, RadiusAt, flatteners, workers);
            foreach (Chart chart in charts.Where(chart => cover.Floors[chart.Centre] == Cover.Bare))
            {
                Add(plan, cover, chart, workers.Progress);
            }
        }

        return plan;
    }

    /// <summary>Puts smaller patches over the costliest seams, up to a number of them.</summary>
    public Plan Mend(Cover cover, float[] seamCosts, int most, Workers workers)
    {
        int[] worst =
            [.. Enumerable.Range(0, Mesh.FaceCount).Where(face => seamCosts[face] > 0 && Closed?[face] != true)];
        float CostAcross(int side) => Mesh.Twins[side] == HalfEdge.None ? 0 : seamCosts[Mesh.Neighbour(side)];
        float CostAround(int face) =>
            1.5f * seamCosts[face] + CostAcross(3 * face) + CostAcross(3 * face + 1) + CostAcross(3 * face + 2);
        Array.Sort(Array.ConvertAll(worst, face => -CostAround(face)), worst);
        List<int> centres = Spread(worst, most, _ => Smaller * Radius, workers.Progress);
        var plan = new Plan(cover.PatchCount, [], []);
        var flatteners = workers.Scratch(() => new Flattener(Domain, Pixel, Phase));
        foreach (Chart chart in Flatten(centres, _ => Smaller * Radius, flatteners, workers))
        {
            Add(plan, cover, chart, workers.Progress);
        }

        return plan;
    }

    private static void CheckCount(int patches)
    {
        if (patches > Limits.SurfacePatches)
        {
            throw new RefusalException(
                $"The mesh needs more than the limit of {Limits.SurfacePatches:N0} patches. "
                + "Join its loose parts, or raise 'sample_size'.");
        }
    }

    private float RadiusAt(int face) =>
        Mixture?.IsMixed(face) == true || Phase?.IsTorn(face) == true ? Smaller * Radius : Radius;

    /// <summary>Growth starts from what is textured already, or else in the midst of each part.</summary>
    private IEnumerable<int> Starts(Cover cover) =>
        Enumerable.Range(0, Mesh.FaceCount).Where(face => cover.Floors[face] != Cover.Bare)
            .Concat(Mesh.Parts().Select(part => part[part.Count / 2]));

    /// <summary>
    /// Takes faces in turn, passing over those connected to a taken one within its spacing, in pixels.
    /// </summary>
    private List<int> Spread(int[] faces, int most, Func<int, float> spacing, Progress progress)
    {
        List<int> centres = [], near = [];
        var nearTo = new int[Mesh.FaceCount];
        foreach (int centre in faces.TakeWhile(_ => centres.Count < most).Where(face => nearTo[face] == 0))
        {
            progress.ThrowIfCancelled();
            centres.Add(centre);
            float reach = spacing(centre) * Pixel * Domain.Field.Scales[centre];
            near.Clear();
            near.Add(centre);
            for (int done = 0; done < near.Count; done++)
            {
                for (int side = 3 * near[done]; side < 3 * near[done] + 3; side++)
                {
                    if (Mesh.Neighbour(side) is not HalfEdge.None and var other && nearTo[other] != centres.Count
                        && Vector3.DistanceSquared(Mesh.Centres[other], Mesh.Centres[centre]) < reach * reach)
                    {
                        nearTo[other] = centres.Count;
                        near.Add(other);
                    }
                }
            }
        }

        return centres;
    }

    private Chart[] Flatten(List<int> centres, Func<int, float> radius, Scratch<Flattener> flatteners, Workers workers)
    {
        var charts = new Chart[centres.Count];
        workers.For(charts.Length, (index, worker) =>
        {
            Chart chart = charts[index] = flatteners[worker].Flatten(centres[index], radius(centres[index]));
            foreach (ref ChartFace face in chart.Faces.AsSpan())
            {
                // A patch is also out of place where other samples are wanted, or no new texture at all.
                float foreign = Closed?[face.Face] == true
                    ? 3
                    : 1.5f * Mixture?.Difference(chart.Centre, face.Face) ?? 0;
                face = face with { Misfit = face.Misfit + foreign };
            }
        });
        return charts;
    }

    private void Add(Plan plan, Cover cover, Chart chart, Progress progress)
    {
        progress.ThrowIfCancelled();
        float reach = chart.Radius - 2 * Window.StepFor(Radius);
        bool Within(Vector2 point) => point.LengthSquared() <= reach * reach;
        plan.Charts.Add(chart);
        plan.Under.Add(cover.Add(chart, face =>
            face.Misfit < MostMisfit && Within(face.Corners.A) && Within(face.Corners.B) && Within(face.Corners.C)));
    }
}
