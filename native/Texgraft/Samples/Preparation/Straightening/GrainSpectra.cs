using System.Runtime.Intrinsics;

namespace Texgraft.Samples;

/// <summary>The power spectrum of one window of a photo.</summary>
/// <param name="Middle">In the camera's coordinates.</param>
/// <param name="Level">How often the photo was halved for it.</param>
/// <param name="LogPower">For each direction, a lane for each ring.</param>
internal sealed record GrainWindow(Vector2 Middle, int Level, Vector256<float>[] LogPower);

/// <summary>Measures the grain of a photo in windows at three scales, in bins of direction and frequency.</summary>
internal static class GrainSpectra
{
    /// <summary>Directions share half a turn, and rings are half an octave apart.</summary>
    public const int Directions = 12, Rings = 6, Levels = 3;

    private const int Side = 64, Lanes = 8;

    /// <summary>Cycles in a window at the first ring. Below it the taper smears directions together.</summary>
    private const float Lowest = 3.6f;

    private static readonly float[] Taper =
        [.. Enumerable.Range(0, Side).Select(i => MathF.Pow(float.SinPi((i + 0.5f) / Side), 1.5f))];

    /// <summary>Each frequency's share in each bin. A bin's shares add up to 1.</summary>
    private static readonly (int Frequency, int Bin, float Share)[] Shares = ShareOut();

    /// <param name="kept">The cells that windows must stay within.</param>
    public static GrainWindow[] Measure(Proxy proxy, FloatPlane kept, Workers workers)
    {
        (int Level, int X, int Y)[] places =
        [
            .. from level in Enumerable.Range(0, Math.Min(Levels, proxy.Levels.Count))
               let plane = proxy.Levels[level]
               from y in Starts(plane.Height, level)
               from x in Starts(plane.Width, level)
               where IsKept(kept, new Vector2(x, y) / plane.Size, new Vector2(Side) / plane.Size)
               select (level, x, y),
        ];
        var windows = new GrainWindow[places.Length];
        var transforms = workers.Scratch(() => new Fourier(Side, Side));
        workers.For(places.Length, (index, worker) =>
        {
            var (level, x, y) = places[index];
            Vector2 middle = Lens.Centred(new Vector2(x + Side / 2, y + Side / 2) * (1 << level), proxy.LogGrey.Size);
            windows[index] = new GrainWindow(middle, level, LogPower(proxy.Levels[level], x, y, transforms[worker]));
        });
        return windows;
    }

    /// <summary>Windows from end to end of a side. At the coarser levels, where they are few, they overlap.</summary>
    private static IEnumerable<int> Starts(int length, int level)
    {
        int count = length < Side ? 0 : (length - Side) / (level == 0 ? Side : Side * 3 / 4) + 1;
        return Enumerable.Range(0, count).Select(i => i * (length - Side) / Math.Max(1, count - 1));
    }

    private static bool IsKept(FloatPlane kept, Vector2 corner, Vector2 size) =>
        Enumerable.Range(0, 16).All(i => kept.At(corner + size * new Vector2(i % 4 + 1, i / 4 + 1) / 5) > 0.5f);

    private static Vector256<float>[] LogPower(FloatPlane plane, int left, int top, Fourier image)
    {
        float mean = 0;
        for (int y = 0; y < Side; y++)
        {
            foreach (float value in plane.Row(top + y).Slice(left, Side))
            {
                mean += value / (Side * Side);
            }
        }

        Array.Clear(image.Imaginary);
        for (int y = 0; y < Side; y++)
        {
            for (int x = 0; x < Side; x++)
            {
                image.Real[y * image.Stride + x] = (plane[left + x, top + y] - mean) * Taper[x] * Taper[y];
            }
        }

        image.TransformSquare();
        var power = new float[Directions * Lanes];
        foreach (var (frequency, bin, share) in Shares)
        {
            float real = image.Real[frequency], imaginary = image.Imaginary[frequency];
            power[bin] += share * (real * real + imaginary * imaginary);
        }

        float[] logs = Array.ConvertAll(power, value => MathF.Log(value + 1e-5f));
        return [.. Enumerable.Range(0, Directions).Select(direction => Vector256.Create(logs, direction * Lanes))];
    }

    private static (int, int, float)[] ShareOut()
    {
        int stride = new Fourier(Side, Side).Stride;
        (int Frequency, int Bin, float Share)[] shares =
        [
            .. from across in Enumerable.Range(1 - Side / 2, Side - 1)
               from down in Enumerable.Range(0, Side / 2)
               where down > 0 || across > 0
               let ring = MathF.Log2((across * across + down * down) / (Lowest * Lowest))
               let direction = float.Atan2Pi(down, across) * Directions
               from r in Enumerable.Range((int)MathF.Floor(ring), 2)
               from d in Enumerable.Range((int)direction, 2)
               where r is >= 0 and < Rings
               select (
                   Fourier.Place(across, Side) * stride + Fourier.Place(down, Side), d % Directions * Lanes + r,
                   (1 - MathF.Abs(ring - r)) * (1 - MathF.Abs(direction - d))),
        ];
        var totals = new float[Directions * Lanes];
        Array.ForEach(shares, part => totals[part.Bin] += part.Share);
        return Array.ConvertAll(shares, part => (part.Frequency, part.Bin, part.Share / totals[part.Bin]));
    }
}
