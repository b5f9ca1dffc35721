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
    /// <summary>
    /// A patch's radius, as a share of the largest square in the sample. A regular pattern bears repeating, and shows
    /// seams more, so its patches are larger.
    /// </summary>
    private const float RadiusShare = 0.26f, RegularRadiusShare = 0.3f;

    /// <summary>The working mesh's edges that fit in a patch's radius.</summary>
    private const float EdgesInRadius = 5;

    /// <summary>A sample at least this regular is kept in phase over the surface.</summary>
    private const float Regular = 0.42f;

    private static readonly DomainStages Stages = new(
        static run =>
            (run.Find(SampleOptions.Sample) is null ? RadiusShare : Radius(run) / SampleWidth(run)) / EdgesInRadius,
        Remesher.Longest);

    private static readonly Stage<Planner> Planning = new(MakePlanner);
    private static readonly Stage<Tuple<Cover, Plan>> FirstPlan = new(PlanWhole);
    private static readonly Stage<Grown> Whole = new(GrowWhole);
    private static readonly Stage<Grown> Redone = new(Redo);
    private static readonly Stage<SurfaceLayout> Scarred = new(AddScars);

    public static readonly Method Method = new(
        "surface", "Surface", "Grows the sample over a mesh in large patches, and bakes it into the mesh's UVs.",
        [
            .. OptionSets.Mesh, MeshOutputs.Output, .. FieldOptions.All,
            PatchOptions.PatchSize,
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

    /// <summary>In feature pixels. A window of this radius fits every sample.</summary>
    private static float Radius(Run run)
    {
        Features features = run.Get(Features.OfSamples);
        int room = features.Planes.Min(plane => plane.LargestSquare());
        float share = Pattern(run) is null ? RadiusShare : RegularRadiusShare;
        float wanted = run.Get(PatchOptions.PatchSize) is > 0 and var size ? size / 2f / features.Downsampling : share * room;
        return MathF.Min(MathF.Max(wanted, 3), (room - 1) / 2);
    }

    private static Lattice? Pattern(Run run) =>
        run.Get(SampleSet.Given).Count == 1
            && run.Get(Traits.OfSamples)[0].Lattice is { Regularity: >= Regular } lattice ? lattice : null;

    private static float SampleWidth(Run run) =>
        (float)run.Get(SampleSet.Given)[0].Width / run.Get(Features.OfSamples).Downsampling;

    private static Planner MakePlanner(Run run)
    {
        SurfaceDomain domain = run.Get(Stages.Domain);
        float pixel = domain.SampleLength / SampleWidth(run), radius = Radius(run);
        Phase? phase = Pattern(run) is { } lattice
            ? new Phase(domain.Mesh, domain.Field, pixel, lattice, radius / EdgesInRadius, run.Workers)
            : null;
        run.Report.Set("patch_size", MathF.Round(2 * radius * run.Get(Features.OfSamples).Downsampling));
        return new Planner(domain, pixel, radius, phase, Mixture.Read(run, Stages));
    }

    private static Tuple<Cover, Plan> PlanWhole(Run run)
    {
        Planner planner = run.Get(Planning);
        run.Workers.Progress.Begin("Planning patches", 0.25f, 0.35f);
        var cover = new Cover(planner.Domain.Mesh.FaceCount);
        return new(cover, planner.Found(cover, run.Workers));
    }

    private static Grown GrowWhole(Run run)
    {
        var (cover, plan) = run.Get(FirstPlan);
        var canvas = new SurfaceCanvas(new Cover(cover), [], run.Get(Features.OfSamples));
        return Grow(run, canvas, run.Get(Planning), plan, run.Get(JobOptions.Seed));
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
                : run.Get(Whole);
        }

        Planner planner = run.Get(Planning);
        var region =
            new Region(planner.Domain.Working, triangles, 0.4f * planner.Radius * planner.Pixel, run.Workers.Progress);
        Grown? old = hasExisting ? null : run.Get(Whole);
        ExistingTexture? existing = hasExisting ? new ExistingTexture(run, planner.Domain.Working) : null;
        Cover cover = old is null ? new Cover(planner.Domain.Mesh.FaceCount) : new Cover(old.Layout.Cover);

        // An existing texture may be blank inside the border, or another material altogether.
        bool joinsOutside = existing?.ResemblesSample(region.Outside) ?? true;
        bool joinsInside = joinsOutside && (existing?.ResemblesSample(region.Band) ?? true);
        for (int face = 0; face < cover.Floors.Length; face++)
        {
            bool stays = region.Closed[face] ? joinsOutside : joinsInside && !region.IsCore(face);
            cover.Floors[face] = !stays ? Cover.Bare : old is null ? Cover.Existing : cover.Floors[face];
        }

        int first = cover.PatchCount;
        int seed = run.Get(JobOptions.Seed) ^ (int)new RandomStream(run.Get(SurfaceOptions.RedoSeed)).Next();
        planner = planner with { Closed = region.Closed };
        var canvas = new SurfaceCanvas(cover, [.. old?.Canvas.Cuts ?? []], run.Get(Features.OfSamples))
        {
            Existing = existing is null ? null : existing.FeatureAt,
            FirstWanted = first,
        };
        Grown grown = Grow(run, canvas, planner, planner.Found(cover, run.Workers), seed);
        Redone redone = new(region.Triangles, old?.Layout.Cover.Floors, first, cover.PatchCount);
        return grown with { Layout = grown.Layout with { Redone = redone } };
    }

    private static SurfaceLayout AddScars(Run run)
    {
        var (layout, canvas) = run.Get(Redone);
        return run.IsSet(SurfaceOptions.ScarPoints) || run.Get(ScarOptions.Count) > 0
            ? Scarring.Add(run, layout, canvas.Continued(), run.Get(Planning).Pixel)
            : layout;
    }

    private static Grown Grow(Run run, SurfaceCanvas canvas, Planner planner, Plan plan, int seed)
    {
        new Grower(canvas, planner, run.Get(SelectionPenalty.OfSamples), seed, run.Workers)
            .Grow(plan, run.Get(SurfaceOptions.Passes), run.Report);
        return new Grown(canvas.ToLayout(planner.Domain, run.Get(SampleSet.Given)), canvas);
    }

    private sealed record Grown(SurfaceLayout Layout, SurfaceCanvas Canvas);
}
