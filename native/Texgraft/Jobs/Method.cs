namespace Texgraft.Jobs;

/// <summary>A way of synthesizing, as callers choose it by name.</summary>
/// <param name="Run">Reads the options, decides a layout, and renders it into the outputs.</param>
public sealed record Method(string Name, string Label, string Help, Option[] Options, Action<Run> Run)
{
    /// <summary>What a run needs beyond its inputs, judged from sizes alone.</summary>
    public required Func<Run, MemoryNeed> Memory { get; init; }
}

/// <summary>
/// A step whose result a job keeps. The job notes which options the step read, directly or through other stages,
/// and repeats it only after one of those changes. Pass a static function, so that nothing else can reach it.
/// </summary>
public sealed class Stage<T>(Func<Run, T> compute)
    where T : class?
{
    internal Func<Run, T> Compute { get; } = compute;
}
