namespace Texgraft.Images;

/// <summary>An image's mean and standard deviation in each channel, judged on a spread of its rows.</summary>
/// <param name="Polarity">The share of the values that are black or white.</param>
public sealed record Moments(Vector4 Mean, Vector4 Deviation, Vector4 Polarity)
{
    /// <summary>Enough for a steady mean, and few enough that a large map is not read whole.</summary>
    private const int Rows = 128;

    /// <summary>How far from black or white a JPEG's noise takes a value that was meant to be either.</summary>
    private const float Noise = 0.04f;

    public static Moments Of(Raster image)
    {
        int rows = Math.Min(Rows, image.Height);
        var row = new Vector4[image.Width];
        Vector4 origin = image.Read(0, 0), sum = default, squares = default, poles = default;
        for (int i = 0; i < rows; i++)
        {
            // One row from each equal share, at an uneven place in it, lest the rows line up with a pattern.
            int start = i * image.Height / rows, end = (i + 1) * image.Height / rows;
            image.Read(0, start + new RandomStream(0, i).Below(end - start), row);
            Vector4 rowSum = default, rowSquares = default, rowPoles = default;
            foreach (Vector4 colour in row)
            {
                (rowSum, rowSquares) = (rowSum + (colour - origin), rowSquares + (colour - origin) * (colour - origin));
                Vector4 toPole = Vector4.MinNative(Vector4.Abs(colour), Vector4.Abs(colour - Vector4.One));
                rowPoles += Vector4.LessThan(toPole, new Vector4(Noise)) & Vector4.One;
            }

            (sum, squares) = (sum + rowSum / row.Length, squares + rowSquares / row.Length);
            poles += rowPoles / row.Length;
        }

        Vector4 shift = sum / rows;
        Vector4 deviation = Vector4.SquareRoot(Vector4.Max(squares / rows - shift * shift, default));
        return new Moments(origin + shift, deviation, poles / rows);
    }
}

/// <summary>The lowest and highest value in each channel of an image.</summary>
public sealed record Extremes(Vector4 Low, Vector4 High)
{
    public static Extremes Of(Raster image, Progress? progress)
    {
        var row = new Vector4[image.Width];
        Vector4 low = new(float.MaxValue), high = new(float.MinValue);
        for (int y = 0; y < image.Height; y++)
        {
            progress?.ThrowIfCancelled();
            image.Read(0, y, row);
            foreach (Vector4 colour in row)
            {
                (low, high) = (Vector4.MinNative(low, colour), Vector4.MaxNative(high, colour));
            }
        }

        return new Extremes(low, high);
    }
}
