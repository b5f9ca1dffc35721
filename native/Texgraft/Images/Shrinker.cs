using System.Runtime.InteropServices;

namespace Texgraft.Images;

/// <summary>Resizes an image by area, a band of rows at a time: first down the columns, then along each row.</summary>
internal sealed unsafe class Shrinker
{
    private const int Band = 16;

    private readonly Raster image;
    private readonly bool byAlpha, inLight;
    private readonly (int First, float[] Shares)[] columns;

    /// <param name="byAlpha">Whether the last channel is straight alpha.</param>
    /// <param name="inLight">Whether the image holds sRGB colours, whose light is to be averaged.</param>
    public Shrinker(Raster image, Shape shape, bool byAlpha, bool inLight)
    {
        (this.image, this.byAlpha, this.inLight, Result) = (image, byAlpha, inLight, new Raster(shape));
        columns = [.. Enumerable.Range(0, shape.Width).Select(x => Sources(x, image.Width, shape.Width))];
    }

    public Raster Result { get; }

    public int Bands => (Result.Height + Band - 1) / Band;

    /// <summary>Whether rows are converted to four floats a pixel before they are added.</summary>
    private bool Converts => byAlpha || (inLight && image.Type != ElementType.UInt8);

    public void Shrink(int band, Progress? progress)
    {
        int lanes = Converts ? 4 : image.Channels;
        Vector4[] sums = new Vector4[image.Width * lanes / 4 + 2], means = new Vector4[Result.Width];
        Vector4[] weighted = new Vector4[Converts ? image.Width : 0];
        for (int y = band * Band; y < Math.Min(Result.Height, (band + 1) * Band); y++)
        {
            Array.Clear(sums);
            var (first, shares) = Sources(y, image.Height, Result.Height);
            for (int i = 0; i < shares.Length; i++)
            {
                progress?.ThrowIfCancelled();
                AddRow(first + i, shares[i], weighted, sums);
            }

            ShrinkRow(MemoryMarshal.Cast<Vector4, float>(sums), lanes, means);
            if (byAlpha)
            {
                Alpha.Unweight(means, image.Channels);
            }

            if (inLight)
            {
                Srgb.FromLinear(means, image.Channels);
            }

            Result.Write(0, y, means);
        }
    }

    /// <summary>The old pixels under a new one, and the part of it that each fills.</summary>
    private static (int First, float[] Shares) Sources(int target, int oldCount, int newCount)
    {
        // In units of 1 / newCount of an old pixel, every border is a whole number.
        long start = (long)target * oldCount, end = start + oldCount, first = start / newCount;
        var shares = new float[(end - 1) / newCount - first + 1];
        for (int i = 0; i < shares.Length; i++)
        {
            long left = (first + i) * newCount;
            shares[i] = (float)(Math.Min(end, left + newCount) - Math.Max(start, left)) / oldCount;
        }

        return ((int)first, shares);
    }

    private static void Add<T>(ReadOnlySpan<byte> row, float share, Span<Vector4> sums)
        where T : ITexel
    {
        var factor = new Vector4(share / T.White);
        sums = sums[..((row.Length / T.Bytes + 3) / 4)];
        fixed (byte* first = row)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += T.Load(first + i * 4 * T.Bytes) * factor;
            }
        }
    }

    /// <summary>Any alpha is opaque here, and the curve leaves that as it is.</summary>
    private static void AddLight(ReadOnlySpan<byte> row, float share, Span<Vector4> sums)
    {
        sums = sums[..((row.Length + 3) / 4)];
        fixed (byte* first = row)
        fixed (float* light = Srgb.OfBytes)
        {
            byte* code = first;
            foreach (ref Vector4 sum in sums)
            {
                sum += new Vector4(light[code[0]], light[code[1]], light[code[2]], light[code[3]]) * share;
                code += 4;
            }
        }
    }

    private void AddRow(int y, float share, Span<Vector4> weighted, Span<Vector4> sums)
    {
        ReadOnlySpan<byte> row = image.Row<byte>(y);
        if (Converts)
        {
            image.Read(0, y, weighted);
            Srgb.ToLinear(inLight ? weighted : [], image.Channels);
            Alpha.Weight(byAlpha ? weighted : [], image.Channels);
            row = MemoryMarshal.AsBytes(weighted);
        }

        switch (Converts ? ElementType.Float32 : image.Type)
        {
            case ElementType.UInt8 when inLight: AddLight(row, share, sums); break;
            case ElementType.UInt8: Add<ByteTexel>(row, share, sums); break;
            case ElementType.UInt16: Add<ShortTexel>(row, share, sums); break;
            default: Add<FloatTexel>(row, share, sums); break;
        }
    }

    private void ShrinkRow(ReadOnlySpan<float> sums, int lanes, Span<Vector4> means)
    {
        Vector4 used = Texels.Lanes(image.Channels);
        for (int x = 0; x < means.Length; x++)
        {
            var (first, shares) = columns[x];
            Vector4 mean = default;
            for (int i = 0; i < shares.Length; i++)
            {
                mean += Vector4.Create(sums[((first + i) * lanes)..]) * shares[i];
            }

            means[x] = mean * used;
        }
    }
}
