using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Looks for a window's match, outwards from where the previous match leads, until one is below the threshold. The
/// distance kernel scores many places at once, so the spiral is tested a few turns at a time, and gives the best of
/// them. One instance serves one worker.
/// </summary>
internal sealed class SpiralSearch(MatchRules rules, Progress progress)
{
    /// <summary>Marks a known pixel, in a bit that features leave free.</summary>
    public const uint Known = Feature.Mark;

    /// <summary>The most pixels that are read past the end of a window's row.</summary>
    public const int Overrun = 16;

    /// <summary>Where the threshold relaxes, its square has doubled at this radius.</summary>
    private const float Patience = 8;

    private const int FirstRadius = 3;

    private readonly Tap[] taps = new Tap[rules.Weights.Sum()];
    private readonly int[] costs = new int[rules.Sources.Max(source => source.Plane.Width) + WindowDistance.Step];

    // The window's weights, each row filled up with zeros to a whole number of vectors.
    private readonly int[] weights = [.. rules.Weights.Chunk(rules.Side)
        .SelectMany(row => row.Concat(new int[Overrun - row.Length]))];
    private (int Cost, int X, int Y) best;
    private int count;

    /// <param name="window">The features round the pixel, from the window's corner on; 0 where unknown.</param>
    /// <param name="stride">Pixels from one of its rows to the next.</param>
    public Origin Find(ReadOnlySpan<uint> window, int stride, (int X, int Y, int Source, int Turn) start)
    {
        FeaturePlane plane = rules.Sources[start.Source].Plane;
        var places = new Rectangle(0, 0, plane.Width - rules.Side + 1, plane.Height - rules.Side + 1);
        int x = Math.Clamp(start.X - rules.Radius, 0, places.Width - 1);
        int y = Math.Clamp(start.Y - rules.Radius, 0, places.Height - 1);
        var (cost, weight) = Distance(plane, y * plane.Width + x, window, stride);
        best = (plane.IsClear(x, y, rules.Side, rules.Side) ? cost : int.MaxValue, x, y);
        float limit = rules.Limit * Math.Max(1, weight);
        if (!(best.Cost < limit))
        {
            GatherTaps(plane, window, stride);
            Widen(plane, places, new Rectangle(x, y, 1, 1), limit);
        }

        return new Origin(best.X + rules.Radius, best.Y + rules.Radius, start.Source, start.Turn);
    }

    private void Widen(FeaturePlane plane, Rectangle places, Rectangle start, float limit)
    {
        // No error is below a threshold of 0, so then the whole sample is scored at one go.
        Rectangle done = default;
        for (int radius = limit > 0 ? FirstRadius : places.Width + places.Height; done != places;
            radius = 2 * radius + 1)
        {
            progress.ThrowIfCancelled();
            var next = Rectangle.Intersect(Rectangle.Inflate(start, radius, radius), places);
            for (int y = next.Top; y < next.Bottom; y++)
            {
                bool crosses = y >= done.Top && y < done.Bottom;
                Score(plane, next.Left, crosses ? done.Left : next.Right, y);
                Score(plane, crosses ? done.Right : next.Right, next.Right, y);
            }

            if (best.Cost < limit * (rules.Relaxes ? 1 + radius / Patience : 1))
            {
                return;
            }

            done = next;
        }
    }

    private void Score(FeaturePlane plane, int left, int right, int y)
    {
        if (left < right)
        {
            WindowDistance.Row(plane, y * plane.Width + left, right - left, taps.AsSpan(0, count), costs, rules.Lanes);
            for (int i = 0; i < right - left; i++)
            {
                if (costs[i] < best.Cost && plane.IsClear(left + i, y, rules.Side, rules.Side))
                {
                    best = (costs[i], left + i, y);
                }
            }
        }
    }

    private void GatherTaps(FeaturePlane plane, ReadOnlySpan<uint> window, int stride)
    {
        count = 0;
        for (int y = 0; y < rules.Side; y++)
        {
            for (int x = 0; x < rules.Side; x++)
            {
                uint value = window[y * stride + x];
                for (int times = value == 0 ? 0 : weights[y * Overrun + x]; times > 0; times--)
                {
                    taps[count++] = new Tap(y * plane.Width + x, value & ~Known);
                }
            }
        }
    }

    /// <summary>
    /// The distance at one place, with vectors across the window, and the weight of the known pixels.
    /// </summary>
    private (int Cost, int Weight) Distance(FeaturePlane plane, int corner, ReadOnlySpan<uint> window, int stride)
    {
        Vector<int> sum = default, total = default;
        var lanes = new Vector<uint>(rules.Lanes);
        (int side, int width) = (rules.Side, plane.Width);

        // Sliced here, once, so that the loads need no checks.
        ref readonly uint known = ref window[..((side - 1) * stride + Overrun)][0];
        ref readonly uint place = ref plane.Values.AsSpan(corner, (side - 1) * width + Overrun)[0];
        ref readonly int counts = ref weights[0];
        for (int y = 0; y < side; y++)
        {
            for (int x = 0; x < side; x += Vector<uint>.Count)
            {
                Vector<uint> own = Vector.LoadUnsafe(in known, (nuint)(y * stride + x));
                Vector<uint> theirs = Vector.LoadUnsafe(in place, (nuint)(y * width + x));
                Vector<int> weight =
                    Vector.LoadUnsafe(in counts, (nuint)(y * Overrun + x)) & (Vector.AsVectorInt32(own) >> 31);
                (sum, total) = (sum + WindowDistance.Distances(own & lanes, theirs & lanes) * weight, total + weight);
            }
        }

        return (Vector.Sum(sum), Vector.Sum(total));
    }
}
