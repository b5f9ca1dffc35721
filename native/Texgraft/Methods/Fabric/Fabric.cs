using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Cao, Mo and Yang, "A Method of Fabric Texture Synthesis Based on Structural Similarity Distinguishing": patch
/// sampling whose cost is colour x (2 - a + b), where a is the share of outline that two overlaps have in common and b
/// the share that only one has. It departs from the paper in that the cost ranks a shortlist rather than every place,
/// and, unless <c>variety</c> is 0 and <c>seam</c> is feather, in avoiding reuse and in cutting seams, which go round
/// outlines that they would break.
/// </summary>
internal static class Fabric
{
    /// <summary>A heavy weight on outlines must not make a cost negative, which would favour unlike colours.</summary>
    private const float LeastFactor = 0.05f;

    public static readonly Method Method = new(
        "fabric", "Fabric", "Patches matched on outlines as well as colour, so that prints and weaves run on unbroken.",
        [
            .. OptionSets.Flat, .. FabricOptions.All, .. OptionSets.Patches, PatchOptions.Variety,
            .. OptionSets.Orientations, .. OptionSets.Guidance,
        ],
        Run)
    {
        Memory = OutputMemory.Flat(static run =>
            run.Get(FabricOptions.StructureOnly) ? QuiltMemory.Estimate(run, 0) : QuiltMemory.Estimate(run)),
    };

    public static void Weave(Run run)
    {
        float weight = run.Get(FabricOptions.StructureWeight);
        PatchPlan plan = Quilter.Plan(run) with
        {
            Planes = run.Get(FabricOutlines.Marked),
            Rating = (known, candidate) => Rate(known, candidate, weight),
            OutlineWeight = weight,
        };
        Quilt.Finish(run, plan, passes: 0);
    }

    /// <summary>The paper's cost for two overlaps of one area, whose outlines have the given lengths.</summary>
    public static float Cost(float colour, int area, int length1, int length2, int common, float weight)
    {
        float a = 2f * common / (2 * area), b = (length1 + length2 - 2f * common) / (2 * area);
        return colour * MathF.Max(LeastFactor, 2 - weight * (a - b));
    }

    private static void Run(Run run)
    {
        FabricOutlines.Write(run);
        if (!run.Get(FabricOptions.StructureOnly))
        {
            Weave(run);
        }
    }

    /// <summary>
    /// The cost, halved, for each pixel and squared: the same order, in the unit of the engine's costs.
    /// </summary>
    private static float Rate(ReadOnlySpan<uint> known, ReadOnlySpan<uint> candidate, float weight)
    {
        var (colour, ours, theirs, common) = (0f, 0, 0, 0);
        for (int i = 0; i < known.Length; i++)
        {
            int first = (int)(known[i] >> 31), second = (int)(candidate[i] >> 31);
            colour += MathF.Sqrt(Feature.Distance(known[i], candidate[i]));
            (ours, theirs, common) = (ours + first, theirs + second, common + (first & second));
        }

        float cost = Cost(colour, known.Length, ours, theirs, common, weight) / (2 * known.Length);
        return cost * cost;
    }
}
