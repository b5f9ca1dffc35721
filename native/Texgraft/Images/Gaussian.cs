namespace Texgraft.Images;

/// <summary>Gaussian blurs of small planes. Widths are standard deviations, in pixels.</summary>
public static class Gaussian
{
    /// <summary>The standard deviations that the taps reach, past which lies 0.6% of the weight.</summary>
    private const float Reach = 2.75f;

    /// <summary>Past its border the plane repeats its edge.</summary>
    public static FloatPlane Blur(this FloatPlane plane, float width) => Convolve(plane, new(width), true);

    /// <summary>The weighted sum round each pixel. Nothing lies past the border.</summary>
    public static FloatPlane Gather(this FloatPlane plane, Vector2 widths) => Convolve(plane, widths, false);

    /// <summary>The mean round each pixel, of what has weight.</summary>
    /// <param name="prior">The weight of a 0 that is mixed in, which takes over far from any other.</param>
    public static FloatPlane Blur(this FloatPlane plane, FloatPlane weights, float width, float prior = 1e-9f) =>
        plane.Times(weights).Gather(new(width)).Zip(weights.Gather(new(width)), (sum, total) => sum / (total + prior));

    private static FloatPlane Convolve(FloatPlane plane, Vector2 widths, bool repeatsEdge)
    {
        float[] across = Taps(widths.X), down = Taps(widths.Y), padded = new float[plane.Width + across.Length - 1];
        var result = new FloatPlane(plane.Width, plane.Height);
        int margin = across.Length / 2;
        Span<float> column = padded.AsSpan(margin, plane.Width);
        for (int y = 0; y < plane.Height; y++)
        {
            column.Clear();
            for (int tap = 0, from = y - down.Length / 2; tap < down.Length; tap++, from++)
            {
                if (repeatsEdge || (uint)from < plane.Height)
                {
                    FloatPlane.AddScaled(column, plane.Row(Math.Clamp(from, 0, plane.Height - 1)), down[tap]);
                }
            }

            if (repeatsEdge)
            {
                padded.AsSpan(0, margin).Fill(column[0]);
                padded.AsSpan(margin + plane.Width).Fill(column[^1]);
            }

            for (int tap = 0; tap < across.Length; tap++)
            {
                FloatPlane.AddScaled(result.Row(y), padded.AsSpan(tap), across[tap]);
            }
        }

        return result;
    }

    private static float[] Taps(float width)
    {
        int radius = (int)MathF.Ceiling(Reach * width);
        float[] taps =
            [.. Enumerable.Range(-radius, 2 * radius + 1).Select(i => MathF.Exp(-i * i / (2 * width * width)))];
        float total = taps.Sum();
        return Array.ConvertAll(taps, tap => tap / total);
    }
}
