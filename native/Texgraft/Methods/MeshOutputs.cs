using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>What a run over a mesh produces.</summary>
public enum MeshOutput
{
    Image = 0,
    Field = 1,
    CornerUvs = 2,
    UvReport = 3,
}

/// <summary>What the mesh methods do alike before and instead of a bake.</summary>
internal static class MeshOutputs
{
    public static readonly (MeshOutput, string, string)[] Outputs =
    [
        (MeshOutput.Image, "image", "The texture and its maps, baked into the mesh's UVs."),
        (MeshOutput.Field, "field", "Only the direction and scale on each triangle, and the report on the UVs."),
        (MeshOutput.UvReport, "uv_report", "Only the report on the UVs, which is quick on any mesh."),
    ];

    public static readonly ChoiceOption<MeshOutput> Output =
        new("output", MeshOutput.Image, "Output", "What to produce.", Outputs);

    /// <summary>About how many faces of a working mesh fit in the area of one sample.</summary>
    private const int FacesInSample = 900;

    public static MemoryNeed Memory(Run run) => run.Get(Output) switch
    {
        MeshOutput.Image => OutputMemory.Baked(run, WithSamples),
        MeshOutput.UvReport => new MemoryNeed(null, WorkingMemory(run, 0)),
        _ => new MemoryNeed(null, WithSamples(run)),
    };

    /// <summary>
    /// From measured bytes for each triangle, each working face, and each texel of the strips in hand.
    /// </summary>
    public static long WorkingMemory(Run run, double size)
    {
        long maps = 1 + run.Addresses(SampleOptions.Maps).Count(address => address.Index == 0);
        long strips = (long)run.Workers.Count * Atlas.StripRows * run.Get(OutputOptions.Width) * (20 + 16 * maps);
        double samples = size > 0 ? RoughArea(run) / (size * size) : 0;
        double faces = Math.Min(FacesInSample * samples, DomainStages.MostFaces);
        return (128 << 20) + 700L * (run.Find(MeshOptions.Triangles)?.Height ?? 0) + 1200 * (long)faces + strips;
    }

    /// <summary>Refuses a bake that cannot succeed, before any work is spent on it.</summary>
    public static void CheckBake(Run run)
    {
        Baker.Size(run);
        run.Get(SampleSet.Given);
        run.Get(UvMap.Given);
    }

    /// <summary>Writes the UVs' report, or the field on each of the caller's triangles, if that is asked for.</summary>
    public static bool WriteField(Run run, DomainStages stages)
    {
        if (run.Get(Output) == MeshOutput.UvReport)
        {
            run.Get(UvMap.Given);
            return true;
        }

        if (run.Get(Output) != MeshOutput.Field)
        {
            return false;
        }

        if (run.IsSet(MeshOptions.Uvs))
        {
            run.Get(UvMap.Given);
        }

        var (working, field, _) = run.Get(stages.Domain);
        var vectors = new Vector3[working.Input.TriangleCount];
        int[] central = new int[working.Input.Mesh.FaceCount];
        float[] nearest = [.. central.Select(_ => float.MaxValue)];
        for (int fine = 0; fine < working.Fine.Parents.Length; fine++)
        {
            int parent = working.Fine.Parents[fine];
            float distance = Vector2.DistanceSquared(working.Fine.InParent(fine).Centre, new Vector2(1f / 3));
            if (distance < nearest[parent])
            {
                (central[parent], nearest[parent]) = (fine, distance);
            }
        }

        run.Workers.ForEach(central.Length, parent =>
        {
            int face = working.FaceUnder(central[parent]);
            Vector3 up = field.Up(working.Mesh, face), normal = working.Input.Mesh[parent].AreaVector;
            Vector3 flat = up - normal * (Vector3.Dot(up, normal) / (normal.LengthSquared() + 1e-36f));
            vectors[working.Input.CallerTriangle(parent)] =
                (flat.Length() > 0.1f ? Vector3.Normalize(flat) : up) * field.Scales[face];
        });
        run.Outputs.Add("field", Raster.From<Vector3>(vectors, new Shape(3, vectors.Length, 1, ElementType.Float32)));
        return true;
    }

    private static long WithSamples(Run run) =>
        WorkingMemory(run, run.Get(MeshOptions.SampleSize)) + OutputMemory.OfSamples(run);

    /// <summary>Judged from a few thousand triangles, which have not been checked yet.</summary>
    private static double RoughArea(Run run)
    {
        if (run.Find(MeshOptions.Positions) is not { Type: ElementType.Float32 } positions
            || run.Find(MeshOptions.Triangles) is not { } triangles)
        {
            return 0;
        }

        Vector3 Corner(int triangle, int k) =>
            triangles.Row<int>(triangle)[k] is var vertex && (uint)vertex < positions.Height
            ? positions.Row<Vector3>(vertex)[0]
            : default;
        int step = triangles.Height / 4099 + 1;
        return step * Enumerable.Range(0, triangles.Height / step)
            .Select(i => (double)new Triangle(Corner(i * step, 0), Corner(i * step, 1), Corner(i * step, 2)).Area)
            .Where(double.IsFinite).Sum();
    }
}
