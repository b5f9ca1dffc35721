using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>A layout, with the target that scars can be laid on.</summary>
internal sealed record Grown(SurfaceLayout Layout, SurfaceTarget Target);

/// <summary>
/// Bares the core of the chosen faces and grows it anew from the sample, with the seam in a band inside their border.
/// </summary>
internal static class Redo
{
    /// <summary>
    /// A redo is hemmed in on all sides, so it takes more chance for a new seed to give something new.
    /// </summary>
    private const float Chance = 0.3f;

    /// <summary>The whole surface, with the chosen faces redone if there are any.</summary>
    public static readonly Stage<Grown> Applied = new(Apply);

    private static Grown Apply(Run run)
    {
        if (run.IsSet(Heal.SourceFaces))
        {
            throw new RefusalException("'source_faces' is for healing. Give either that or a 'sample', not both.");
        }

        bool hasExisting = run.IsSet(BakeOptions.Existing);
        if (run.Get(InputMesh.Given).Triangles(run, SurfaceOptions.RedoFaces) is not { } triangles)
        {
            return hasExisting
                ? throw new RefusalException(
                    "'existing' is given, but no 'redo_faces'. Say which triangles to texture anew.")
                : new Grown(run.Get(Surface.Whole).ToLayout(), run.Get(Surface.Whole));
        }

        Planner planner = run.Get(Surface.Planning);
        float overlap = 2 * planner.Reach * planner.Pixel;
        var region = new Region(planner.Domain.Working, triangles, overlap, run.Workers.Progress);
        SurfaceTarget? old = hasExisting ? null : run.Get(Surface.Whole);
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
        PatchPlan plan = run.Get(Surface.Plan) with { Variety = run.Get(PatchOptions.Variety), Tolerance = Chance };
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
        Surface.Grow(run, target, planner.Found(cover, run.Workers), seed);
        Redone redone = new(region.Triangles, old?.Cover.Floors, first, cover.PatchCount);
        return new Grown(target.ToLayout() with { Redone = redone }, target);
    }
}
