using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// A mesh as <c>surface</c> lays patches on it: each from the sample that belongs there, and in phase.
/// </summary>
internal sealed class SurfaceTarget(PatchPlan plan, SearchImage[] images, Cover cover, Planner planner)
    : MeshTarget(plan, images, cover)
{
    /// <summary>
    /// More patches than this lie near a site only among small parts, and then the largest alone can be seen twice.
    /// </summary>
    private const int MostNear = 64;

    private PointIndex? centres;

    private FramedMesh Mesh => planner.Domain.Mesh;

    /// <summary>Takes on the sites that the planner has added to the cover.</summary>
    public void Add(List<int[]> beneath, Progress progress)
    {
        beneath.ForEach(under => Add(under));
        centres = new PointIndex([.. Cover.Charts.Select(chart => Mesh.Centres[chart.Centre])], progress);
    }

    public override void Look(int site, Window window, ref RandomStream random)
    {
        Chart chart = Cover.Charts[site];
        Look(chart, site, planner.Cell, planner.ReachOf(chart), window);
        window.Sample = planner.Mixture?.Pick(chart.Centre, random.Fraction());

        // A texture from elsewhere has a phase of its own, which only matching can follow.
        window.Anchor = Existing is null ? chart.Anchor : null;
    }

    /// <summary>
    /// A neighbour is placed by its distance in space, and by its direction as seen from above the site.
    /// </summary>
    public override void FindNear(int site, float reach, List<Neighbour> found)
    {
        int face = Cover.Charts[site].Centre;
        float pixel = planner.Pixel * planner.Domain.Field.Scales[face];
        List<int> near = [];
        centres!.Within(Mesh.Centres[face], (reach + planner.Radius) * pixel, near);
        near.RemoveAll(other => other >= site || planner.Domain.IsBuried(Cover.Charts[other].Centre));
        found.Clear();
        foreach (int other in near.Count <= MostNear
            ? near
            : near.OrderByDescending(other => Cover.Charts[other].Faces.Length).Take(MostNear))
        {
            Vector3 apart = Mesh.Centres[Cover.Charts[other].Centre] - Mesh.Centres[face];
            Vector2 direction = Mesh.ToFrame(face, apart).Against(planner.Domain.Field.Rights[face]).Unit();
            found.Add(new Neighbour(other, direction * apart.Length() / pixel));
        }
    }

    public override void AddMends(IEnumerable<Fault> faults, int most, Workers workers)
    {
        int FaceOf(Fault fault) => Cover.Charts[fault.Patch].Faces
            .MinBy(face => Vector2.DistanceSquared(face.Corners.Centre, fault.Point)).Face;
        Add(planner.Mend(Cover, faults.Select(FaceOf), most, workers), workers.Progress);
    }

    public SurfaceLayout ToLayout()
    {
        Patch[] patches = ToPatches();
        return new(
            planner.Domain, Plan.Samples, Cover, [.. patches.Select((patch, site) => Toned(patch, site, patches))]);
    }

    /// <summary>Different materials keep their own tones; the ages of one material pass into each other.</summary>
    private Patch Toned(Patch patch, int site, Patch[] all) => planner.Mixture switch
    {
        null => patch,
        { IsAgeing: false } => patch with
        {
            Probes = Array.FindAll(patch.Probes, probe => all[probe.Under].Sample == patch.Sample),
        },
        var mixture => patch with { Shares = mixture.Over(Cover.Charts[site]) },
    };
}
