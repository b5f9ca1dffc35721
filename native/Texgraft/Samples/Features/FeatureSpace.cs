namespace Texgraft.Samples;

/// <summary>The values of one pixel that take part in matching.</summary>
/// <param name="Relief">Height, then the normal's tilt to the right and down, each already weighted.</param>
public readonly record struct Appearance(Vector4 Rgba, Vector3 Relief);

/// <summary>
/// Turns appearances into features. Grey keeps a lane of its own; colour, alpha and relief share the other three
/// along their principal axes. One gain serves all lanes, so distances stay true.
/// </summary>
public sealed class FeatureSpace
{
    /// <summary>Two of colour, alpha, and three of relief.</summary>
    private const int Others = 6;

    /// <summary>These bring (1, 1, 1), (1, 0, -1) and (1, -2, 1) to unit length.</summary>
    private const float GreyScale = 0.57735027f, RedScale = 0.70710678f, GreenScale = 0.40824829f;

    private readonly float[][] axes;
    private readonly Vector4 centre;

    /// <summary>Fits the space to a spread of the pixels that it will describe.</summary>
    public FeatureSpace(IReadOnlyList<Appearance> pixels)
    {
        axes = PrincipalAxes(pixels);
        Vector4 low = new(float.MaxValue), high = new(float.MinValue), sum = default, squares = default;
        foreach (Appearance pixel in pixels)
        {
            Vector4 lanes = Lanes(pixel);
            (low, high, sum) = (Vector4.Min(low, lanes), Vector4.Max(high, lanes), sum + lanes / pixels.Count);
        }

        foreach (Appearance pixel in pixels)
        {
            squares += (Lanes(pixel) - sum) * (Lanes(pixel) - sum) / pixels.Count;
        }

        // A few glints must not squeeze everything else into a handful of levels.
        Vector4 reach = 5 * Vector4.SquareRoot(squares);
        (low, high) = (Vector4.Max(low, sum - reach), Vector4.Min(high, sum + reach));
        Vector4 range = high - low;
        Gain = Feature.Top / MathF.Max(MathF.Max(MathF.Max(range.X, range.Y), MathF.Max(range.Z, range.W)), 1e-6f);
        centre = (low + high) / 2;
        Variance = Vector4.Sum(squares) * Gain * Gain;
    }

    /// <summary>Feature levels for each unit of RGB distance.</summary>
    public float Gain { get; }

    /// <summary>The mean squared distance of a feature from the mean; unrelated pixels lie twice this apart.</summary>
    public float Variance { get; }

    public uint ToFeature(Appearance pixel) =>
        Feature.Pack((Lanes(pixel) - centre) * Gain + new Vector4(Feature.Top / 2f));

    private Vector4 Lanes(Appearance pixel)
    {
        Span<float> others = stackalloc float[Others];
        Split(pixel, others);
        float grey = (pixel.Rgba.X + pixel.Rgba.Y + pixel.Rgba.Z) * GreyScale;
        return new Vector4(grey, Dot(axes[0], others), Dot(axes[1], others), Dot(axes[2], others));
    }

    /// <summary>With grey, the first two are an orthonormal basis of RGB.</summary>
    private static void Split(Appearance pixel, Span<float> others)
    {
        Vector4 rgba = pixel.Rgba;
        others[0] = (rgba.X - rgba.Z) * RedScale;
        others[1] = (rgba.X - 2 * rgba.Y + rgba.Z) * GreenScale;
        others[2] = rgba.W;
        pixel.Relief.CopyTo(others[3..]);
    }

    /// <summary>The three leading eigenvectors of the covariance, by power iteration and deflation.</summary>
    private static float[][] PrincipalAxes(IReadOnlyList<Appearance> pixels)
    {
        float[][] covariance = Covariance(pixels), axes = new float[3][];
        for (int found = 0; found < axes.Length; found++)
        {
            float[] axis = [.. covariance.Index().MaxBy(row => row.Item[row.Index]).Item];
            float length = 0;
            for (int round = 0; round < 32; round++)
            {
                float[] product = Array.ConvertAll(covariance, row => Dot(row, axis));
                length = MathF.Sqrt(Dot(product, product));
                axis = Array.ConvertAll(product, value => length > 1e-12f ? value / length : 0);
            }

            axes[found] = axis;
            covariance =
                [.. covariance.Select((row, i) => row.Select((v, j) => v - length * axis[i] * axis[j]).ToArray())];
        }

        return axes;
    }

    private static float[][] Covariance(IReadOnlyList<Appearance> pixels)
    {
        var sums = new double[Others];
        var products = new double[Others, Others];
        Span<float> others = stackalloc float[Others];
        foreach (Appearance pixel in pixels)
        {
            Split(pixel, others);
            for (int i = 0; i < Others; i++)
            {
                sums[i] += others[i];
                for (int j = 0; j < Others; j++)
                {
                    products[i, j] += (double)others[i] * others[j];
                }
            }
        }

        float Entry(int i, int j) => (float)((products[i, j] - sums[i] * sums[j] / pixels.Count) / pixels.Count);
        return [.. sums.Select((_, i) => sums.Select((_, j) => Entry(i, j)).ToArray())];
    }

    private static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        float sum = 0;
        for (int i = 0; i < Others; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
