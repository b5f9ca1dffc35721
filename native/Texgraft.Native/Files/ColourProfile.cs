using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>
/// An ICC profile of the kind that cameras, phones and editors embed: a curve for each channel, then a matrix to XYZ.
/// It converts by the relative colorimetric intent, so colours outside sRGB are clipped, except in floats.
/// </summary>
internal sealed class ColourProfile
{
    /// <summary>Fine enough that interpolating sRGB's curve is right to a level in 16 bits.</summary>
    private const int EncodingSteps = 1 << 14;

    /// <summary>The published profiles of sRGB differ from each other by less than this.</summary>
    private const double Tolerance = 0.004;

    // The XYZ of red, green and blue, adapted to D50 as profiles give them.
    private static readonly Matrix4x4 SrgbPrimaries = Primaries(
        new(0.43607f, 0.22249f, 0.01392f), new(0.38515f, 0.71687f, 0.09708f), new(0.14307f, 0.06061f, 0.71410f));

    private readonly Func<double, double>[] curves;
    private readonly Matrix4x4 toSrgb;

    private ColourProfile(Matrix4x4 primaries, params Func<double, double>[] curves)
    {
        Matrix4x4.Invert(SrgbPrimaries, out Matrix4x4 fromXyz);
        (this.curves, toSrgb) = (curves, primaries * fromXyz);
    }

    public static ColourProfile AdobeRgb { get; } = new(
        Primaries(
            new(0.60974f, 0.31111f, 0.01947f), new(0.20528f, 0.62567f, 0.06087f), new(0.14919f, 0.06322f, 0.74457f)),
        [.. Enumerable.Repeat(ToneCurve.Gamma(563 / 256.0), 3)]);

    private bool IsSrgb => Enumerable.Range(0, 9).All(i =>
        Math.Abs(toSrgb[i / 3, i % 3] - Matrix4x4.Identity[i / 3, i % 3]) < Tolerance
        && curves.All(curve => Math.Abs(Srgb.Encode(curve(i / 8.0)) - i / 8.0) < Tolerance));

    /// <summary>Null for a profile that works by look-up tables, as those of printers do.</summary>
    public static ColourProfile? Parse(byte[] icc)
    {
        ReadOnlySpan<byte> space = icc.AsSpan(16, 4);
        if (space.SequenceEqual("GRAY"u8) && Tag(icc, "kTRC"u8) is { IsEmpty: false } grey)
        {
            return new(SrgbPrimaries, [.. Enumerable.Repeat(ToneCurve.Parse(grey), 3)]);
        }

        return !space.SequenceEqual("RGB "u8) || Tag(icc, "rXYZ"u8).IsEmpty ? null : new(
            Primaries(Xyz(Tag(icc, "rXYZ"u8)), Xyz(Tag(icc, "gXYZ"u8)), Xyz(Tag(icc, "bXYZ"u8))),
            ToneCurve.Parse(Tag(icc, "rTRC"u8)), ToneCurve.Parse(Tag(icc, "gTRC"u8)),
            ToneCurve.Parse(Tag(icc, "bTRC"u8)));
    }

    /// <summary>Whole numbers become sRGB, and floats linear light with sRGB's primaries. Alpha stays.</summary>
    public void Apply(Raster image)
    {
        if (image.Type == ElementType.Float32)
        {
            Convert<float>(image, (channel, value) => (float)curves[channel](value), light => light);
        }
        else if (!IsSrgb && image.Type == ElementType.UInt8)
        {
            ConvertLevels<byte>(image, byte.MaxValue);
        }
        else if (!IsSrgb)
        {
            ConvertLevels<ushort>(image, ushort.MaxValue);
        }
    }

    private static ReadOnlySpan<byte> Tag(ReadOnlySpan<byte> icc, ReadOnlySpan<byte> name)
    {
        const int Table = 128, EntryBytes = 12;
        for (int index = 0; index < ReadInt32BigEndian(icc[Table..]); index++)
        {
            ReadOnlySpan<byte> entry = icc.Slice(Table + 4 + index * EntryBytes, EntryBytes);
            if (entry.StartsWith(name))
            {
                return icc.Slice(ReadInt32BigEndian(entry[4..]), ReadInt32BigEndian(entry[8..]));
            }
        }

        return [];
    }

    private static Vector3 Xyz(ReadOnlySpan<byte> tag) =>
        new((float)ToneCurve.Fixed(tag, 2), (float)ToneCurve.Fixed(tag, 3), (float)ToneCurve.Fixed(tag, 4));

    private static Matrix4x4 Primaries(Vector3 red, Vector3 green, Vector3 blue) =>
        Matrix4x4.Create(new Vector4(red, 0), new Vector4(green, 0), new Vector4(blue, 0), Vector4.UnitW);

    private static double[] Table(Func<double, double> curve, int steps) =>
        [.. Enumerable.Range(0, steps + 1).Select(step => curve((double)step / steps))];

    private void ConvertLevels<T>(Raster image, int white)
        where T : unmanaged, INumber<T>
    {
        double[][] decoded = Array.ConvertAll(curves, curve => Table(curve, white));
        double[] encoded = Table(Srgb.Encode, EncodingSteps);
        Convert(
            image, (channel, level) => (float)decoded[channel][int.CreateTruncating(level)],
            light => T.CreateSaturating(ToneCurve.Interpolate(encoded, light) * white + 0.5));
    }

    private void Convert<T>(Raster image, Func<int, T, float> decode, Func<float, T> encode)
        where T : unmanaged
    {
        int colours = image.Channels < 3 ? 1 : 3;
        for (int y = 0; y < image.Height; y++)
        {
            for (Span<T> pixel = image.Row<T>(y); !pixel.IsEmpty; pixel = pixel[image.Channels..])
            {
                Vector4 light = default;
                for (int channel = 0; channel < 3; channel++)
                {
                    light += toSrgb[channel] * decode(channel, pixel[channel % colours]);
                }

                for (int channel = 0; channel < colours; channel++)
                {
                    pixel[channel] = encode(light[channel]);
                }
            }
        }
    }
}
