namespace Texgraft.Core;

/// <summary>Items sorted into numbered groups, each in its first order: a counting sort with its offsets.</summary>
public sealed class Groups
{
    private readonly int[] starts, items;

    /// <param name="groupOf">The group of each item; a negative one leaves the item out.</param>
    public Groups(int groupCount, ReadOnlySpan<int> groupOf)
    {
        // The texels of a face come in long runs, which are quicker to count at once.
        starts = new int[groupCount + 2];
        for (int item = 0, end; item < groupOf.Length; item = end)
        {
            end = groupOf.EndOfRun(item);
            starts[Math.Max(groupOf[item], -1) + 2] += groupOf[item] < 0 ? 0 : end - item;
        }

        for (int group = 2; group < starts.Length; group++)
        {
            starts[group] += starts[group - 1];
        }

        items = GC.AllocateUninitializedArray<int>(starts[^1]);
        for (int item = 0, end; item < groupOf.Length; item = end)
        {
            end = groupOf.EndOfRun(item);
            if (groupOf[item] >= 0)
            {
                Span<int> run = items.AsSpan(starts[groupOf[item] + 1], end - item);
                starts[groupOf[item] + 1] += run.Length;
                for (int i = 0; i < run.Length; i++)
                {
                    run[i] = item + i;
                }
            }
        }
    }

    public Span<int> this[int group] => items.AsSpan(starts[group], starts[group + 1] - starts[group]);
}
