using System.Runtime.ExceptionServices;

namespace Texgraft.Core;

/// <summary>One item of a parallel loop. <paramref name="worker"/> picks scratch memory and nothing else.</summary>
public delegate void WorkItem(int index, int worker);

/// <summary>
/// A job's threads. They last from run to run, so a loop starts in microseconds and allocates nothing. Results must
/// depend on an item's index alone, never on the worker: that gives the same bytes on any number of threads.
/// </summary>
public sealed class Workers(Progress progress) : IDisposable
{
    /// <summary>After this many looks at an item, some milliseconds, a waiting worker sleeps between them.</summary>
    private const int Spins = 4000;

    private readonly List<Thread> helpers = [];
    private readonly List<SemaphoreSlim> starts = [];
    private readonly SemaphoreSlim finished = new(0);
    private WorkItem? body;
    private int items, next;
    private volatile ExceptionDispatchInfo? failure;

    public Progress Progress { get; } = progress;

    /// <summary>The number of threads, the calling one included.</summary>
    public int Count { get; private set; } = 1;

    /// <summary>Null unless one was asked for, and the run has one thread.</summary>
    public Forecast? Forecast { get; private set; }

    /// <summary>Scratch memory for each worker, made when that worker first asks for it.</summary>
    public Scratch<T> Scratch<T>(Func<T> create)
        where T : class => new(Count, create);

    /// <summary>Runs items 0 to count - 1, advancing the progress and heeding a cancel. Loops do not nest.</summary>
    public void For(int count, WorkItem item)
    {
        if (Forecast is not null)
        {
            Forecast.Time(Enumerable.Range(0, count).ToArray(), item, null, Progress);
            return;
        }

        int needed = Math.Min(Count, count) - 1;
        while (helpers.Count < needed)
        {
            StartHelper();
        }

        (body, items, next, failure) = (item, count, 0, null);
        for (int helper = 0; helper < needed; helper++)
        {
            starts[helper].Release();
        }

        Work(0);
        for (int helper = 0; helper < needed; helper++)
        {
            finished.Wait();
        }

        body = null;
        failure?.Throw();
    }

    /// <summary>Runs <paramref name="range"/>(start, end) over 0 to count, in blocks of a fixed length.</summary>
    public void ForBlocks(int count, int block, Action<int, int> range) =>
        For((count + block - 1) / block, (index, _) => range(index * block, Math.Min(count, (index + 1) * block)));

    /// <summary>Runs a light step for each of many items.</summary>
    public void ForEach(int count, Action<int> step) => ForBlocks(count, 2048, (start, end) =>
    {
        for (int index = start; index < end; index++)
        {
            step(index);
        }
    });

    /// <summary>
    /// Runs each item once the earlier items that it names are done, as many at a time as that allows.
    /// </summary>
    public void InOrder(IReadOnlyList<int[]> waitsFor, WorkItem item)
    {
        int[] order = [.. Waves(waitsFor).SelectMany(wave => wave)];
        if (Forecast is not null)
        {
            Forecast.Time(order, item, waitsFor, Progress);
            return;
        }

        var done = new bool[order.Length];
        For(order.Length, (position, worker) =>
        {
            int index = order[position];
            foreach (int earlier in waitsFor[index])
            {
                for (var spin = new SpinWait(); !Volatile.Read(ref done[earlier]); spin.SpinOnce(Spins))
                {
                    if (failure is not null)
                    {
                        return;
                    }
                }
            }

            item(index, worker);
            Volatile.Write(ref done[index], true);
        });
    }

    /// <summary>
    /// Groups items by the length of the chain that they wait for. Those of one wave can run together.
    /// </summary>
    public static int[][] Waves(IReadOnlyList<int[]> waitsFor)
    {
        var depths = new int[waitsFor.Count];
        for (int index = 0; index < depths.Length; index++)
        {
            foreach (int earlier in waitsFor[index])
            {
                depths[index] = Math.Max(depths[index], depths[earlier] + 1);
            }
        }

        return [.. Enumerable.Range(0, depths.Length).GroupBy(index => depths[index]).Select(wave => wave.ToArray())];
    }

    public void Dispose()
    {
        body = null;
        starts.ForEach(start => start.Release());
        helpers.ForEach(helper => helper.Join());
        helpers.Clear();
        starts.Clear();
    }

    /// <summary>Sets the number of threads; 0 means one for each core.</summary>
    internal void Use(int threads)
    {
        Count = threads > 0 ? threads : Environment.ProcessorCount;
        Forecast = Count == 1 && Forecast.Cores > 0 ? new Forecast(Forecast.Cores) : null;
    }

    private void StartHelper()
    {
        var start = new SemaphoreSlim(0);
        int worker = helpers.Count + 1;
        var thread = new Thread(() =>
        {
            for (start.Wait(); body is not null; start.Wait())
            {
                Work(worker);
                finished.Release();
            }
        })
        { IsBackground = true, Name = "Texgraft worker" };
        thread.Start();
        helpers.Add(thread);
        starts.Add(start);
    }

    private void Work(int worker)
    {
        try
        {
            for (int index; failure is null && (index = Interlocked.Increment(ref next) - 1) < items;)
            {
                Progress.Advance((float)index / items);
                body!(index, worker);
            }
        }
        catch (Exception exception)
        {
            failure ??= ExceptionDispatchInfo.Capture(exception);
        }
    }
}

/// <summary>One <typeparamref name="T"/> for each worker of a loop.</summary>
public sealed class Scratch<T>(int workers, Func<T> create)
    where T : class
{
    private readonly T?[] values = new T?[workers];

    public T this[int worker] => values[worker] ??= create();
}
