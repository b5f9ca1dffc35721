using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// The one distance that every method matches by: the sum of squared feature differences over a template. The
/// vectors run across neighbouring candidates, not across the template, so a template may have any shape.
/// </summary>
public static class WindowDistance
{
    /// <summary>The most candidates that one pass over the taps scores.</summary>
    public const int Step = FeaturePlane.Slack;

    /// <summary>The plain version: the distance for the window whose corner is at one index.</summary>
    public static int At(ReadOnlySpan<uint> plane, int corner, ReadOnlySpan<Tap> taps, uint lanes = Feature.AllLanes)
    {
        int sum = 0;
        foreach (Tap tap in taps)
        {
            sum += Feature.Distance(plane[corner + tap.Offset] & lanes, tap.Value & lanes);
        }

        return sum;
    }

    /// <summary>
    /// The distances for <paramref name="count"/> windows in a row, from <paramref name="corner"/> on. Each must lie
    /// in the plane. It may write up to a <see cref="Step"/> more than that into <paramref name="costs"/>.
    /// </summary>
    public static void Row(
        FeaturePlane plane, int corner, int count, ReadOnlySpan<Tap> taps, Span<int> costs,
        uint lanes = Feature.AllLanes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(costs.Length, count + Step);
        int width = Vector<uint>.Count, done = 0;
        var keep = new Vector<uint>(lanes);
        for (; count - done > 2 * width; done += 4 * width)
        {
            ref uint first = ref plane.Values[corner + done];
            Vector<int> a = default, b = default, c = default, d = default;
            foreach (Tap tap in taps)
            {
                ref uint pixel = ref Unsafe.Add(ref first, tap.Offset);
                Vector<uint> known = new Vector<uint>(tap.Value) & keep;
                a += Distances(Vector.LoadUnsafe(ref pixel) & keep, known);
                b += Distances(Vector.LoadUnsafe(ref pixel, (nuint)width) & keep, known);
                c += Distances(Vector.LoadUnsafe(ref pixel, (nuint)(2 * width)) & keep, known);
                d += Distances(Vector.LoadUnsafe(ref pixel, (nuint)(3 * width)) & keep, known);
            }

            Span<Vector<int>> sums = MemoryMarshal.Cast<int, Vector<int>>(costs[done..]);
            (sums[0], sums[1], sums[2], sums[3]) = (a, b, c, d);
        }

        for (; done < count; done += width)
        {
            ref uint first = ref plane.Values[corner + done];
            Vector<int> sum = default;
            foreach (Tap tap in taps)
            {
                Vector<uint> known = new Vector<uint>(tap.Value) & keep;
                sum += Distances(Vector.LoadUnsafe(ref first, (nuint)tap.Offset) & keep, known);
            }

            sum.CopyTo(costs[done..]);
        }
    }

    /// <summary><see cref="Feature.Distance"/> for a vector of features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Distances(Vector<uint> a, Vector<uint> b)
    {
        Vector<sbyte> gap = Vector.Abs(Vector.AsVectorSByte(a) - Vector.AsVectorSByte(b));
        if (Avx2.IsSupported && Vector<byte>.Count == 32)
        {
            var wide = gap.AsVector256();
            var pairs = Avx2.MultiplyAddAdjacent(wide.AsByte(), wide);
            return Avx2.MultiplyAddAdjacent(pairs, Vector256<short>.One).AsVector();
        }

        Vector<ushort> both = Vector.AsVectorUInt16(gap), low = both & new Vector<ushort>(0xFF), high = both >>> 8;
        Vector<int> squares = Vector.AsVectorInt32(low * low + high * high);
        return (squares & new Vector<int>(0xFFFF)) + (squares >>> 16);
    }
}
