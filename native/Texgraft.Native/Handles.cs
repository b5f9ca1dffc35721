namespace Texgraft.Native;

/// <summary>The jobs that callers hold. No number is given out twice, so a stale handle is always noticed.</summary>
internal static class Handles
{
    private static readonly Dictionary<ulong, HostedJob> Jobs = [];
    private static readonly Lock Gate = new();
    private static ulong last;

    public static ulong Add(HostedJob job)
    {
        lock (Gate)
        {
            Jobs.Add(++last, job);
            return last;
        }
    }

    public static HostedJob Find(ulong handle)
    {
        lock (Gate)
        {
            return Jobs.GetValueOrDefault(handle) ?? throw Stale();
        }
    }

    public static HostedJob Remove(ulong handle)
    {
        lock (Gate)
        {
            return Jobs.Remove(handle, out HostedJob? job) ? job : throw Stale();
        }
    }

    /// <summary>The job, for the calling thread alone until the result is disposed. Refuses a running job.</summary>
    public static HostedJob.Access Open(ulong handle) => Find(handle).Open();

    public static MisuseException Stale() => new("There is no such job: it was destroyed, or never created.");
}
