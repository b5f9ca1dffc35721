using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>How the probability map's chances become choices.</summary>
public enum PassageShape
{
    Tongues = 0,
    Scattered = 1,
}

/// <summary>
/// The passage from one bark to the next: which sample each patch comes from, and what tone it takes.
/// </summary>
internal sealed class Passage
{
    public static readonly ChoiceOption<PassageShape> Shape = new(
        "passage", PassageShape.Tongues, "Passage", "How two barks share the stretch where they meet.",
        (PassageShape.Tongues, "tongues", "The older bark reaches up in narrowing strips."),
        (PassageShape.Scattered, "scattered", "Each patch draws its sample by chance."));

    public static readonly NumberOption BlendTone = new(
        "blend_tone", 1, 0, 1, "", "Blend Tone",
        "How far colour and contrast change gradually from one bark to the next. At 0 each patch keeps its own.");

    public static readonly Option[] Options = [SurfaceOptions.AgeStart, SurfaceOptions.AgeEnd, Shape, BlendTone];

    /// <summary>The distance from one tongue to the next, in patch steps.</summary>
    private const float TongueSpacing = 3.3f;

    /// <summary>How far tongues run sideways for each pixel upwards, so that they do not follow the columns.</summary>
    private const float Lean = 0.03f;

    private readonly PassageShape shape;
    private readonly Guide? guide;
    private readonly Vector2 size;
    private readonly float start, end, blend;
    private readonly int tongues, seed, sampleCount;

    public Passage(Run run, PatchPlan plan)
    {
        var (width, height) = FlatOutput.Size(run);
        (shape, blend, guide, size) = (run.Get(Shape), run.Get(BlendTone), run.Get(Guide.Given), new(width, height));
        (seed, sampleCount) = (run.Get(JobOptions.Seed), plan.Samples.Count);
        (start, end) = (run.Get(SurfaceOptions.AgeStart), run.Get(SurfaceOptions.AgeEnd));
        if (start > end && guide is null)
        {
            throw new RefusalException($"'age_start' is {start}, above 'age_end', {end}. Swap them, or the samples.");
        }

        tongues = Math.Max(1, (int)(width / (TongueSpacing * Math.Max(1, plan.PatchSize - plan.Overlap)) + 0.5f));
    }

    /// <summary>The chances that patches draw their samples by.</summary>
    public SampleChances Draws => shape == PassageShape.Tongues ? DrawInTongues : Chances;

    /// <summary>The plan with its samples matched in the tone that they will take.</summary>
    public PatchPlan Neutral(PatchPlan plan) =>
        blend > 0 ? plan with { Planes = Array.ConvertAll(plan.Planes, Neutral) } : plan;

    /// <summary>
    /// Pulls each patch towards the mix of samples that the probability map gives at each of its points.
    /// </summary>
    public Layout Blend(Layout layout) => blend == 0 ? layout : layout with
    {
        Patches = [.. layout.Patches.Select(patch => patch with
        {
            Shares = (point, shares) =>
            {
                Chances(layout.Tiling.Wrap(point / size, Vector2.One), shares[..sampleCount]);
                foreach (ref float share in shares)
                {
                    share *= blend;
                }

                shares[patch.Sample] += 1 - blend;
            },
        })],
    };

    /// <summary>
    /// The probability map: the guide, or else a ramp from the first sample at the bottom to the last.
    /// </summary>
    private void Chances(Vector2 place, Span<float> chances)
    {
        if (guide is not null)
        {
            guide.Chances(place, chances);
            return;
        }

        float youth = Math.Clamp((1 - place.Y - start) / MathF.Max(end - start, 1e-6f), 0, 1) * (chances.Length - 1);
        for (int sample = 0; sample < chances.Length; sample++)
        {
            chances[sample] = MathF.Max(0, 1 - MathF.Abs(youth - sample));
        }
    }

    /// <summary>
    /// Draws by a wave round the trunk in place of random. The wave takes every value from 0 to 1 equally often, so
    /// each sample still gets its share, but patches above each other draw alike.
    /// </summary>
    private void DrawInTongues(Vector2 place, Span<float> chances)
    {
        Chances(place, chances);
        float turns = place.X * tongues, within = turns - MathF.Floor(turns);
        float Knot(int index) => new RandomStream(seed, index % tongues, -2).Between(-0.3f, 0.3f);
        float phase = turns + Knot((int)turns) * (1 - within) + Knot((int)turns + 1) * within;
        phase += new RandomStream(seed, -1, -2).Fraction() + Lean * place.Y * size.Y / size.X * tongues;
        float luck = MathF.Min(2 * MathF.Abs(phase - MathF.Round(phase)), 0.9999f);
        bool drawn = false;
        for (int sample = 0; sample < chances.Length; sample++)
        {
            bool wins = !drawn && ((luck -= chances[sample]) < 0 || sample == chances.Length - 1);
            (chances[sample], drawn) = (wins ? 1 : 0, drawn || wins);
        }
    }

    /// <summary>A plane less its mean colour, so that a seam between two barks follows their structure.</summary>
    private FeaturePlane Neutral(FeaturePlane own)
    {
        FeaturePlane plane = own.Copy();
        Span<uint> values = plane.Values.AsSpan(0, plane.Width * plane.Height);
        Vector4 sum = default;
        foreach (uint feature in values)
        {
            sum += Feature.Unpack(feature);
        }

        Vector4 shift = (new Vector4(Feature.Top / 2f) - sum / values.Length) * blend;
        foreach (ref uint feature in values)
        {
            feature = Feature.Pack(Feature.Unpack(feature) + shift);
        }

        return plane;
    }
}
