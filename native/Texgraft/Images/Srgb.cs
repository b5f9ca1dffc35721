using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>The sRGB curve, in which colours of 8 and 16 bits are stored. Float colours are linear already.</summary>
public static class Srgb
{
    /// <summary>Enough that interpolating between them is exact to 16 bits, but for the curve's knee.</summary>
    private const int Steps = 4096;

    private static readonly float[] Decoded = Table(c => c <= 0.04045 ? c / 12.92 : Math.Pow((c + 0.055) / 1.055, 2.4));

    // By the root of the light, which straightens the curve's steep start.
    private static readonly float[] Encoded = Table(root => Encode(root * root));

    /// <summary>The amount of light for each value of a byte.</summary>
    public static readonly float[] OfBytes =
        [.. Enumerable.Range(0, 256).Select(code => Look(Decoded, code * Steps / 255f))];

    /// <summary>The stored value, from 0 to 1, for an amount of light.</summary>
    public static double Encode(double light) =>
        light <= 0.0031308 ? 12.92 * light : 1.055 * Math.Pow(light, 1 / 2.4) - 0.055;

    /// <summary>Turns stored colours into amounts of light. Alpha stays as it is.</summary>
    public static void ToLinear(Span<Vector4> colours, int channels)
    {
        foreach (ref Vector4 colour in colours)
        {
            colour = Look(Decoded, colour, colour, channels);
        }
    }

    public static void FromLinear(Span<Vector4> colours, int channels)
    {
        foreach (ref Vector4 colour in colours)
        {
            colour = Look(Encoded, Vector4.SquareRoot(Vector4.MaxNative(colour, Vector4.Zero)), colour, channels);
        }
    }

    private static float[] Table(Func<double, double> curve) =>
        [.. Enumerable.Range(0, Steps + 2).Select(step => (float)curve((double)step / Steps))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Look(float[] table, Vector4 keys, Vector4 colour, int channels)
    {
        Vector4 at = Vector4.ClampNative(keys, Vector4.Zero, Vector4.One) * Steps;
        return channels > 2
            ? new Vector4(Look(table, at.X), Look(table, at.Y), Look(table, at.Z), colour.W)
            : colour with { X = Look(table, at.X) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Look(float[] table, float at)
    {
        int step = float.ConvertToIntegerNative<int>(at);
        return table[step] + (table[step + 1] - table[step]) * (at - step);
    }
}
