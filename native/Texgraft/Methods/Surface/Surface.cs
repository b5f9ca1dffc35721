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
    private const float EdgeShare = 0.055f, EdgesInRadius = 5;

    /// <summary>
    /// A redo is hemmed in on all sides, so it takes more chance for a new seed to give something new.
    /// </summary>
    private const float RedoTolerance = 0.3f;

    private static readonly DomainStages Stages = new(
        static run => run.Find(SampleOptions.Sample) is { } sample ? Edge(run.Get(Plan!)) / sample.Width : EdgeShare,
        Remesher.Longest);

    private static readonly Stage<PatchPlan> Plan =
        new(static run => PatchPlan.From(run, Ways(run.Get(FieldOptions.Ways))));
    private static readonly Stage<SearchImage[]> Images =
        new(static run => SearchImage.All(run.Get(Plan), run.Workers));
    private static readonly Stage<Planner> Planning = new(MakePlanner);
    private static readonly Stage<Tuple<Cover, List<int[]>>> Sites = new(PlanWhole);
    private static readonly Stage<SurfaceTarget> Whole = new(GrowWhole);
    private static readonly Stage<Grown> Redone = new(Redo);
    private static readonly Stage<SurfaceLayout> Scarred = new(AddScars);

    public static readonly Method Method = new(
        "surface", "Surface", "Grows the sample over a mesh in large patches, and bakes it into the mesh's UVs.",
        [
            .. OptionSets.Mesh, MeshOutputs.Output, .. FieldOptions.All,
            PatchOptions.PatchSize, PatchOptions.Variety, SampleTiling.Choice,
            .. SurfaceOptions.All, .. ScarOptions.All,
        ],
        Run)
    { Memory = MeshOutputs.Memory };

    private static void Run(Run run)
    {
        if (!MeshOutputs.WriteField(run, Stages))
        {
            MeshOutputs.CheckBake(run);
            ScarSet.Scatter(run);
            Baker.Bake(run, run.Get(Scarred));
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

    private static Planner MakePlanner(Run run)
    {
        SurfaceDomain domain = run.Get(Stages.Domain);
        PatchPlan plan = run.Get(Plan);
        float pixel = domain.SampleLength / plan.Samples[0].Width, radius = Radius(plan);

        // A slip in a weave finer than the working mesh hardly shows, but one in rows does.
        Phase? phase = plan.Patterns is [{ IsEvident: true } pattern]
            ? new Phase(
                domain.Mesh, domain.Field, pixel, pattern.Lattice, pattern.HasRows ? 1 : Edge(plan), run.Workers)
            : null;
        plan.Describe(run);
        float reach = radius * plan.Overlap / (2 * RadiusShare * plan.PatchSize);
        return new Planner(
            domain, pixel, radius, reach, plan.CellFor((int)(radius / RadiusShare)), phase, Mixture.Read(run, Stages));
    }

    private static Tuple<Cover, List<int[]>> PlanWhole(Run run)
    {
        Planner planner = run.Get(Planning);
        run.Workers.Progress.Begin("Planning patches", 0.25f, 0.35f);
        var cover = new Cover(planner.Domain.Mesh.FaceCount);
        return new(cover, planner.Found(cover, run.Workers));
    }

    private static SurfaceTarget GrowWhole(Run run)
    {
        var (cover, sites) = run.Get(Sites);
        PatchPlan plan = run.Get(Plan) with { Variety = run.Get(PatchOptions.Variety) };
        var target = new SurfaceTarget(plan, run.Get(Images), new Cover(cover), run.Get(Planning));
        Grow(run, target, sites, run.Get(JobOptions.Seed));
        return target;
    }

    /// <summary>
    /// Bares the core of the chosen faces and grows it anew, with the seam in a band inside their border.
    /// </summary>
    private static Grown Redo(Run run)
    {
        bool hasExisting = run.IsSet(BakeOptions.Existing);
        if (run.Get(InputMesh.Given).Triangles(run, SurfaceOptions.RedoFaces) is not { } triangles)
        {
            return hasExisting
                ? throw new RefusalException(
                    "'existing' is given, but no 'redo_faces'. Say which triangles to texture anew.")
                : new Grown(run.Get(Whole).ToLayout(), run.Get(Whole));
        }

        Planner planner = run.Get(Planning);
        float overlap = 2 * planner.Reach * planner.Pixel;
        var region = new Region(planner.Domain.Working, triangles, overlap, run.Workers.Progress);
        SurfaceTarget? old = hasExisting ? null : run.Get(Whole);
        ExistingTexture? existing = hasExisting ? new ExistingTexture(run, planner.Domain.Working) : null;
        Cover cover = old is null ? new Cover(planner.Domain.Mesh.FaceCount) : new Cover(old.Cover);

        // An existing texture may be blank inside the border, or another material altogether.
        bool joinsOutside = existing?.ResemblesSample(region.Outside) ?? true;
        bool joinsInside = joinsOutside && (existing?.ResemblesSample(region.Band) ?? true);
        for (int face = 0; face < cover.Floors.Length; face++)
        {
            if (!(region.Closed[face] ? joinsOutside : joinsInside && !region.IsCore(face)))
            {
                cover.Clear(face);
            }
            else if (old is null)
            {
                cover.Floors[face] = Cover.Existing;
            }
        }

        // An existing texture is read as plain features, so it is matched against those.
        int first = cover.PatchCount;
        PatchPlan plan = run.Get(Plan) with { Variety = run.Get(PatchOptions.Variety), Tolerance = RedoTolerance };
        plan = hasExisting ? plan with { Planes = plan.Features.Planes } : plan;
        planner = planner with
        {
            Closed = [.. region.Closed.Select(
                (closed, face) => closed || (region.Straddles[face] && cover.Floors[face] != Cover.Bare))],
        };
        var target = new SurfaceTarget(plan, old?.Images ?? SearchImage.All(plan, run.Workers), cover, planner)
        {
            Existing = existing is null ? null : existing.FeatureAt,
            FirstWanted = first,
            Laid = first,
        };
        old?.Patches.ForEach(patch => target.Add([], patch));
        int seed = run.Get(JobOptions.Seed) ^ (int)new RandomStream(run.Get(SurfaceOptions.RedoSeed)).Next();
        Grow(run, target, planner.Found(cover, run.Workers), seed);
        Redone redone = new(region.Triangles, old?.Cover.Floors, first, cover.PatchCount);
        return new Grown(target.ToLayout() with { Redone = redone }, target);
    }

    private static SurfaceLayout AddScars(Run run)
    {
        var (layout, target) = run.Get(Redone);
        return run.IsSet(SurfaceOptions.ScarPoints) || run.Get(ScarOptions.Count) > 0
            ? Scarring.Add(run, layout, target, run.Get(Planning).Pixel)
            : layout;
    }

    private static void Grow(Run run, SurfaceTarget target, List<int[]> sites, int seed)
    {
        int firstMend = target.Patches.Count + sites.Count;
        target.Add(sites, run.Workers.Progress);
        Patcher.Lay(target, seed, run.Get(SurfaceOptions.Passes), run.Workers, (0.35f, 0.75f));
        run.Report.Set("patches", target.Patches.Count(patch => patch is not null));
        run.Report.Set("mended", target.Patches.Skip(firstMend).Count(patch => patch is not null));
    }

    private sealed record Grown(SurfaceLayout Layout, SurfaceTarget Target);
}
