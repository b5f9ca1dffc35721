namespace Texgraft.Samples;

/// <summary>Groups scales into a few classes, so that a sample need be resampled only once for each.</summary>
public static class ScaleClasses
{
    /// <summary>The means settle in far fewer. This only ends a cycle that rounding might cause.</summary>
    private const int MostRounds = 100;

    /// <summary>
    /// The means of up to <paramref name="count"/> classes, smallest first, by k-means from an even spread. Classes
    /// that end up empty are dropped, so one scale everywhere gives one class.
    /// </summary>
    public static float[] Cluster(ReadOnlySpan<float> scales, int count)
    {
        float[] sorted = scales.ToArray();
        Array.Sort(sorted);
        var sums = new double[sorted.Length + 1];
        for (int i = 0; i < sorted.Length; i++)
        {
            sums[i + 1] = sums[i] + sorted[i];
        }

        float[] means =
            [.. Enumerable.Range(0, count).Select(k => sorted[0] + (sorted[^1] - sorted[0]) * (k + 0.5f) / count)];
        for (int round = 0; round < MostRounds; round++)
        {
            // In one dimension a class is a run of the sorted scales, which ends half-way to the next mean.
            List<float> next = [];
            for (int k = 0, start = 0, end; k < means.Length; k++, start = end)
            {
                end = k + 1 < means.Length ? CountUpTo(sorted, (means[k] + means[k + 1]) / 2) : sorted.Length;
                if (end > start)
                {
                    next.Add((float)((sums[end] - sums[start]) / (end - start)));
                }
            }

            if (next.SequenceEqual(means))
            {
                break;
            }

            means = [.. next];
        }

        return means;
    }

    private static int CountUpTo(float[] sorted, float limit)
    {
        int low = 0, high = sorted.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sorted[middle] <= limit ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
