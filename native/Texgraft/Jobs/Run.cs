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

    public float Get(NumberOption option) => (float)Scalar(option);

    public bool Get(SwitchOption option) => Scalar(option) != 0;

    public T Get<T>(ChoiceOption<T> option)
        where T : struct, Enum => Unsafe.BitCast<int, T>((int)Scalar(option));

    public Vector3 Get(VectorOption option) => Reading(option).Get(option);

    public Raster? Find(ArrayOption option, int index = 0, string name = "") =>
        Reading(option).Get(new Address(option.Key, index, name));

    public Raster Get(ArrayOption option, int index = 0, string name = "") =>
        Find(option, index, name) ?? throw new RefusalException(
            $"'{new Address(option.Key, index, name)}' is missing. {option.Help}");

    /// <summary>The arrays given for an option, by index and then by name.</summary>
    public Address[] Addresses(ArrayOption option) => Reading(option).Addresses(option.Key);

    /// <summary>Whether the caller gave the option a value.</summary>
    public bool IsSet(Option option) => Reading(option).IsSet(option.Key);

    public T Get<T>(Stage<T> stage)
        where T : class?
    {
        if (!stages.TryGetValue(stage, out Kept? kept) || IsStale(kept))
        {
            stages.Remove(stage);
            stages[stage] = kept = Compute(stage);
        }

        computing?.Reads.UnionWith(kept.Reads);
        Report.Include(kept.Report);
        return (T)kept.Value!;
    }

    internal void Forget() => stages.Clear();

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

        return false;
    }

    private double Scalar(ScalarOption option) => Reading(option).Get(option);

    private Settings Reading(Option option)
    {
        computing?.Reads.Add(option.Key);
        return settings;
    }

    private sealed class Kept(long clock)
    {
        public long Clock { get; } = clock;

        public HashSet<string> Reads { get; } = [];

        public Report Report { get; } = new();

        public object? Value { get; set; }
    }
}
