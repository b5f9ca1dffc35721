namespace Texgraft.Samples;

/// <summary>From heights to their slopes, and back.</summary>
internal static class Slopes
{
    /// <summary>Sweeps at the finest level. Coarser ones cost little, and get more.</summary>
    private const int Sweeps = 4, MostSweeps = 64;

    /// <summary>The rise from one pixel to the next, rightwards and downwards.</summary>
    public static (FloatPlane Across, FloatPlane Down) Of(FloatPlane plane)
    {
        FloatPlane across = new(plane.Width, plane.Height), down = new(plane.Width, plane.Height);
        var padded = new float[plane.Width + 2];
        for (int y = 0; y < plane.Height; y++)
        {
            OfRow(plane, y, false, padded, across.Row(y), down.Row(y));
        }

        return (across, down);
    }

    /// <param name="padded">Scratch, two longer than a row.</param>
    public static void OfRow(
        FloatPlane plane, int y, bool wraps, Span<float> padded, Span<float> across, Span<float> down)
    {
        plane.ReadPadded(y, wraps, padded);
        across.Clear();
        down.Clear();
        FloatPlane.AddScaled(across, padded[2..], 0.5f);
        FloatPlane.AddScaled(across, padded, -0.5f);
        FloatPlane.AddScaled(down, plane.Row(Wrapping.Index(y + 1, plane.Height, wraps)), 0.5f);
        FloatPlane.AddScaled(down, plane.Row(Wrapping.Index(y - 1, plane.Height, wraps)), -0.5f);
    }

    /// <summary>
    /// The rises that a normal stands for. Its map's mean tilt is left out, since it would make the whole a ramp.
    /// </summary>
    public static (float Across, float Down) OfNormal(Vector4 colour, Map map)
    {
        // The steepest slope that a normal is believed for is about 5.
        const float Flattest = 0.1f;
        Vector4 tilt =
            Vector4.Clamp(colour - map.Mean, -Vector4.One, Vector4.One) / MathF.Max(colour.Z - 0.5f, Flattest);
        return (-tilt.X, map.Kind == MapKind.NormalDx ? -tilt.Y : tilt.Y);
    }

    /// <summary>The root mean square of the rise from one pixel to the next.</summary>
    public static float Steepness(FloatPlane plane, FloatPlane? weights = null)
    {
        var (across, down) = Of(plane);
        return MathF.Sqrt(across.Zip(down, (x, y) => x * x + y * y).Mean(weights));
    }

    /// <summary>
    /// The heights whose slopes come nearest to those given: Poisson's equation, solved from coarse to fine. Unlike a
    /// Fourier transform, that takes any size, and borders that do not wrap.
    /// </summary>
    public static FloatPlane Integrate(FloatPlane across, FloatPlane down, Pyramid pyramid)
    {
        List<FloatPlane> acrosses = pyramid.Levels(across, 4), downs = pyramid.Levels(down, 4);
        FloatPlane? heights = null;
        for (int level = acrosses.Count - 1; level >= 0; level--)
        {
            FloatPlane finer = new(acrosses[level].Width, acrosses[level].Height), spare = finer.Copy();
            if (heights is not null)
            {
                pyramid.AddDoubled(finer, 0, heights);
            }

            for (int sweep = 0; sweep < Math.Min(Sweeps << level, MostSweeps); sweep++)
            {
                Relax(finer, spare, acrosses[level], downs[level], 1 << level, pyramid);
                (finer, spare) = (spare, finer);
            }

            heights = finer;
        }

        return heights!;
    }

    /// <summary>One damped Jacobi sweep: each height moves towards what its four neighbours say of it.</summary>
    private static void Relax(
        FloatPlane heights, FloatPlane next, FloatPlane across, FloatPlane down, int spacing, Pyramid pyramid) =>
        pyramid.Workers.ForBlocks(heights.Height, 32, (start, end) =>
        {
            const float Share = 0.2f;
            float[] level = new float[heights.Width + 2], rises = new float[heights.Width + 2];
            float rise = Share * spacing / 2;
            for (int y = start; y < end; y++)
            {
                heights.ReadPadded(y, pyramid.Wraps, level);
                across.ReadPadded(y, pyramid.Wraps, rises);
                if (!pyramid.Wraps)
                {
                    // Past the border there is no neighbour, so the mean slope towards it must come to nothing.
                    (rises[0], rises[^1]) = (-rises[1], -rises[^2]);
                }

                Span<float> row = next.Row(y);
                row.Clear();
                FloatPlane.AddScaled(row, heights.Row(y), Share);
                for (int side = -1; side <= 1; side += 2)
                {
                    int beside = Wrapping.Index(y + side, heights.Height, pyramid.Wraps);
                    FloatPlane.AddScaled(row, level.AsSpan(1 + side), Share);
                    FloatPlane.AddScaled(row, rises.AsSpan(1 + side), -side * rise);
                    FloatPlane.AddScaled(row, heights.Row(beside), Share);
                    FloatPlane.AddScaled(row, down.Row(beside), beside == y ? side * rise : -side * rise);
                }
            }
        });
}
