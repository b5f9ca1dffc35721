using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Texgraft.Native;

/// <summary>The jobs that callers hold. No number is given out twice, so a stale handle is always noticed.</summary>
internal static partial class Handles
{
    private static readonly Dictionary<ulong, HostedJob> Jobs = [];
    private static readonly Lock Gate = new();
    private static int owner;
    private static ulong last;

    /// <summary>Notes the process as the runtime starts, whichever function starts it.</summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "This assembly is the whole program of its runtime.")]
    public static void NoteOwner() => owner = ProcessId();

    public static ulong Add(HostedJob job)
    {
        lock (OwnGate())
        {
            Jobs.Add(++last, job);
            return last;
        }
    }

    public static HostedJob Find(ulong handle)
    {
        lock (OwnGate())
        {
            return Jobs.GetValueOrDefault(handle) ?? throw Stale();
        }
    }

    public static HostedJob Remove(ulong handle)
    {
        lock (OwnGate())
        {
            return Jobs.Remove(handle, out HostedJob? job) ? job : throw Stale();
        }
    }

    /// <summary>The job, for the calling thread alone until the result is disposed. Refuses a running job.</summary>
    public static HostedJob.Access Open(ulong handle) => Find(handle).Open();

    public static MisuseException Stale() => new("There is no such job: it was destroyed, or never created.");

    /// <summary>A fork copies the runtime without its threads, so work in the child could wait for ever.</summary>
    private static Lock OwnGate() => ProcessId() == owner ? Gate : throw new MisuseException(
        "The library cannot be used after a fork, because the parent had used it. Fork first, or start a new program.");

    private static int ProcessId() => OperatingSystem.IsWindows() ? 0 : GetPid();

    // Environment.ProcessId keeps its first answer.
    [LibraryImport("libc", EntryPoint = "getpid")]
    private static partial int GetPid();
}
