namespace Texgraft.Samples;

/// <summary>
/// A complex image whose sides are powers of two, 8 at least. Vectors run across the columns, so every build rounds
/// alike. The forward transform leaves frequencies in bit-reversed order and the inverse takes them so.
/// </summary>
internal sealed class Fourier(int width, int height)
{
    private readonly Vector2[] roots = [.. Enumerable.Range(0, height / 2).Select(
        k => new Vector2((float)double.CosPi(2.0 * k / height), (float)-double.SinPi(2.0 * k / height)))];

    /// <summary>Rows are padded, since a stride of a power of two would crowd a column into one cache set.</summary>
    public int Stride { get; } = width + 8;

    public float[] Real { get; } = new float[(width + 8) * height];

    public float[] Imaginary { get; } = new float[(width + 8) * height];

    /// <summary>Replaces the image with its circular autocorrelation, times its number of pixels.</summary>
    /// <param name="columns">
    /// How many of the first columns hold anything, and how many of the result's are wanted.
    /// </param>
    public void Autocorrelate(int columns, Workers workers)
    {
        const int Band = 32;
        workers.ForBlocks(columns, Band, (start, end) => Transform(start, end, false));
        var turned = workers.Scratch(() => new Fourier(8, width));
        workers.For(height / 8, (band, worker) => turned[worker].AutocorrelateRows(this, band * 8, columns));
        workers.ForBlocks(columns, Band, (start, end) => Transform(start, end, true));
    }

    /// <summary>Where the forward transform leaves a frequency, among a power of two of them.</summary>
    public static int Place(int frequency, int count)
    {
        int place = 0;
        for (int bit = 1; bit < count; bit *= 2)
        {
            place = 2 * place + ((frequency & bit) == 0 ? 0 : 1);
        }

        return place;
    }

    /// <summary>Transforms a square image both ways. Each row then holds one frequency across.</summary>
    public void TransformSquare()
    {
        Transform(0, width, false);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0, a = y * Stride, b = y; x < y; x++, a++, b += Stride)
            {
                (Real[a], Real[b], Imaginary[a], Imaginary[b]) = (Real[b], Real[a], Imaginary[b], Imaginary[a]);
            }
        }

        Transform(0, width, false);
    }

    /// <summary>Takes eight rows of an image as its own columns, through the power spectrum and back.</summary>
    private void AutocorrelateRows(Fourier image, int top, int columns)
    {
        Array.Clear(Real);
        Array.Clear(Imaginary);
        for (int row = 0; row < 8; row++)
        {
            for (int x = 0, from = (top + row) * image.Stride, to = row; x < columns; x++, from++, to += Stride)
            {
                (Real[to], Imaginary[to]) = (image.Real[from], image.Imaginary[from]);
            }
        }

        Transform(0, 8, false);
        for (int i = 0; i < Real.Length; i += Vector<float>.Count)
        {
            Vector<float> real = new(Real, i), imaginary = new(Imaginary, i);
            (real * real + imaginary * imaginary).CopyTo(Real, i);
        }

        Array.Clear(Imaginary);
        Transform(0, 8, true);
        for (int row = 0; row < 8; row++)
        {
            for (int x = 0, to = (top + row) * image.Stride, from = row; x < columns; x++, to++, from += Stride)
            {
                (image.Real[to], image.Imaginary[to]) = (Real[from], Imaginary[from]);
            }
        }
    }

    /// <summary>Transforms some columns: by decimation in frequency forwards, and in time backwards.</summary>
    private void Transform(int start, int end, bool backwards)
    {
        ref float real = ref Real[0], imaginary = ref Imaginary[0];
        for (int half = backwards ? 1 : height / 2; half >= 1 && half < height; half = backwards ? half * 2 : half / 2)
        {
            int turn = height / (2 * half);
            for (int pair = 0; pair < height / 2; pair++)
            {
                int k = pair & (half - 1), row = (2 * pair - k) * Stride;
                Vector<float> cos = new(roots[k * turn].X), sin = new(roots[k * turn].Y);
                for (int x = start; x < end; x += Vector<float>.Count)
                {
                    nuint a = (nuint)(row + x), b = a + (nuint)(half * Stride);
                    Vector<float> ar = Vector.LoadUnsafe(ref real, a), ai = Vector.LoadUnsafe(ref imaginary, a);
                    Vector<float> br = Vector.LoadUnsafe(ref real, b), bi = Vector.LoadUnsafe(ref imaginary, b);
                    if (backwards)
                    {
                        (br, bi) = (br * cos + bi * sin, bi * cos - br * sin);
                    }

                    Vector<float> dr = ar - br, di = ai - bi;
                    if (!backwards)
                    {
                        (dr, di) = (dr * cos - di * sin, di * cos + dr * sin);
                    }

                    (ar + br).StoreUnsafe(ref real, a);
                    (ai + bi).StoreUnsafe(ref imaginary, a);
                    dr.StoreUnsafe(ref real, b);
                    di.StoreUnsafe(ref imaginary, b);
                }
            }
        }
    }
}
