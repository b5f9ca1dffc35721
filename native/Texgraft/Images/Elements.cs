using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>Writes rows that are held as plain numbers, which for few channels is far faster than colours.</summary>
public static class Elements
{
    /// <summary>Stores every element of a row. Values are clamped to 0..1, at every depth.</summary>
    public static void WriteElements(this Raster image, int y, ReadOnlySpan<float> values)
    {
        int done = 0, lanes = Vector<float>.Count;
        switch (image.Type)
        {
            case ElementType.UInt8:
                Span<byte> bytes = image.Row<byte>(y);
                for (; done + 4 * lanes <= bytes.Length; done += 4 * lanes)
                {
                    Vector.Narrow(Shorts(values[done..], 255), Shorts(values[(done + 2 * lanes)..], 255))
                        .CopyTo(bytes[done..]);
                }

                Finish(values[done..], bytes[done..], 255, 0.5f);
                break;
            case ElementType.UInt16:
                Span<ushort> shorts = image.Row<ushort>(y);
                for (; done + 2 * lanes <= shorts.Length; done += 2 * lanes)
                {
                    Shorts(values[done..], 65535).CopyTo(shorts[done..]);
                }

                Finish(values[done..], shorts[done..], 65535, 0.5f);
                break;
            default:
                Finish(values, image.Row<float>(y), 1, 0);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> Shorts(ReadOnlySpan<float> values, float white) =>
        Vector.Narrow(Rounded(new(values), white), Rounded(new(values[Vector<float>.Count..]), white));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Rounded(Vector<float> values, float white)
    {
        Vector<float> levels = Vector.ClampNative(values, default, Vector<float>.One) * white + new Vector<float>(0.5f);
        return Vector.AsVectorUInt32(Vector.ConvertToInt32Native(levels));
    }

    private static void Finish<T>(ReadOnlySpan<float> values, Span<T> row, float white, float rounding)
        where T : INumber<T>
    {
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = T.CreateTruncating(float.ClampNative(values[i], 0, 1) * white + rounding);
        }
    }
}
