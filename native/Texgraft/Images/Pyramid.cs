using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>
/// Halves and doubles planes with the filter 1 3 3 1. Doubled again and again, a plane has no creases, so the normals
/// of a height show no facets. A plane that wraps gives one that wraps.
/// </summary>
public sealed class Pyramid(Workers workers, bool wraps = false)
{
    private const int Band = 32;

    public Workers Workers => workers;

    public bool Wraps => wraps;

    private static int Lanes => Vector<float>.Count;

    /// <summary>The room after a row into which its last vectors may run.</summary>
    private static int Spare => 2 * Lanes;

    /// <summary>
    /// The plane, and its halvings down to the first whose long side is at most <paramref name="side"/>.
    /// </summary>
    public List<FloatPlane> Levels(FloatPlane plane, int side)
    {
        List<FloatPlane> levels = [plane];
        while (levels[^1].LongSide > Math.Max(side, 1))
        {
            levels.Add(Halve(levels[^1]));
        }

        return levels;
    }

    private FloatPlane Halve(FloatPlane plane)
    {
        var half = new FloatPlane((plane.Width + 1) / 2, (plane.Height + 1) / 2, cleared: false);
        workers.ForBlocks(half.Height, Band, (start, end) =>
        {
            var sums = new FloatPlane(plane.Width, 1);
            float[] padded = new float[plane.Width + 4 + Spare], halved = new float[half.Width + Spare];
            for (int y = start; y < end; y++)
            {
                Array.Clear(sums.Values);
                for (int tap = -1; tap < 3; tap++)
                {
                    Span<float> source = plane.Row(Wrapping.Index(2 * y + tap, plane.Height, wraps));
                    FloatPlane.AddScaled(sums.Values, source, tap is 0 or 1 ? 3f / 64 : 1f / 64);
                }

                sums.ReadPadded(0, wraps, padded.AsSpan(..^Spare));
                for (int x = 0; x < half.Width; x += Lanes)
                {
                    // Narrowing pairs of numbers keeps the first of each.
                    Vector.Narrow(Filtered(padded, 2 * x + 1), Filtered(padded, 2 * x + 1 + Lanes))
                        .As<uint, float>().CopyTo(halved, x);
                }

                halved.AsSpan(0, half.Width).CopyTo(half.Row(y));
            }
        });
        return half;
    }

    /// <summary>Replaces a plane with a multiple of itself, plus the doubling of a plane of half its size.</summary>
    public void AddDoubled(FloatPlane plane, float factor, FloatPlane half) =>
        workers.ForBlocks(plane.Height, Band, (start, end) =>
        {
            float[] padded = new float[half.Width + 2 + Spare], doubled = new float[2 * half.Width + Spare];
            var sums = new FloatPlane(half.Width, 1);
            for (int y = start; y < end; y++)
            {
                Array.Clear(sums.Values);
                int farther = Wrapping.Index(y / 2 + (y % 2 == 0 ? -1 : 1), half.Height, wraps);
                FloatPlane.AddScaled(sums.Values, half.Row(y / 2), 3f / 16);
                FloatPlane.AddScaled(sums.Values, half.Row(farther), 1f / 16);
                sums.ReadPadded(0, wraps, padded.AsSpan(..^Spare));
                for (int x = 0; x < half.Width; x += Lanes)
                {
                    Vector<float> near = 3 * new Vector<float>(padded, x + 1);
                    Vector<float> left = new(padded, x), right = new(padded, x + 2);
                    Interleave(near + left, near + right, doubled.AsSpan(2 * x));
                }

                FloatPlane.AddScaled(doubled.AsSpan(0, plane.Width), plane.Row(y), factor);
                doubled.AsSpan(0, plane.Width).CopyTo(plane.Row(y));
            }
        });

    /// <summary>What a plane loses by being halved, up to its sign.</summary>
    public FloatPlane Detail(FloatPlane plane, FloatPlane half)
    {
        FloatPlane detail = plane.Copy();
        AddDoubled(detail, -1, half);
        return detail;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Filtered(float[] row, int at)
    {
        Vector<float> outer = new Vector<float>(row, at) + new Vector<float>(row, at + 3);
        return (outer + 3 * (new Vector<float>(row, at + 1) + new Vector<float>(row, at + 2))).As<float, ulong>();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Interleave(Vector<float> even, Vector<float> odd, Span<float> both)
    {
        Vector<uint> first = even.As<float, uint>(), second = odd.As<float, uint>();
        (Vector.WidenLower(first) | (Vector.WidenLower(second) << 32)).As<ulong, float>().CopyTo(both);
        (Vector.WidenUpper(first) | (Vector.WidenUpper(second) << 32)).As<ulong, float>().CopyTo(both[Lanes..]);
    }
}
