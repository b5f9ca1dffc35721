using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>
/// How strongly a rule draws its sample to each corner of a subdivision. Values about 1 apart are as different as a
/// floor and a wall are for moss, so that one border suits every rule.
/// </summary>
/// <param name="Allowed">For each corner, from 0 where the sample must never show to 1. Null allows all.</param>
internal sealed record Affinity(ShapeMeasures Shape, float[] Values, float[]? Allowed = null)
{
    /// <summary>
    /// Weather works on forms about as large as its sample, yet between these shares of the root of the surface's
    /// area: a pebble has hollows too, and the snow line of a mountain strays by more than a sample.
    /// </summary>
    private const float SmallestForms = 1f / 16, LargestForms = 1f / 5;

    /// <summary>
    /// The subdivision's edges across a form. Wear needs more, to keep off the middle of a narrow beam.
    /// </summary>
    private const float EdgesAcross = 12, EdgesAcrossForWear = 16;

    /// <summary>
    /// The range of values for each measure. The wider it is, the more closely the border keeps to the rule: wear
    /// clings to its edges, while moss leaves gaps even on top.
    /// </summary>
    private const float SlopeRange = 0.7f, SteepRange = 1.5f, HeightRange = 2, HollowRange = 1, EdgeRange = 1.2f;

    /// <summary>Tilts count against the steepest on the surface, or against this one: 1 - cos 20 degrees.</summary>
    private const float LeastTilt = 0.06f;

    /// <summary>
    /// What the surface round about counts in a slope, and what height does. Moss then hangs over the rim of a block,
    /// and snow leaves the eaves before the ridge.
    /// </summary>
    private const float Around = 0.4f, HeightInSlope = 0.1f;

    /// <summary>The sine of the overhang, about 6 degrees, from which a face is an underside.</summary>
    private const float Overhang = 0.1f;

    /// <summary>A face that looks further down than this is an underside, however smoothly it is shaded.</summary>
    private const float FaceOverhang = 0.3f;

    /// <summary>For the first rule.</summary>
    public static readonly Stage<Affinity> OfRule = new(static run =>
    {
        MixRule rule = run.Get(MixOptions.By);
        InputMesh input = run.Get(InputMesh.Given);
        float root = MathF.Sqrt(input.Area);
        float length = Math.Clamp(DomainStages.SampleLength(run), SmallestForms * root, LargestForms * root);
        float edge = length / (rule == MixRule.Edges ? EdgesAcrossForWear : EdgesAcross);
        var shape = new ShapeMeasures(input, length, edge, run.Workers);
        Affinity AtVertices(float[] values, float range) =>
            new(shape, Array.ConvertAll(shape.Mesh.Corners, vertex => range * values[vertex]));
        return rule switch
        {
            MixRule.Slope => BySlope(run, shape),
            MixRule.Steep => new(shape, [.. Tilts(run, shape).Tilts.Select(tilt => SteepRange * MathF.Sqrt(tilt))]),
            MixRule.Height => AtVertices(Heights(shape, Up(run)), -HeightRange),
            MixRule.Peaks => AtVertices(Heights(shape, Up(run)), HeightRange),
            MixRule.Hollows => AtVertices(shape.Hollowness(), HollowRange),
            MixRule.Edges => AtVertices(shape.Sharpness(), EdgeRange),
            _ => new(shape, new float[shape.Mesh.Corners.Length]),
        };
    });

    private static Vector3 Up(Run run) => run.Get(run.IsSet(MixOptions.Up) ? MixOptions.Up : FieldOptions.Direction);

    /// <summary>For each vertex, from 0 at the bottom to 1 at the top. The bumps of a floor stay near 0.</summary>
    private static float[] Heights(ShapeMeasures shape, Vector3 up)
    {
        float[] heights = Array.ConvertAll(shape.Mesh.Positions, position => Vector3.Dot(position, up));
        float low = heights.Min(), range = MathF.Max(heights.Max() - low, shape.Length / 4);
        return Array.ConvertAll(heights, height => (height - low) / range);
    }

    /// <summary>By the square of the tilt, since snow hardly minds a gentle slope and slides off a steep one.</summary>
    private static Affinity BySlope(Run run, ShapeMeasures shape)
    {
        var (tilts, allowed) = Tilts(run, shape);
        float[] heights = Heights(shape, Up(run));
        float Value(int vertex, float tilt) => HeightInSlope * heights[vertex] - SlopeRange * tilt * tilt;
        return new Affinity(shape, [.. shape.Mesh.Corners.Zip(tilts, Value)], allowed);
    }

    /// <summary>
    /// For each corner, its tilt from 0 on a floor to 1 on the steepest slope or a wall, and how clear it is of being
    /// an underside. They follow the shading normals, so a smooth rock shows no facets and a crease stays sharp.
    /// </summary>
    private static (float[] Tilts, float[] Clear) Tilts(Run run, ShapeMeasures shape)
    {
        var (up, frames, faces) = (Up(run), run.Get(TangentFrames.Given), shape.Faces);
        float[] around = shape.Levelness(up), tilts = new float[faces.Weights.Length], clear = new float[tilts.Length];
        float steepest = Math.Clamp(1 - around.Min(), LeastTilt, 1);
        run.Workers.ForEach(faces.Parents.Length, face =>
        {
            FaceFrames own = frames.Of(faces.Parents[face]);
            for (int corner = 3 * face; corner < 3 * face + 3; corner++)
            {
                Vector3 normal = own.Normals.At(faces.Weights[corner]);
                float level = Vector3.Dot(normal, up) / (normal.Length() + 1e-20f);
                float tilt = 1 - (1 - Around) * level - Around * around[faces.Mesh.Corners[corner]];
                tilts[corner] = MathF.Max(0, tilt) / steepest;

                // An upright wall is three quarters clear, so its coat keeps some gaps.
                float clearance = MathF.Min(level + Overhang, Vector3.Dot(own.Normal, up) + FaceOverhang);
                clear[corner] = Math.Clamp(0.75f * clearance / Overhang, 0, 1);
            }
        });
        return (tilts, clear);
    }
}
