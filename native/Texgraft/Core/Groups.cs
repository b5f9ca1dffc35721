namespace Texgraft.Core;

/// <summary>Items sorted into numbered groups, each in its first order: a counting sort with its offsets.</summary>
public sealed class Groups
{
    private readonly int[] starts, items;

    /// <param name="groupOf">The group of each item; a negative one leaves the item out.</param>
    public Groups(int groupCount, ReadOnlySpan<int> groupOf)
    {
        starts = new int[groupCount + 2];
        foreach (int group in groupOf)
        {
            starts[Math.Max(group, -1) + 2] += group < 0 ? 0 : 1;
        }

        for (int group = 2; group < starts.Length; group++)
        {
            starts[group] += starts[group - 1];
        }

        items = new int[starts[^1]];
        for (int item = 0; item < groupOf.Length; item++)
        {
            if (groupOf[item] >= 0)
            {
                items[starts[groupOf[item] + 1]++] = item;
            }
        }
    }

    public Span<int> this[int group] => items.AsSpan(starts[group], starts[group + 1] - starts[group]);
}
