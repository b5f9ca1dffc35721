using System.Diagnostics;

namespace Texgraft.Core;

/// <summary>
/// Works out, from a run on one thread, how long it would take on many. Each loop's items are timed and dealt out to
/// as many imagined workers; all else is serial. It knows nothing of memory bandwidth, so it is an estimate.
/// </summary>
public sealed class Forecast(int cores)
{
    /// <summary>About what waking the workers and waiting for the last costs, in seconds.</summary>
    private const double Wake = 50e-6;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly double[] loads = new double[cores];

    // The seconds that the loops took, and that they would take.
    private double looped, shared;

    /// <summary>The cores that the environment asks a forecast for, or 0.</summary>
    public static int Cores { get; } =
        byte.TryParse(Environment.GetEnvironmentVariable("TEXGRAFT_FORECAST"), out byte asked) ? asked : 0;

    public double SerialShare => 1 - looped / Elapsed;

    public double Gain => Elapsed / (Elapsed - looped + shared);

    private double Elapsed => Stopwatch.GetElapsedTime(start).TotalSeconds;

    /// <summary>Runs a loop's items in an order.</summary>
    /// <param name="waitsFor">For each item, those that it cannot start before.</param>
    public void Time(int[] order, WorkItem item, IReadOnlyList<int[]>? waitsFor, Progress progress)
    {
        Array.Clear(loads);
        var ends = new double[order.Length];
        foreach (var (done, index) in order.Index())
        {
            progress.Advance((float)done / order.Length);
            long before = Stopwatch.GetTimestamp();
            item(index, 0);
            double seconds = Stopwatch.GetElapsedTime(before).TotalSeconds;
            double ready = waitsFor?[index].Select(earlier => ends[earlier]).DefaultIfEmpty().Max() ?? 0;
            ref double load = ref loads[Array.IndexOf(loads, loads.Min())];
            ends[index] = load = Math.Max(load, ready) + seconds;
            looped += seconds;
        }

        shared += loads.Max() + (order.Length > 1 ? Wake : 0);
    }
}
