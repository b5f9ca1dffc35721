namespace Texgraft.Samples;

/// <summary>
/// What the window round each cell looks like: its brightness, its colour and its detail at two scales. Each is in
/// units of the least difference that would make two parts of a photo seem to be different things.
/// </summary>
internal sealed class Descriptors
{
    /// <summary>Those least differences. Brightness varies most, with light and within a material.</summary>
    private const float BrightnessUnit = 0.09f, RednessUnit = 0.025f, YellownessUnit = 0.04f, DetailUnit = 0.16f;

    /// <summary>The detail that noise alone gives.</summary>
    private const float Noise = 0.002f;

    private readonly FloatPlane[] features;

    /// <param name="window">The standard deviation of the window, in cells.</param>
    /// <param name="light">The logarithm of the light on each cell, if anything is known of it.</param>
    public Descriptors(Proxy proxy, float window, FloatPlane? light)
    {
        FloatPlane[] colour = Array.ConvertAll(proxy.CellColour, plane => plane.Blur(proxy.Usable, window));
        FloatPlane yellow = colour[0].Zip(colour[1], (red, green) => (red + green) / 2);
        FloatPlane grey = yellow.Zip(colour[2], (both, blue) => (2 * both + blue) / 3 + Proxy.Dark);
        FineDetail = proxy.CellDetail[0].Blur(proxy.Usable, window).Select(size => MathF.Log(size + Noise));
        CoarseDetail = proxy.CellDetail[^1].Blur(proxy.Usable, window).Select(size => MathF.Log(size + Noise));
        Brightness = grey.Select(MathF.Log);
        features =
        [
            (light is null ? Brightness : Brightness.Minus(light)).Select(log => log / BrightnessUnit),
            colour[0].Minus(colour[1]).Zip(grey, (redness, level) => redness / level / RednessUnit),
            yellow.Minus(colour[2]).Zip(grey, (yellowness, level) => yellowness / level / YellownessUnit),
            FineDetail.Select(log => log / DetailUnit),
            CoarseDetail.Select(log => log / DetailUnit),
        ];
    }

    /// <summary>The logarithm of the mean grey.</summary>
    public FloatPlane Brightness { get; }

    /// <summary>The logarithm of the size of the finest detail, beside the brightness.</summary>
    public FloatPlane FineDetail { get; }

    /// <summary>The same, for detail about four times as large.</summary>
    public FloatPlane CoarseDetail { get; }

    /// <summary>The most alike cells that hold a share of the weight: the tightest ball round any one cell.</summary>
    public FloatPlane Commonest(FloatPlane weights, float share)
    {
        const int Picks = 160;
        int[] picks = Spread(weights, Picks);
        var (centre, radius) = picks
            .Select(pick => (pick, Radius(pick)))
            .MinBy(candidate => candidate.Item2);
        return FloatPlane.From(weights.Width, weights.Height, (x, y) =>
            weights[x, y] > 0 && Apart(centre, y * weights.Width + x) <= radius ? 1 : 0);

        float Radius(int pick)
        {
            float[] distances = Array.ConvertAll(picks, other => Apart(pick, other));
            Array.Sort(distances);
            return distances[(int)(share * Picks)];
        }
    }

    /// <summary>How the mean look of one part differs from that of another.</summary>
    public float[] Offset(FloatPlane part, FloatPlane from) =>
        Array.ConvertAll(features, feature => feature.Mean(part) - feature.Mean(from));

    /// <summary>How far each cell lies from the cells of a mask, in their standard deviations (Mahalanobis).</summary>
    public FloatPlane Distances(FloatPlane members)
    {
        int count = features.Length;
        float[] means = Array.ConvertAll(features, feature => feature.Mean(members));
        var covariance = new double[count, count];
        double total = members.Values.Sum() + 1e-9;
        var offset = new double[count];
        for (int cell = 0; cell < members.Values.Length; cell++)
        {
            for (int i = 0; i < count && members.Values[cell] > 0; i++)
            {
                offset[i] = features[i].Values[cell] - means[i];
                for (int j = 0; j <= i; j++)
                {
                    covariance[i, j] += offset[i] * offset[j] / total;
                }
            }
        }

        for (int i = 0; i < count; i++)
        {
            covariance[i, i] += 1;
        }

        var factor = new Cholesky(covariance);
        return FloatPlane.From(members.Width, members.Height, (x, y) =>
        {
            for (int i = 0; i < count; i++)
            {
                offset[i] = features[i][x, y] - means[i];
            }

            factor.Whiten(offset);
            double squares = 0;
            foreach (double part in offset)
            {
                squares += part * part;
            }

            return (float)Math.Sqrt(squares);
        });
    }

    /// <summary>Cells at even steps of the running sum of the weights.</summary>
    private static int[] Spread(FloatPlane weights, int count)
    {
        var picks = new int[count];
        double step = weights.Values.Sum() / (double)count, sum = 0;
        for (int cell = 0, pick = 0; cell < weights.Values.Length; cell++)
        {
            for (sum += weights.Values[cell]; pick < count && sum > (pick + 0.5) * step; pick++)
            {
                picks[pick] = cell;
            }
        }

        return picks;
    }

    private float Apart(int first, int second)
    {
        float squares = 0;
        foreach (FloatPlane feature in features)
        {
            float difference = feature.Values[first] - feature.Values[second];
            squares += difference * difference;
        }

        return squares;
    }
}
