namespace Texgraft.Samples;

/// <summary>
/// Judges which turns leave a sample looking the same, from its steps in brightness along four directions. Grain makes
/// some directions steeper than others. Overlapping tiles, and light from one side, make steps sharper one way than
/// back.
/// </summary>
public static class SampleSymmetry
{
    /// <summary>
    /// Mean squared steps differ by direction up to 1.3 times in stones and leaves, and 1.5 or more in bark.
    /// </summary>
    private const float Grain = 1.35f;

    /// <summary>Steps are skewed by up to 0.3 in what is lit evenly, and by 0.5 or more under a shadow.</summary>
    private const float Lopsided = 0.45f;

    private const int MostPoints = 20_000;

    /// <summary>In feature pixels. Longer steps measure the shading of the whole photo.</summary>
    private static readonly int[] Lengths = [2, 4, 8];

    /// <summary>For each sample, how many ways it may lie: 1, 2 or 4.</summary>
    public static readonly Stage<int[]> OfSamples = new(static run =>
        [.. run.Get(Features.OfSamples).Planes.Zip(run.Get(Pattern.OfSamples), (plane, pattern) =>
        {
            var ways = new int[Lengths.Length];
            run.Workers.For(ways.Length, (i, _) => ways[i] = Ways(plane, pattern, Lengths[i]));
            return ways.Min();
        })]);

    private static int Ways(FeaturePlane plane, Pattern? pattern, int length)
    {
        float[][] down = Steps(plane, 0, length);
        var (across, along) = (Measure(Steps(plane, length, 0)), Measure(down));
        var (falling, rising) = (Measure(Steps(plane, length, length)), Measure(Steps(plane, -length, length)));

        // Along a row the grain of its tiles cancels out, and their edges add up.
        float ofRows = pattern is { IsEvident: true }
            ? Measure([.. down.Select(row => new[] { row.Average() })]).Skew
            : 0;
        return MathF.Max(ofRows, MathF.Max(across.Skew, along.Skew)) > Lopsided ? 1
            : Differ(across.Energy, along.Energy) || Differ(falling.Energy, rising.Energy) ? 2
            : 4;
    }

    private static bool Differ(float first, float second) => first > Grain * second || second > Grain * first;

    /// <summary>For each row that has any, some steps from one clear pixel to another.</summary>
    private static float[][] Steps(FeaturePlane plane, int right, int down)
    {
        int stride = plane.Width * plane.Height / MostPoints + 1, margin = Math.Abs(right);
        float Grey(int x, int y) => plane[x, y] & Feature.GreyLane;
        float[] Row(int y) => [.. Enumerable.Range(0, Math.Max(0, plane.Width - 2 * margin) / stride)
            .Select(i => margin + i * stride + y % stride)
            .Where(x => plane.IsClear(x, y, 1, 1) && plane.IsClear(x + right, y + down, 1, 1))
            .Select(x => Grey(x + right, y + down) - Grey(x, y))];
        return [.. Enumerable.Range(0, Math.Max(0, plane.Height - down)).Select(Row).Where(row => row.Length > 0)];
    }

    private static (float Energy, float Skew) Measure(float[][] steps)
    {
        double count = 1, squares = 0, cubes = 0;
        foreach (float step in steps.SelectMany(row => row))
        {
            (count, squares, cubes) = (count + 1, squares + step * step, cubes + step * step * step);
        }

        // A step of half a level is rounding.
        double energy = squares / count + 0.25;
        return ((float)energy, (float)(Math.Abs(cubes) / count / (energy * Math.Sqrt(energy))));
    }
}
