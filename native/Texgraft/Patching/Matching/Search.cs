using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>A place for a window's corner in a plane, and the mean squared distance of the template there.</summary>
public readonly record struct Match(int X, int Y, float Cost);

/// <summary>
/// Finds where a template fits a plane. Every place is scored on a thinned template, which unlike a shrunken image
/// still sees fine weave; the caller then has the few best scored in full. One instance serves one worker.
/// </summary>
/// <param name="block">
/// The side of the blocks of places that each put one match forward, so that matches differ.
/// </param>
public sealed class Search(int block = Search.Block)
{
    public const int Block = 16;

    /// <summary>The squared distance from which two labels count as wholly different.</summary>
    private const int OtherLabel = 2000;

    private readonly List<Match> matches = [];
    private readonly Thinning taps = new(), labelTaps = new();
    private int[] costs = [], labelCosts = [], least = [], rows = [];

    /// <summary>
    /// Labels of the plane to be searched, and those wanted in the window. Their distance adds to costs.
    /// </summary>
    public (FeaturePlane Plane, Template Wanted)? Labels { get; set; }

    /// <summary>From 0 for the label that is wanted to 1 for a wholly different one.</summary>
    public static float Mislabelled(uint wanted, uint label) =>
        MathF.Min(1, Feature.Distance(wanted, label) / (float)OtherLabel);

    /// <summary>Every place where the template's window lies inside the plane. It may be empty.</summary>
    public static Rectangle Places(FeaturePlane plane, Template template) =>
        new(0, 0, Math.Max(0, plane.Width - template.Width + 1), Math.Max(0, plane.Height - template.Height + 1));

    /// <summary>What <see cref="Labels"/> add to the cost of one place.</summary>
    public static float LabelCost(FeaturePlane labels, Template wanted, int x, int y) =>
        (float)WindowDistance.At(labels.Values, y * labels.Width + x, wanted.Taps(labels, stackalloc Tap[wanted.Count]))
        / wanted.Count;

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
        ReadOnlySpan<Tap> thinned = taps.Of(plane, template, tapCount);
        Span<int> best = Room(ref least, area.Width), bestRows = Room(ref rows, area.Width);
        matches.Clear();
        for (int top = area.Top; top < area.Bottom && area.Width > 0; top += block)
        {
            // The best row of each column first, which vectors can keep track of.
            best.Fill(int.MaxValue);
            for (int y = top; y < Math.Min(top + block, area.Bottom); y += rowStep)
            {
                Span<int> row = Score(plane, template, thinned, area.Left, y, area.Width, lanes);
                for (int i = 0; i < area.Width; i += Vector<int>.Count)
                {
                    Vector<int> cost = new(row[i..]), known = new(best[i..]);
                    Vector.ConditionalSelect(Vector.LessThan(cost, known), new(y), new Vector<int>(bestRows[i..]))
                        .CopyTo(bestRows[i..]);
                    Vector.Min(cost, known).CopyTo(best[i..]);
                }
            }

            for (int left = 0; left < area.Width; left += block)
            {
                int at = left + Lowest(best[left..Math.Min(left + block, area.Width)]);
                if (best[at] < int.MaxValue)
                {
                    matches.Add(new Match(area.Left + at, bestRows[at], Mean(best[at], thinned.Length)));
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
        ReadOnlySpan<Tap> all = taps.Of(plane, template, tapCount);
        foreach (ref Match match in chosen)
        {
            var area = new Rectangle(match.X - reach, match.Y - reach, 2 * reach + 1, 2 * reach + 1);
            area.Intersect(Places(plane, template));
            int lowest = int.MaxValue;
            for (int y = area.Top; y < area.Bottom && area.Width > 0; y++)
            {
                Span<int> row = Score(plane, template, all, area.Left, y, area.Width, lanes);
                int at = Lowest(row[..area.Width]);
                if (row[at] < lowest)
                {
                    (lowest, match) = (row[at], new Match(area.Left + at, y, Mean(row[at], all.Length)));
                }
            }
        }
    }

    /// <summary>The summed distances along a row of places; int.MaxValue for those that are excluded.</summary>
    private Span<int> Score(
        FeaturePlane plane, Template template, ReadOnlySpan<Tap> known, int left, int y, int count, uint lanes)
    {
        Span<int> row = Room(ref costs, count);
        WindowDistance.Row(plane, y * plane.Width + left, count, known, row, lanes);
        if (Labels is var (labels, wanted))
        {
            Span<int> more = Room(ref labelCosts, count);
            WindowDistance.Row(
                labels, y * plane.Width + left, count, labelTaps.Of(labels, wanted, wanted.Count), more);
            for (int i = 0; i < count; i++)
            {
                row[i] += (int)((long)more[i] * Math.Max(1, known.Length) / wanted.Count);
            }
        }

        Rectangle core = template.Core;
        bool allClear = plane.IsClear(left + core.X, y + core.Y, core.Width + count - 1, core.Height);
        for (int i = 0; !allClear && i < count; i++)
        {
            row[i] = plane.IsClear(left + core.X + i, y + core.Y, core.Width, core.Height) ? row[i] : int.MaxValue;
        }

        return row;
    }

    private static int Lowest(ReadOnlySpan<int> values)
    {
        int at = 0;
        for (int i = 1; i < values.Length; i++)
        {
            at = values[i] < values[at] ? i : at;
        }

        return at;
    }

    private static float Mean(int sum, int count) => (float)sum / Math.Max(1, count);

    private static Span<int> Room(ref int[] array, int count) =>
        (array = array.Length < count + WindowDistance.Step ? new int[count + WindowDistance.Step] : array)
        .AsSpan(0, count + WindowDistance.Step);

    /// <summary>A template's taps, which are kept while one template is searched for in many places.</summary>
    private sealed class Thinning
    {
        private (Template?, int Version, int Pixels, int Width, int Count) made;
        private Tap[] taps = [];

        public Span<Tap> Of(FeaturePlane plane, Template template, int most)
        {
            int count = Math.Min(Math.Min(most, Template.Capacity), template.Count);
            if (made != (template, template.Version, template.Count, plane.Width, count))
            {
                made = (template, template.Version, template.Count, plane.Width, count);
                taps = taps.Length < count ? new Tap[2 * count] : taps;
                template.Taps(plane, taps.AsSpan(0, count));
            }

            return taps.AsSpan(0, count);
        }
    }
}
