using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// <c>surface_triangles</c>: the progressive surface method (Computer Engineering, 2011). The mesh is evened out, a
/// field gives each triangle a direction and a scale, the scales are clustered, and one flat texture is made that
/// passes through them all. Each triangle is then extended from a neighbour in that texture, or searched for.
/// It departs from the paper in three ways: an extension must keep to the field's direction and scale; by default a
/// triangle whose several neighbours agree is extended too; and for a bake, borders are joined along seams.
/// </summary>
internal static class SurfaceTriangles
{
    /// <summary>The longest edge of the subdivision, which must be fine enough to follow single triangles.</summary>
    private const float Fineness = 0.6f;

    private const float LargestFactor = 16;

    /// <summary>A triangle's edge as a share of the sample's side. Without a sample it is the usual one.</summary>
    private const float ShortestEdge = 0.11f, LongestEdge = 0.16f, UsualEdge = 0.13f;

    private static readonly ChoiceOption<MeshOutput> Output = new(
        MeshOutputs.Output.Key, MeshOutput.Image, MeshOutputs.Output.Label, MeshOutputs.Output.Help,
        [
            .. MeshOutputs.Outputs,
            (MeshOutput.CornerUvs, "corner_uvs", "The flat texture, and UVs into it for the mesh's own triangles."),
        ]);

    private static readonly NumberOption Factor = new(
        "texture_factor", 2, 1, LargestFactor, "", "Texture Size",
        "The side of the flat texture that triangles are cut from, in samples. A larger one gives fewer seams.");

    private static readonly NumberOption Tolerance = new(
        "scale_tolerance", 0.12, 0.01, 1, "", "Scale Tolerance",
        "How far a triangle's scale may be from the field's, as a share. More gives fewer seams and a looser scale.");

    private static readonly ChoiceOption<Extension> Extending = new(
        "extension", Extension.Wide, "Extension", "When a triangle continues its neighbour without a search.",
        (Extension.None, "none", "Never: every triangle is searched for."),
        (Extension.Single, "single", "When it has one finished neighbour, as in the paper."),
        (Extension.Wide, "wide", "Also when it has several that agree."));

    private static readonly SwitchOption ResampleEach = new(
        "resample_each", false, "Resample Each Triangle",
        "Cuts triangles from the sample, resampled for each, and makes no flat texture. It is slower.");

    private static readonly DomainStages Even = new(EdgeShare, Fineness), Own = new(EdgeShare, 0);
    private static readonly Stage<LaidTriangles> OnEven = new(static run => Lay(run, run.Get(Even.Domain), Rim(run)));
    private static readonly Stage<LaidTriangles> OnOwn = new(static run => Lay(run, run.Get(Own.Domain), Rim(run) / 2));
    private static readonly Stage<SurfaceLayout> Joined =
        new(static run => TriangleJoiner.Join(run.Get(OnEven), Rim(run), run.Workers));

    public static readonly Method Method = new(
        "surface_triangles", "Surface by Triangles",
        "Grows the sample over a mesh one triangle at a time, with a scale that changes smoothly.",
        [
            .. OptionSets.Mesh, Output, .. FieldOptions.All, Progressive.Classes, Factor,
            Tolerance, Extending, ResampleEach,
        ],
        Run)
    { Memory = Memory };

    /// <summary>The flat texture holds every map, at several samples' size.</summary>
    private static MemoryNeed Memory(Run run)
    {
        MemoryNeed mesh = MeshOutputs.Memory(run);
        bool isFlatMade = !run.Get(ResampleEach) && run.Get(Output) is MeshOutput.Image or MeshOutput.CornerUvs;
        double sample = (double)OutputMemory.OfSamples(run) / Math.Max(1, run.Addresses(SampleOptions.Sample).Length);
        return mesh with { Bytes = mesh.Bytes + (isFlatMade ? (long)(sample * Math.Pow(run.Get(Factor), 2)) : 0) };
    }

    private static void Run(Run run)
    {
        if (run.Get(Output) == MeshOutput.CornerUvs)
        {
            WriteCornerUvs(run, run.Get(OnOwn));
        }
        else if (!MeshOutputs.WriteField(run, Even))
        {
            MeshOutputs.CheckBake(run);
            Baker.Bake(run, run.Get(Joined));
        }
    }

    /// <summary>
    /// A triangle holds an element or two, and is small enough to leave the search a choice. In feature pixels.
    /// </summary>
    private static float Edge(Run run) => run.Get(Traits.OfSamples).Min(traits =>
        MathF.Max(2, Math.Clamp(2 * traits.ElementSize, ShortestEdge * traits.Room, LongestEdge * traits.Room)));

    private static float EdgeShare(Run run) => run.Find(SampleOptions.Sample) is { } sample
        ? Edge(run) * run.Get(Features.OfSamples).Downsampling / sample.Width
        : UsualEdge;

    /// <summary>How far a triangle's texture may run on over its neighbours.</summary>
    private static float Rim(Run run) => 0.35f * Edge(run);

    private static LaidTriangles Lay(Run run, SurfaceDomain domain, float rim)
    {
        float[] classes = ScaleClasses.Cluster(domain.Field.Scales, run.Get(Progressive.Classes));
        run.Report.Set("class_scales", Array.ConvertAll(classes, scale => (double)scale));
        run.Workers.Progress.Begin("Making the flat texture", 0.25f, 0.35f);
        Exemplar exemplar = MakeExemplar(run, domain, classes);
        run.Workers.Progress.Begin("Laying triangles", 0.35f, 0.6f);
        return new TriangleGrower(
            domain, exemplar, run.Get(Extending), run.Get(Tolerance), rim, run.Get(JobOptions.Seed))
            .Grow(run.Report, run.Workers.Progress);
    }

    private static Exemplar MakeExemplar(Run run, SurfaceDomain domain, float[] classes)
    {
        SampleSet samples = run.Get(SampleSet.Given);
        Features features = run.Get(Features.OfSamples);
        float middle = MathF.Sqrt(classes[0] * classes[^1]), pixel = domain.SampleLength / samples[0].Width;
        if (run.Get(ResampleEach))
        {
            return samples.Count == 1
                ? new ResampledExemplar(samples, features, pixel * features.Downsampling, middle, run.Workers)
                : throw new RefusalException("'resample_each' works from one sample. Give only one, or turn it off.");
        }

        // The flat texture grows, within reason, until the largest triangle has room to move in it.
        float largest =
            2 * domain.Mesh.Flat.Max(corner => corner.Length()) / (pixel * middle) + 4 * features.Downsampling;
        float needed = 1.5f * largest / Math.Min(samples[0].Width, samples[0].Height);
        return ProgressiveExemplar.Make(
            run, domain.SampleLength, classes, Math.Clamp(needed, run.Get(Factor), LargestFactor));
    }

    /// <summary>The paper's own output: the flat texture, and each corner's place in it.</summary>
    private static void WriteCornerUvs(Run run, LaidTriangles laid)
    {
        InputMesh input = laid.Domain.Working.Input;
        Vector2 size = laid.Exemplar.Texture.Maps[0].SampleSize / laid.Exemplar.Features.Downsampling;
        var uvs = new Vector2[3 * input.TriangleCount];
        for (int corner = 0; corner < input.Mesh.Corners.Length; corner++)
        {
            Vector2 place = laid.ToPlane[corner / 3].Apply(laid.Domain.Mesh.Flat[corner]) / size;
            uvs[input.CallerCorner(corner)] = place with { Y = 1 - place.Y };
        }

        run.Outputs.Add(
            "corner_uvs", Raster.From<Vector2>(uvs, new Shape(3, input.TriangleCount, 2, ElementType.Float32)));
        Array.ForEach(laid.Exemplar.Texture.Maps, map => run.Outputs.Add(map.OutputName, map.Image));
    }
}
