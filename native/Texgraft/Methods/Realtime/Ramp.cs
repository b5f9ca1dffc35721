using System.Runtime.CompilerServices;

namespace Texgraft.Methods;

/// <summary>
/// A linear blend over <paramref name="radius"/> pixels on each side of a seam, in weights of 0 to 255.
/// </summary>
internal readonly unsafe struct Ramp(int radius)
{
    /// <summary>The most bytes that <see cref="Blend"/> touches past the end of its runs.</summary>
    public const int Overrun = 32;

    public readonly int Radius = radius;

    private readonly int slope = ushort.MaxValue / (2 * radius + 1);

    /// <summary>The weight of the later patch at a pixel so far past the seam; the first one past it is 0.</summary>
    public int Weight(int past) => past >= Radius ? byte.MaxValue : Math.Max(0, past + Radius + 1) * slope >> 8;

    /// <summary>
    /// Blends two runs of elements, each of which lies <paramref name="position"/> - its level past the seam.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Blend<T>(T* earlier, T* later, T* target, int count, short* levels, int position)
        where T : unmanaged
    {
        Vector<short> reach = new((short)(position + Radius + 1)), widest = new((short)(2 * Radius + 1));
        Vector<ushort> rise = new((ushort)slope), full = new(byte.MaxValue);
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            Vector<ushort> weights = Weights(levels + i, reach, widest, rise);
            if (typeof(T) == typeof(byte))
            {
                Vector<ushort> upper = Weights(levels + i + Vector<short>.Count, reach, widest, rise);
                Vector<byte> a = Vector.Load((byte*)earlier + i), b = Vector.Load((byte*)later + i);
                Vector.Narrow(
                    Round(Vector.WidenLower(a) * (full - weights) + Vector.WidenLower(b) * weights),
                    Round(Vector.WidenUpper(a) * (full - upper) + Vector.WidenUpper(b) * upper))
                        .Store((byte*)target + i);
            }
            else if (typeof(T) == typeof(ushort))
            {
                Vector<ushort> a = Vector.Load((ushort*)earlier + i), b = Vector.Load((ushort*)later + i);
                Vector.Narrow(
                    Mix(Vector.WidenLower(a), Vector.WidenLower(b), Vector.WidenLower(weights)),
                    Mix(Vector.WidenUpper(a), Vector.WidenUpper(b), Vector.WidenUpper(weights)))
                        .Store((ushort*)target + i);
            }
            else
            {
                Mix(Vector.Load((float*)earlier + i), Vector.Load((float*)later + i), Vector.WidenLower(weights))
                    .Store((float*)target + i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Weights(short* levels, Vector<short> reach, Vector<short> widest, Vector<ushort> rise)
    {
        Vector<short> depth = Vector.Min(Vector.Max(reach - Vector.Load(levels), Vector<short>.Zero), widest);
        return ((Vector.AsVectorUInt16(depth) * rise) | Vector.AsVectorUInt16(Vector.Equals(depth, widest))) >>> 8;
    }

    /// <summary>Divides by 255, to the nearest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Round(Vector<ushort> sum)
    {
        sum += new Vector<ushort>(128);
        return (sum + (sum >>> 8)) >>> 8;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Mix(Vector<uint> a, Vector<uint> b, Vector<uint> weights) => Vector.AsVectorUInt32(
        Vector.ConvertToInt32Native(Mix(Floats(a), Floats(b), weights) + new Vector<float>(0.5f)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Mix(Vector<float> a, Vector<float> b, Vector<uint> weights)
    {
        // This form is exact at both ends, and has no difference that could overflow.
        Vector<float> share = Floats(weights) * (1f / byte.MaxValue);
        return a * (Vector<float>.One - share) + b * share;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Floats(Vector<uint> values) => Vector.ConvertToSingle(Vector.AsVectorInt32(values));
}
