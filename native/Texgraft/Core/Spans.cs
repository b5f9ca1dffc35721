namespace Texgraft.Core;

internal static class Spans
{
    /// <summary>Where the run of equal values that begins at an index ends. A run of one needs no search.</summary>
    public static int EndOfRun<T>(this ReadOnlySpan<T> values, int start)
        where T : IEquatable<T> =>
        start + 1 < values.Length && !values[start + 1].Equals(values[start]) ? start + 1
        : values[start..].IndexOfAnyExcept(values[start]) is >= 0 and var length ? start + length
        : values.Length;
}
