using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>The curves of ICC.1:2010, sections 10.5 and 10.16. Each takes a stored value to linear light.</summary>
internal static class ToneCurve
{
    public static Func<double, double> Gamma(double exponent) =>
        value => Math.CopySign(Math.Pow(Math.Abs(value), exponent), value);

    public static Func<double, double> Parse(ReadOnlySpan<byte> tag)
    {
        if (tag.StartsWith("para"u8))
        {
            return Parametric(ReadUInt16BigEndian(tag[8..]), tag[12..]);
        }

        int count = tag.StartsWith("curv"u8) ? ReadInt32BigEndian(tag[8..]) : throw new InvalidDataException();
        ReadOnlySpan<byte> entries = tag.Slice(12, checked(2 * count));
        if (count < 2)
        {
            return Gamma(count == 0 ? 1 : ReadUInt16BigEndian(entries) / 256.0);
        }

        double[] table = new double[count];
        for (int i = 0; i < count; i++)
        {
            table[i] = ReadUInt16BigEndian(entries[(2 * i)..]) / 65535.0;
        }

        return value => Interpolate(table, value);
    }

    /// <summary>Looks up a table that spans 0 to 1. Its end pieces go on beyond that, as floats may.</summary>
    public static double Interpolate(double[] table, double value)
    {
        double place = value * (table.Length - 1);
        int below = Math.Clamp((int)place, 0, table.Length - 2);
        return table[below] + (table[below + 1] - table[below]) * (place - below);
    }

    /// <summary>The number with that index, in the format's 16.16 fixed point.</summary>
    public static double Fixed(ReadOnlySpan<byte> numbers, int index) =>
        ReadInt32BigEndian(numbers[(4 * index)..]) / 65536.0;

    /// <summary>Every form is a case of the last: (a x + b)^g + e from d on, and c x + f below it.</summary>
    private static Func<double, double> Parametric(int form, ReadOnlySpan<byte> numbers)
    {
        double g = Fixed(numbers, 0);
        if (form == 0)
        {
            return Gamma(g);
        }

        double a = Fixed(numbers, 1), b = Fixed(numbers, 2);
        (double c, double d, double e, double f) = form switch
        {
            1 => (0, -b / a, 0, 0),
            2 => (0, -b / a, Fixed(numbers, 3), Fixed(numbers, 3)),
            3 => (Fixed(numbers, 3), Fixed(numbers, 4), 0, 0),
            4 => (Fixed(numbers, 3), Fixed(numbers, 4), Fixed(numbers, 5), Fixed(numbers, 6)),
            _ => throw new InvalidDataException(),
        };
        return x => x >= d ? Math.Pow(Math.Max(a * x + b, 0), g) + e : c * x + f;
    }
}
