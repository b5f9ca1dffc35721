using System.Runtime.CompilerServices;

namespace Texgraft.Jobs;

/// <summary>
/// A method's view of its job: options, kept stages, workers, outputs and the report. Only the thread that runs
/// the method may use it; workers are handed plain values.
/// </summary>
public sealed class Run
{
    private readonly Settings settings;
    private readonly Dictionary<object, Kept> stages = [];
    private readonly List<Run> branches = [];
    private (Run Run, object[] Stages)? shared;
    private Kept? computing;

    internal Run(Settings settings, Workers workers, Outputs outputs)
    {
        this.settings = settings;
        Workers = workers;
        Outputs = outputs;
    }

    public Workers Workers { get; }

    public Outputs Outputs { get; }

    /// <summary>Figures and warnings for the caller. A kept stage says its part again on every run.</summary>
    public Report Report => computing?.Report ?? Whole;

    internal Report Whole { get; } = new();

    public int Get(IntegerOption option) => (int)Scalar(option);

    public float Get(NumberOption option, int index = 0) => (float)Scalar(option, index);

    public bool Get(SwitchOption option) => Scalar(option) != 0;

    public T Get<T>(ChoiceOption<T> option, int index = 0)
        where T : struct, Enum => Unsafe.BitCast<int, T>((int)Scalar(option, index));

    public Vector3 Get(VectorOption option) => Reading(option).Get(option);

    public Raster? Find(ArrayOption option, int index = 0, string name = "") =>
        Reading(option).Get(new Address(option.Key, index, name));

    public Raster Get(ArrayOption option, int index = 0, string name = "") =>
        Find(option, index, name) ?? throw new RefusalException(
            $"'{new Address(option.Key, index, name)}' is missing. {option.Help}");

    /// <summary>The values given for an option, by index and then by name.</summary>
    public Address[] Addresses(Option option) => Reading(option).Addresses(option.Key);

    /// <summary>Whether the caller gave the option a value.</summary>
    public bool IsSet(Option option) => Reading(option).IsSet(option.Key);

    public T Get<T>(Stage<T> stage)
        where T : class?
    {
        Kept kept = (shared is var (trunk, common) && common.Contains(stage) ? trunk : this).Keep(stage);
        computing?.Reads.UnionWith(kept.Reads);
        computing?.Digests.UnionWith(kept.Digests);
        Report.Include(kept.Report);
        return (T)kept.Value!;
    }

    /// <summary>
    /// A stage whose result is a few figures. What reads it is repeated only if they change, whatever they came from.
    /// </summary>
    public T Digest<T>(Stage<T> stage)
        where T : class, IEquatable<T>
    {
        var value = (T)Keep(stage).Value!;
        computing?.Digests.Add(() => value.Equals(Keep(stage).Value as T));
        return value;
    }

    /// <summary>
    /// Runs on changed copies of the options, each with stages and a report of its own. They last from run to run, so
    /// each repeats only what its own options have outdated. A stage must not use them.
    /// </summary>
    /// <param name="common">Stages whose options no change touches, which are worked out once for all.</param>
    internal Run[] Branch(Action<Settings>[] changes, params object[] common)
    {
        branches.RemoveRange(Math.Min(changes.Length, branches.Count), Math.Max(0, branches.Count - changes.Length));
        foreach (var (index, change) in changes.Index())
        {
            Settings wanted = settings.Copy();
            change(wanted);
            if (index == branches.Count)
            {
                branches.Add(new Run(wanted.Copy(), Workers, Outputs) { shared = (this, common) });
            }

            branches[index].settings.Follow(wanted);
            branches[index].Whole.Clear();
        }

        return [.. branches];
    }

    internal void Forget()
    {
        stages.Clear();
        branches.Clear();
    }

    private Kept Keep<T>(Stage<T> stage)
        where T : class?
    {
        if (!stages.TryGetValue(stage, out Kept? kept) || IsStale(kept))
        {
            stages.Remove(stage);
            stages[stage] = kept = Compute(stage);
        }

        return kept;
    }

    private Kept Compute<T>(Stage<T> stage)
        where T : class?
    {
        Kept? outer = computing;
        Kept kept = computing = new Kept(settings.Clock);
        try
        {
            kept.Value = stage.Compute(this);
            return kept;
        }
        finally
        {
            computing = outer;
        }
    }

    private bool IsStale(Kept kept)
    {
        foreach (string key in kept.Reads)
        {
            if (settings.ChangedAt(key) > kept.Clock)
            {
                return true;
            }
        }

        return kept.Digests.Count > 0 && !kept.Digests.All(holds => holds());
    }

    private double Scalar(ScalarOption option, int index = 0) => Reading(option).Get(option, index);

    private Settings Reading(Option option)
    {
        computing?.Reads.Add(option.Key);
        return settings;
    }

    private sealed class Kept(long clock)
    {
        public long Clock { get; } = clock;

        public HashSet<string> Reads { get; } = [];

        /// <summary>For each digest that was read, whether it is still the same.</summary>
        public HashSet<Func<bool>> Digests { get; } = [];

        public Report Report { get; } = new();

        public object? Value { get; set; }
    }
}
