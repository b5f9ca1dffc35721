namespace Texgraft.Core;

internal static class Spans
{
    /// <summary>Where the run of equal values that begins at an index ends.</summary>
    public static int EndOfRun<T>(this ReadOnlySpan<T> values, int start)
        where T : IEquatable<T> =>
        values[start..].IndexOfAnyExcept(values[start]) is >= 0 and var length ? start + length : values.Length;
}
