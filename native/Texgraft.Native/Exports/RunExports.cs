using System.Runtime.InteropServices;

namespace Texgraft.Native.Exports;

/// <summary>Running a job. texgraft.h documents each function.</summary>
internal static unsafe class RunExports
{
    [UnmanagedCallersOnly(EntryPoint = "tg_run")]
    public static Status Run(ulong job)
    {
        try
        {
            return Handles.Find(job).Run();
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_start")]
    public static Status Start(ulong job)
    {
        try
        {
            Handles.Find(job).Start();
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_wait")]
    public static Status Wait(ulong job, double seconds)
    {
        try
        {
            return Handles.Find(job).Wait(seconds);
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_progress")]
    public static Status ReadProgress(ulong job, double* fraction, nint* stage)
    {
        try
        {
            Progress progress = Handles.Find(job).Progress;
            Boundary.Target(fraction, nameof(fraction)) = progress.Fraction;
            if (stage is not null)
            {
                *stage = Text.Answer(progress.Stage);
            }

            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_cancel")]
    public static Status Cancel(ulong job)
    {
        try
        {
            Handles.Find(job).Progress.Cancel();
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }
}
