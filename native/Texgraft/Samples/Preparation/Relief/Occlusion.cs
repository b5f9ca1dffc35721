namespace Texgraft.Samples;

/// <summary>
/// The share of an overcast sky that each place of a relief sees, from its horizon in eight directions.
/// </summary>
internal static class Occlusion
{
    /// <summary>
    /// Occlusion is soft, so it is worked out on a plane of at most this long a side, and then enlarged.
    /// </summary>
    private const int Side = 1024;

    /// <summary>Real crevices are steeper than a map of heights resolves.</summary>
    private const float Deepening = 2;

    /// <summary>In pixels of that plane.</summary>
    private static readonly int[] Distances = [1, 2, 4, 7, 12, 20, 32];

    private static readonly (int X, int Y)[] Ways =
        [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

    /// <param name="levels">The heights and their halvings. All but the first are overwritten.</param>
    /// <param name="scale">Takes a height to pixels of the first level.</param>
    /// <returns>A plane of the first level's size, or of half that.</returns>
    public static FloatPlane Of(List<FloatPlane> levels, float scale, Pyramid pyramid)
    {
        int level = levels.FindIndex(plane => plane.LongSide <= Side);
        FloatPlane open = Search(levels[level], Deepening * scale / (1 << level), pyramid);
        for (level--; level > 0; level--)
        {
            pyramid.AddDoubled(levels[level], 0, open);
            open = levels[level];
        }

        return open;
    }

    private static FloatPlane Search(FloatPlane heights, float scale, Pyramid pyramid)
    {
        int margin = Distances[^1], lanes = Vector<float>.Count;
        var padded = new FloatPlane(heights.Width + 2 * margin + lanes, heights.Height + 2 * margin);
        for (int y = 0; y < padded.Height; y++)
        {
            heights.ReadPadded(y - margin, pyramid.Wraps, padded.Row(y)[..^lanes]);
        }

        var open = new FloatPlane(heights.Width, heights.Height);
        pyramid.Workers.ForBlocks(heights.Height, 16, (start, end) =>
        {
            var row = new float[heights.Width + lanes];
            for (int y = start; y < end; y++)
            {
                for (int x = 0; x < heights.Width; x += lanes)
                {
                    OpenSky(padded, (y + margin) * padded.Width + x + margin, scale).CopyTo(row, x);
                }

                row.AsSpan(0, heights.Width).CopyTo(open.Row(y));
            }
        });
        return open;
    }

    private static Vector<float> OpenSky(FloatPlane padded, int at, float scale)
    {
        Vector<float> here = new(padded.Values, at), sum = default;
        foreach (var (across, down) in Ways)
        {
            float rise = across * down == 0 ? scale : scale / MathF.Sqrt(2);
            Vector<float> horizon = default;
            foreach (int distance in Distances)
            {
                var there = new Vector<float>(padded.Values, at + (down * padded.Width + across) * distance);
                horizon = Vector.MaxNative(horizon, (there - here) * (rise / distance));
            }

            sum += Vector<float>.One / (Vector<float>.One + horizon * horizon);
        }

        return sum / Ways.Length;
    }
}
