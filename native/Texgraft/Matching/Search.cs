using System.Drawing;

namespace Texgraft.Matching;

/// <summary>A place for a window's corner in a plane, and the mean squared distance of the template there.</summary>
public readonly record struct Match(int X, int Y, float Cost);

/// <summary>
/// Finds where a template fits a plane. Every place is scored on a thinned template, which unlike a shrunken image
/// still sees fine weave; the caller then has the few best scored in full. One instance serves one worker.
/// </summary>
public sealed class Search
{
    /// <summary>The side of the blocks of places that each put one match forward, so that matches differ.</summary>
    public const int Block = 16;

    private readonly List<Match> matches = [];
    private readonly Tap[] taps = new Tap[Template.Capacity];
    private int[] costs = [];

    /// <summary>Every place where the template's window lies inside the plane. It may be empty.</summary>
    public static Rectangle Places(FeaturePlane plane, Template template) =>
        new(0, 0, Math.Max(0, plane.Width - template.Width + 1), Math.Max(0, plane.Height - template.Height + 1));

    /// <summary>
    /// The best place in each block of <paramref name="area"/>, judged on <paramref name="tapCount"/> of the template's
    /// pixels and in every <paramref name="rowStep"/>th row. Excluded places are left out, so there may be none. The
    /// list is reused by the next scan.
    /// </summary>
    public List<Match> Scan(
        FeaturePlane plane, Template template, Rectangle area, int tapCount, int rowStep = 1,
        uint lanes = Feature.AllLanes)
    {
        area.Intersect(Places(plane, template));
        ReadOnlySpan<Tap> thinned = template.Taps(plane, taps.AsSpan(0, Math.Min(tapCount, taps.Length)));
        Span<int> row = Costs(area.Width);
        Span<(int X, int Y, int Cost)> best = stackalloc (int, int, int)[(area.Width + Block - 1) / Block];
        matches.Clear();
        for (int top = area.Top; top < area.Bottom && area.Width > 0; top += Block)
        {
            best.Fill((0, 0, int.MaxValue));
            for (int y = top; y < Math.Min(top + Block, area.Bottom); y += rowStep)
            {
                WindowDistance.Row(plane, y * plane.Width + area.Left, area.Width, thinned, row, lanes);
                for (int i = 0; i < area.Width; i++)
                {
                    ref var block = ref best[(int)((uint)i / Block)];
                    if (row[i] < block.Cost && plane.IsClear(area.Left + i, y, template.Width, template.Height))
                    {
                        block = (area.Left + i, y, row[i]);
                    }
                }
            }

            foreach (var (x, y, cost) in best)
            {
                if (cost < int.MaxValue)
                {
                    matches.Add(new Match(x, y, (float)cost / Math.Max(1, thinned.Length)));
                }
            }
        }

        return matches;
    }

    /// <summary>
    /// Scores each match on up to <paramref name="tapCount"/> of the template's pixels, and moves it to the best place
    /// within <paramref name="reach"/> pixels.
    /// </summary>
    public void Refine(
        FeaturePlane plane, Template template, Span<Match> chosen, int reach, int tapCount = Template.Capacity,
        uint lanes = Feature.AllLanes)
    {
        ReadOnlySpan<Tap> all = template.Taps(plane, taps.AsSpan(0, Math.Min(tapCount, taps.Length)));
        Span<int> row = Costs(2 * reach + 1);
        foreach (ref Match match in chosen)
        {
            var area = new Rectangle(match.X - reach, match.Y - reach, 2 * reach + 1, 2 * reach + 1);
            area.Intersect(Places(plane, template));
            int least = int.MaxValue;
            for (int y = area.Top; y < area.Bottom; y++)
            {
                WindowDistance.Row(plane, y * plane.Width + area.Left, area.Width, all, row, lanes);
                for (int i = 0; i < area.Width; i++)
                {
                    if (row[i] < least && plane.IsClear(area.Left + i, y, template.Width, template.Height))
                    {
                        least = row[i];
                        match = new Match(area.Left + i, y, (float)least / Math.Max(1, all.Length));
                    }
                }
            }
        }
    }

    private Span<int> Costs(int count) =>
        costs.Length >= count + WindowDistance.Step ? costs : costs = new int[count + WindowDistance.Step];
}
