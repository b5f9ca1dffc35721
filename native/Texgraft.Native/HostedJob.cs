namespace Texgraft.Native;

/// <summary>A job that any thread may call at any time, and that can run in the background.</summary>
internal sealed class HostedJob(Job job) : IDisposable
{
    /// <summary>A smaller heap is not worth the pause of a full collection.</summary>
    private const long WorthReturning = 128 << 20;

    private readonly object gate = new();
    private State state = State.New;
    private Exception? failure;

    // Kept from run to run, so that starting again costs a wake-up and no more.
    private Thread? background;
    private bool requested, disposed;

    private enum State
    {
        New,
        Running,
        Ended,
    }

    public Progress Progress => job.Progress;

    public Access Open()
    {
        Monitor.Enter(gate);
        if (disposed || state == State.Running)
        {
            Exception refusal = disposed
                ? Handles.Stale()
                : new MisuseException("The job is running. Wait for it to end, or cancel it and wait.");
            Monitor.Exit(gate);
            throw refusal;
        }

        return new Access(job, gate);
    }

    /// <summary>Runs on the calling thread.</summary>
    public Status Run()
    {
        using (Open())
        {
            Begin();
        }

        return Outcome(Work());
    }

    public void Start()
    {
        using (Open())
        {
            if (background is null)
            {
                var thread = new Thread(Serve) { IsBackground = true, Name = "Texgraft job" };
                thread.Start();
                background = thread;
            }

            Begin();
            requested = true;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>How the run ended, or that it goes on. A negative time means no limit.</summary>
    public Status Wait(double seconds)
    {
        double deadline = seconds < 0 ? double.PositiveInfinity : Environment.TickCount64 + seconds * 1000;
        lock (gate)
        {
            while (state == State.Running)
            {
                double left = deadline - Environment.TickCount64;
                if (!(left > 0))
                {
                    return Status.Running;
                }

                Monitor.Wait(gate, (int)Math.Min(Math.Ceiling(left), int.MaxValue));
            }

            return state == State.New
                ? throw new MisuseException("The job has not been started, so there is nothing to wait for.")
                : Outcome(failure);
        }
    }

    /// <summary>Cancels a run, waits for it to end, and frees everything.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Progress.Cancel();
            Monitor.PulseAll(gate);
            while (state == State.Running)
            {
                Monitor.Wait(gate);
            }
        }

        background?.Join();
        job.Dispose();

        // The collector runs only when the library allocates, so an idle host would never get this memory back.
        if (GC.GetTotalMemory(forceFullCollection: false) > WorthReturning)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private static Status Outcome(Exception? exception) => exception is null ? Status.Ok : Boundary.Fail(exception);

    private void Begin()
    {
        Progress.Reset();
        (state, failure) = (State.Running, null);
    }

    private Exception? Work()
    {
        Exception? caught = null;
        try
        {
            job.Run();
        }
        catch (Exception exception)
        {
            caught = exception;
        }

        lock (gate)
        {
            (state, failure) = (State.Ended, caught);
            Monitor.PulseAll(gate);
        }

        return caught;
    }

    private void Serve()
    {
        while (AwaitRequest())
        {
            Work();
        }
    }

    private bool AwaitRequest()
    {
        lock (gate)
        {
            while (!requested && !disposed)
            {
                Monitor.Wait(gate);
            }

            (bool wanted, requested) = (requested, false);
            return wanted;
        }
    }

    /// <summary>Sole use of a job that is not running.</summary>
    public readonly ref struct Access(Job job, object gate)
    {
        public Job Job => job;

        public void Dispose() => Monitor.Exit(gate);
    }
}
