namespace Texgraft.Jobs;

/// <summary>The options of every job.</summary>
public static class JobOptions
{
    public static readonly IntegerOption Seed = new(
        "seed", 0, 0, int.MaxValue, "", "Seed", "Another seed gives another arrangement of the same texture.");

    public static readonly IntegerOption Threads = new(
        "threads", 0, 0, 1024, "", "Threads", "How many threads work; 0 uses every core. The result is the same.");
}
