namespace Texgraft.Native;

/// <summary>How a call ended. The numbers are those of the C header.</summary>
internal enum Status
{
    Ok = 0,
    Running = 1,
    Cancelled = 2,
    Refused = 3,
    Misused = 4,
    OutOfMemory = 5,
    Fault = 6,
}

/// <summary>A mistake in the calling program, such as a null pointer, a stale handle or a call out of order.</summary>
internal sealed class MisuseException(string message) : Exception(message);

/// <summary>Turns exceptions into status codes. Every export ends in <see cref="Fail"/> or succeeds.</summary>
internal static unsafe class Boundary
{
    [ThreadStatic]
    private static byte[]? lastError;

    public static byte* LastError => Text.AddressOf(lastError);

    public static Status Fail(Exception exception)
    {
        Status status = exception switch
        {
            OperationCanceledException => Status.Cancelled,
            RefusalException => Status.Refused,
            MisuseException => Status.Misused,
            OutOfMemoryException => Status.OutOfMemory,
            _ => Status.Fault,
        };
        try
        {
            Text.Store(ref lastError, Explain(status, exception));
        }
        catch (OutOfMemoryException)
        {
            lastError = null;
        }

        return status;
    }

    /// <summary>The place that the caller gave for a result.</summary>
    public static ref T Target<T>(T* pointer, string name)
        where T : unmanaged => ref *(T*)Required(pointer, name);

    public static void* Required(void* pointer, string name) =>
        pointer is not null ? pointer : throw new MisuseException($"The argument '{name}' must not be null.");

    private static string Explain(Status status, Exception exception) => status switch
    {
        Status.OutOfMemory => "There is not enough memory for this job. Use a smaller size, or fewer maps.",
        Status.Fault => $"Texgraft met a fault of its own. Please report it with these details: {exception}",
        _ => exception.Message,
    };
}
