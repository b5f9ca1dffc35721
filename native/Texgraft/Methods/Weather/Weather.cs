using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// <c>surface</c> with samples that rules place. The others make the ground, and each of these a coat. All are grown
/// as plain surfaces, each in a branch of the run that sees only its own samples, so each has its own size, rows and
/// patches. The bake then decides between them texel by texel.
/// </summary>
internal static class Weather
{
    /// <summary>A coat that misses its share by more than this is warned of.</summary>
    private const float Shortfall = 0.05f;

    /// <summary>The share of a run's progress that comes before the bake.</summary>
    private const float Growing = 0.75f;

    /// <summary>What is about the ground's samples or its faces, and would be wrong for a coat.</summary>
    private static readonly Option[] OnlyForGround =
        [PatchOptions.PatchSize, .. SurfaceOptions.All, .. ScarOptions.All];

    private static readonly Stage<SampleSet> Reliefs = new(static run =>
    {
        // A coat's own relief counts for too little to be worth the search for pale joints.
        bool isGround = run.Get(MixOptions.By) == MixRule.None;
        return ReliefRanks.Of(run.Get(ScarSet.Given).Samples, run.Get(SampleTiling.OfSamples), isGround, run.Workers);
    });

    /// <summary>A coat needs about as much again as a plain surface of its size does.</summary>
    public static MemoryNeed Memory(Run run)
    {
        MemoryNeed plain = MeshOutputs.Memory(run);
        return plain with
        {
            Bytes = plain.Bytes + Rules(run).Sum(rule => MeshOutputs.WorkingMemory(run, SizeOf(run, rule))),
        };
    }

    /// <param name="plain">The layout of a plain surface.</param>
    public static void Bake(Run run, Stage<SurfaceLayout> plain)
    {
        int[] rules = Rules(run);
        if (rules.Length == 0)
        {
            Baker.Bake(run, GrowGround(run, plain));
            return;
        }

        Run[] branches = Branch(run, rules);
        float part = 1f / branches.Length;
        SurfaceLayout ground = run.Workers.Progress.Within(0, part, () => GrowGround(branches[0], plain));
        Coat[] coats = [.. rules.Select((rule, index) => run.Workers.Progress.Within(
            Growing * part * (index + 1), part, () => GrowCoat(branches[index + 1], SampleOf(run, rule), plain)))];
        var coating = new Coating(branches[0].Get(Reliefs), coats);
        run.Report.Include(branches[0].Report);
        Describe(run, rules, Array.ConvertAll(branches[1..], branch => branch.Get(CoatPlan.OfRule)!));
        Baker.Bake(run, ground, coating);
    }

    private static int Entries(Run run) => run.Addresses(MixOptions.By) is [.., var last] ? last.Index + 1 : 0;

    /// <summary>Which entries of 'mix_by' are rules.</summary>
    private static int[] Rules(Run run) =>
        [.. Enumerable.Range(0, Entries(run)).Where(entry => run.Get(MixOptions.By, entry) != MixRule.None)];

    private static int SampleOf(Run run, int rule) => run.Get(SampleSet.Given).Count - Entries(run) + rule;

    private static float SizeOf(Run run, int rule) =>
        run.Get(MixOptions.Size, rule) is > 0 and var own ? own : run.Get(MeshOptions.SampleSize);

    private static SurfaceLayout GrowGround(Run run, Stage<SurfaceLayout> plain)
    {
        // Bad scars are refused before any work is spent.
        ScarSet.Scatter(run);
        return run.Get(plain);
    }

    private static Coat GrowCoat(Run branch, int sample, Stage<SurfaceLayout> plain)
    {
        try
        {
            return new Coat(branch.Get(plain), branch.Get(Reliefs), branch.Get(CoatPlan.OfRule)!.Mask);
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException($"'{new Address(SampleOptions.Sample.Key, sample)}' cannot be mixed in. "
                + refusal.Message.Replace(MeshOptions.SampleSize.Key, MixOptions.Size.Key, StringComparison.Ordinal));
        }
    }

    /// <summary>The ground's branch, and then one for each rule.</summary>
    private static Run[] Branch(Run run, int[] rules)
    {
        SampleSet samples = run.Get(SampleSet.Given);
        Check(run, samples.Count);
        float[]? weights = Mixture.Weights(run, samples.Count);
        int[] ground = [.. Enumerable.Range(0, samples.Count).Except(rules.Select(rule => SampleOf(run, rule)))];
        void ForGround(Settings settings)
        {
            Keep(settings, samples, ground);

            // Samples that are painted nowhere are left to 'age'.
            if (Columns(weights, samples.Count, ground) is { } own && own.All<float>().ContainsAnyExcept(0))
            {
                settings.Put(new Address(SurfaceOptions.SampleWeights.Key), own);
            }
        }

        Action<Settings> ForCoat(int rule) => settings =>
        {
            Array.ForEach(OnlyForGround, option => settings.Unset(option.Key));
            Keep(settings, samples, [SampleOf(run, rule)]);
            settings.SetNumber(MixOptions.By.Key, (int)run.Get(MixOptions.By, rule));
            Array.ForEach(MixOptions.OfRule, option => settings.SetNumber(option.Key, run.Get(option, rule)));
            settings.SetNumber(MeshOptions.SampleSize.Key, SizeOf(run, rule));

            // The less a coat covers, the more of its seams its own border hides, and the less it is mended.
            int passes = (int)(CoatPlan.ShareOf(run, rule) * run.Get(SurfaceOptions.Passes));
            settings.SetNumber(SurfaceOptions.Passes.Key, passes);

            // Two coats of one rule must not have the same bays and islands.
            settings.SetNumber(JobOptions.Seed.Key, new RandomStream(run.Get(JobOptions.Seed), rule).Next() >> 1);
            if (Columns(weights, samples.Count, [SampleOf(run, rule)]) is { } own)
            {
                settings.Put(new Address(SurfaceOptions.SampleWeights.Key), own);
            }
        };
        return run.Branch(
            [ForGround, .. rules.Select(ForCoat)], InputMesh.Given, UvMap.Given, TangentFrames.Given, Facets.OfInput,
            LastRemeshing.OfInput);
    }

    private static void Check(Run run, int samples)
    {
        int entries = Entries(run);
        if (entries >= samples)
        {
            throw new RefusalException(
                $"'mix_by' places {entries} of the samples, but there {(samples > 1 ? "are" : "is")} only {samples}. "
                + "Give the sample to lie underneath, and then one for each rule.");
        }

        foreach (Address extra in MixOptions.OfRule.SelectMany(run.Addresses).Where(given => given.Index >= entries))
        {
            throw new RefusalException($"'{extra}' is given, but 'mix_by' has no rule for it.");
        }

        if (!run.IsSet(SurfaceOptions.SampleWeights)
            && Rules(run).Any(rule => run.Get(MixOptions.By, rule) == MixRule.Painted))
        {
            throw new RefusalException("'mix_by' is painted, but 'sample_weights' is missing. Give the paint there.");
        }
    }

    /// <summary>
    /// Leaves some samples, and no rule or weights. They are handed on as read, so that the channels of all agree.
    /// </summary>
    private static void Keep(Settings settings, SampleSet samples, int[] kept)
    {
        Option[] dropped =
        [
            SampleOptions.Sample, SampleOptions.Maps, SampleOptions.Exclude, SampleOptions.EvenLighting,
            SurfaceOptions.SampleWeights, MixOptions.By, .. MixOptions.OfRule,
        ];
        Array.ForEach(dropped, option => settings.Unset(option.Key));
        foreach (var (index, sample) in kept.Select(number => samples[number]).Index())
        {
            foreach (Map map in sample.Maps)
            {
                ArrayOption option = map.Kind == MapKind.Colour ? SampleOptions.Sample : SampleOptions.Maps;
                settings.Put(new Address(option.Key, index, map.Name), map.Image);
            }

            if (sample.Exclude is { } exclude)
            {
                settings.Put(new Address(SampleOptions.Exclude.Key, index), exclude);
            }
        }
    }

    private static Raster? Columns(float[]? table, int columns, int[] kept) => table is null
        ? null
        : Raster.From<float>(
            [.. table.Where((_, at) => kept.Contains(at % columns))],
            new Shape(kept.Length, table.Length / columns, 1, ElementType.Float32));

    private static void Describe(Run run, int[] rules, CoatPlan[] plans)
    {
        run.Report.Set("mix_shares", Array.ConvertAll(plans, plan => (double)plan.Covered));
        foreach (var (rule, plan) in rules.Zip(plans))
        {
            if (run.Get(MixOptions.By, rule) == MixRule.Slope && plan.Wanted - plan.Covered > Shortfall)
            {
                run.Report.Warn(
                    $"Sample {SampleOf(run, rule) + 1} covers {plan.Covered:0%} of the surface and not "
                    + $"{plan.Wanted:0%}, since by slope it never goes on an underside.");
            }
        }
    }
}
