namespace Texgraft.Samples;

/// <summary>
/// The broad light on a photo, and the gains that undo it. Each channel has gains of its own: shade has another hue
/// than light, and brightening it as it is would leave blotches of that hue.
/// </summary>
internal sealed class Illumination
{
    /// <summary>Bounds on the logarithms of gains: on brightness, on a channel beside it, and on contrast.</summary>
    private const float MostBrightening = 1.2f, MostTinting = 0.35f, MostContrast = 0.4f;

    /// <summary>
    /// Keeps the logarithm of an all but empty channel, such as the blue of grass, from following noise.
    /// </summary>
    private const float Floor = 0.02f;

    private readonly Vector4[] gains, offsets;
    private readonly int columns, rows;

    /// <param name="colour">Red, green and blue on a grid of cells, as shares of white.</param>
    /// <param name="detail">
    /// The size of each cell's detail beside its brightness, if contrast is to be evened too.
    /// </param>
    /// <param name="size">The standard deviation of the smoothing, as a share of the grid's mean side.</param>
    public Illumination(FloatPlane[] colour, FloatPlane? detail, FloatPlane weights, float size)
    {
        (columns, rows) = (weights.Width, weights.Height);
        float width = size * MathF.Sqrt(weights.Values.Sum() + 1);
        FloatPlane[] logs =
            Array.ConvertAll(colour, plane => plane.Select(value => MathF.Log(MathF.Max(value, 0) + Floor)));
        FloatPlane[] light = Array.ConvertAll(logs, log => Broad(log, weights, width));
        FloatPlane brightness = Brightness(light, colour, weights);
        FloatPlane contrast = detail is null
            ? new FloatPlane(columns, rows)
            : Broad(detail.Select(value => MathF.Log(value + 0.01f)), weights, 1.5f * width);
        Unevenness = brightness.Deviation(weights);
        Mottling = Brightness(logs, colour, weights).Minus(brightness).Blur(weights, width / 3).Deviation(weights);

        (gains, offsets) = (new Vector4[columns * rows], new Vector4[columns * rows]);
        for (int channel = 0; channel < 3; channel++)
        {
            FloatPlane gain = light[channel].Zip(brightness, (own, all) => MathF.Exp(
                -Math.Clamp(all, -MostBrightening, MostBrightening)
                - Math.Clamp(own - all, -MostTinting, MostTinting)));
            float mean = colour[channel].Mean(weights);
            float exposure = (mean + 1e-6f) / (MathF.Max(colour[channel].Times(gain).Mean(weights), 0) + 1e-6f);
            for (int cell = 0; cell < gains.Length; cell++)
            {
                // Not all of a difference in contrast is undone, since some of it is the material's own.
                float boost = MathF.Exp(Math.Clamp(-contrast.Values[cell] * 0.7f, -MostContrast, MostContrast));
                gains[cell][channel] = gain.Values[cell] * exposure * boost;
                offsets[cell][channel] = mean * (1 - boost);
            }
        }
    }

    /// <summary>The standard deviation of the logarithm of the light.</summary>
    public float Unevenness { get; }

    /// <summary>The same for what is left, at a third of the size: how uneven the material is by itself.</summary>
    public float Mottling { get; }

    /// <summary>
    /// The quadratic that best fits a plane, less its mean. A vignette and a gradient are of that form.
    /// </summary>
    public static FloatPlane Trend(FloatPlane plane, FloatPlane weights)
    {
        const int Terms = 6;
        var products = new double[Terms, Terms];
        double[] sums = new double[Terms], terms = new double[Terms];
        float mean = plane.Mean(weights);
        for (int cell = 0; cell < plane.Values.Length; cell++)
        {
            Evaluate(plane.Centre(cell), terms);
            for (int i = 0; i < Terms && weights.Values[cell] > 0; i++)
            {
                sums[i] += weights.Values[cell] * terms[i] * (plane.Values[cell] - mean);
                for (int j = 0; j <= i; j++)
                {
                    products[i, j] += weights.Values[cell] * terms[i] * terms[j];
                }
            }
        }

        // A ridge keeps the fit to one corner from running wild in the others.
        for (int i = 0; i < Terms; i++)
        {
            products[i, i] += 1e-3 * plane.Values.Length;
        }

        new Cholesky(products).Solve(sums);
        return FloatPlane.From(plane.Width, plane.Height, (x, y) =>
        {
            Evaluate(plane.Centre(x, y), terms);
            double value = 0;
            for (int i = 0; i < Terms; i++)
            {
                value += sums[i] * terms[i];
            }

            return (float)value;
        });

        static void Evaluate(Vector2 place, double[] terms)
        {
            double x = 2 * place.X - 1, y = 2 * place.Y - 1;
            (terms[0], terms[1], terms[2], terms[3], terms[4], terms[5]) = (1, x, y, x * x, x * y, y * y);
        }
    }

    /// <summary>Evens one row of an image of any size, at a height from 0 to 1. Alpha stays as it is.</summary>
    /// <param name="white">What the colours that were given are shares of.</param>
    /// <param name="amount">From 0, which changes nothing, to 1.</param>
    public void Even(Span<Vector4> colours, float down, int channels, float white, float amount = 1)
    {
        float at = Math.Clamp(down * rows - 0.5f, 0, rows - 1), length = (float)colours.Length / columns;
        int top = (int)at * columns, bottom = Math.Min((int)at + 1, rows - 1) * columns, x = 0;
        Vector4 lit = Texels.Lanes(channels > 2 ? 3 : 1) * amount;
        var (gain, offset) = Node(0);
        for (int node = 0; node <= columns; node++)
        {
            var (nextGain, nextOffset) = Node(Math.Min(node, columns - 1));
            Vector4 gainStep = (nextGain - gain) / length, offsetStep = (nextOffset - offset) / length;
            float start = (node - 0.5f) * length - 0.5f;
            for (int end = Math.Min(colours.Length, (int)(start + length + 1)); x < end; x++)
            {
                Vector4 even = colours[x] * (gain + gainStep * (x - start)) + (offset + offsetStep * (x - start));
                colours[x] = Vector4.MaxNative(even, Vector4.MinNative(colours[x], Vector4.Zero));
            }

            (gain, offset) = (nextGain, nextOffset);
        }

        (Vector4 Gain, Vector4 Offset) Node(int column) =>
            (Vector4.One + (Between(gains, column) - Vector4.One) * lit, Between(offsets, column) * lit * white);

        Vector4 Between(Vector4[] grid, int column) =>
            grid[top + column] + (grid[bottom + column] - grid[top + column]) * (at - (int)at);
    }

    /// <summary>The trend, and the soft shadows that are left beside it.</summary>
    private static FloatPlane Broad(FloatPlane plane, FloatPlane weights, float width)
    {
        float mean = plane.Mean(weights);
        FloatPlane trend = Trend(plane, weights), rest = plane.Zip(trend, (value, fitted) => value - fitted - mean);
        return rest.Blur(weights, width, 0.01f).Zip(trend, (shadow, fitted) => shadow + fitted);
    }

    /// <summary>One logarithm for all channels, in which each counts by how bright it is.</summary>
    private static FloatPlane Brightness(FloatPlane[] logs, FloatPlane[] colour, FloatPlane weights)
    {
        float[] levels = Array.ConvertAll(colour, plane => MathF.Max(plane.Mean(weights), 0) + Floor);
        return FloatPlane.Project(logs, new Vector3(levels) / levels.Sum());
    }
}
