using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// <c>surface</c>: patches several elements wide, each laid flat along the field, matched against what is already
/// there, and cut on the surface; then the worst seams are laid over again. Unlike <c>surface_triangles</c>, nothing
/// in it follows the triangles.
/// </summary>
internal static class Surface
{
    /// <summary>A chart's radius, as a share of the patch size. Its disc must hold a patch's corners too.</summary>
    private const float RadiusShare = 0.62f;

    /// <summary>
    /// The working mesh's edge, as a share of the sample's side. It is shorter where a chart's radius would hold fewer
    /// than some edges, too few to bend with the surface.
    /// </summary>
    private const float EdgeShare = 0.07f, EdgesInRadius = 5;

    private static readonly DomainStages Stages = new(
        static run => run.Find(SampleOptions.Sample) is { } sample ? Edge(run.Get(Plan!)) / sample.Width : EdgeShare,
        Remesher.Longest,
        static run => run.Find(SampleOptions.Sample) is null ? null : InStep(run.Get(Plan!)));

    public static readonly Stage<PatchPlan> Plan =
        new(static run => PatchPlan.From(run, Ways(run.Get(FieldOptions.Ways))));
    private static readonly Stage<SearchImage[]> Images =
        new(static run => SearchImage.All(run.Get(Plan), run.Workers));
    public static readonly Stage<Planner> Planning = new(MakePlanner);
    private static readonly Stage<Planner> Confined = new(Confine);
    private static readonly Stage<Tuple<Cover, List<int[]>>> Sites = new(PlanWhole);
    public static readonly Stage<SurfaceTarget> Whole = new(GrowWhole);
    private static readonly Stage<SurfaceLayout> Scarred = new(AddScars);

    public static readonly Method Method = new(
        "surface", "Surface", "Grows the sample over a mesh in large patches, and bakes it into the mesh's UVs.",
        [
            .. OptionSets.Mesh, MeshOutputs.Output, .. FieldOptions.All, .. PanelOptions.All,
            PatchOptions.PatchSize, PatchOptions.Variety, SampleTiling.Choice,
            .. SurfaceOptions.All, Heal.SourceFaces, .. ScarOptions.All, .. MixOptions.All,
        ],
        Run)
    { Memory = static run => Heal.IsAskedFor(run) ? Heal.Memory(run) : Weather.Memory(run) };

    public static void Grow(Run run, SurfaceTarget target, List<int[]> sites, int seed)
    {
        int firstMend = target.Patches.Count + sites.Count;
        target.Add(sites, run.Workers.Progress);
        run.Report.Set("waves", Patcher.Lay(target, seed, run.Get(SurfaceOptions.Passes), run.Workers, (0.35f, 0.75f)));
        run.Report.Set("patches", target.Patches.Count(patch => patch is not null));
        run.Report.Set("mended", target.Patches.Skip(firstMend).Count(patch => patch is not null));
    }

    private static void Run(Run run)
    {
        if (Heal.IsAskedFor(run))
        {
            Heal.Run(run);
        }
        else if (!MeshOutputs.WriteField(run, Stages))
        {
            MeshOutputs.CheckBake(run);
            Weather.Bake(run, Scarred);
        }
    }

    /// <summary>The turns that leave a sample of some symmetry looking the same.</summary>
    private static Matrix3x2[] Ways(Symmetry symmetry)
    {
        Vector2[] turns = [Vector2.UnitX, -Vector2.UnitX, Turn.Quarter, -Turn.Quarter];
        return Array.ConvertAll(turns[..(int)symmetry], turn => Turn.ToMatrix(turn));
    }

    /// <summary>In pixels. A window of this radius fits every sample.</summary>
    private static float Radius(PatchPlan plan) =>
        MathF.Min(MathF.Max(RadiusShare * plan.PatchSize, 3 * plan.Downsampling), plan.Room() / 2f);

    private static float Edge(PatchPlan plan) =>
        MathF.Min(MathF.Max(EdgeShare * plan.Room(), 1), Radius(plan) / EdgesInRadius);

    /// <summary>The pattern that all patches keep in step. Several samples together keep none.</summary>
    private static Pattern? InStep(PatchPlan plan) => plan.Patterns is [{ IsEvident: true } pattern] ? pattern : null;

    private static Planner MakePlanner(Run run)
    {
        SurfaceDomain domain = run.Get(Stages.Domain);
        PatchPlan plan = run.Get(Plan);
        float pixel = domain.SampleLength / plan.Samples[0].Width, radius = Radius(plan);

        // A slip in a weave finer than the working mesh hardly shows, but one in rows does.
        Phase? phase = InStep(plan) is { } pattern
            ? new Phase(domain, pixel, pattern.Lattice, pattern.HasRows ? 1 : Edge(plan), run.Workers)
            : null;
        plan.Describe(run);
        float reach = radius * plan.Overlap / (2 * RadiusShare * plan.PatchSize);
        return new Planner(
            domain, pixel, radius, reach, plan.CellFor((int)(radius / RadiusShare)), phase, Mixture.Read(run, Stages));
    }

    /// <summary>A coat is grown only where it may show.</summary>
    private static Planner Confine(Run run)
    {
        Planner planner = run.Get(Planning);
        return planner with { Closed = run.Get(CoatPlan.OfRule)?.Misses(planner.Domain.Mesh, run.Workers) };
    }

    private static Tuple<Cover, List<int[]>> PlanWhole(Run run)
    {
        Planner planner = run.Get(Confined);
        run.Workers.Progress.Begin("Planning patches", 0.25f, 0.35f);
        var cover = new Cover(planner.Domain.Mesh.FaceCount);
        return new(cover, planner.Found(cover, run.Workers));
    }

    private static SurfaceTarget GrowWhole(Run run)
    {
        var (cover, sites) = run.Get(Sites);
        PatchPlan plan = run.Get(Plan) with { Variety = run.Get(PatchOptions.Variety) };
        var target = new SurfaceTarget(plan, run.Get(Images), new Cover(cover), run.Get(Confined));
        Grow(run, target, sites, run.Get(JobOptions.Seed));
        return target;
    }

    private static SurfaceLayout AddScars(Run run)
    {
        var (layout, target) = run.Get(Redo.Applied);
        return run.IsSet(SurfaceOptions.ScarPoints) || run.Get(ScarOptions.Count) > 0
            ? Scarring.Add(run, layout, target, run.Get(Planning).Pixel)
            : layout;
    }
}
