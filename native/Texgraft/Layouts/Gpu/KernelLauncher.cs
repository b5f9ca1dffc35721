namespace Texgraft.Layouts;

/// <summary>The kernel's buffers, in the order of its parameters.</summary>
internal enum KernelBuffer
{
    Frames,
    Patches,
    Bins,
    Masks,
    Tones,
    Images,
    Target,
}

/// <summary>One render's queue, kernel and buffers. Jobs that share a device share none of these.</summary>
internal sealed unsafe class KernelLauncher(OpenClDevice device) : IDisposable
{
    private const int Count = (int)KernelBuffer.Target + 1;

    /// <summary>Launches are rounded up to this many items, so that the driver can choose a good group size.</summary>
    private const int Granule = 256;

    private readonly nint context = device.Build().Context;
    private readonly (nint Handle, long Bytes)[] buffers = new (nint, long)[Count];
    private nint queue, kernel;

    private nint Queue
    {
        get
        {
            if (queue == 0)
            {
                queue = OpenCl.CreateQueue(context, device.Handle, 0, out int status);
                device.Check(status, "start");
            }

            return queue;
        }
    }

    /// <summary>Makes sure of a buffer's size. If it has to grow, its contents are lost.</summary>
    public void Reserve(KernelBuffer which, long bytes)
    {
        ref var buffer = ref buffers[(int)which];
        if (buffer.Handle == 0 || buffer.Bytes < bytes)
        {
            Release(ref buffer.Handle, OpenCl.ReleaseBuffer);
            ulong access = which == KernelBuffer.Target ? OpenCl.WriteOnly : OpenCl.ReadOnly;
            buffer = (OpenCl.CreateBuffer(context, access, (nint)Math.Max(bytes, 256), null, out int status), bytes);
            device.Check(status, $"hold {bytes / 1e6:F0} MB");
        }
    }

    public void Upload<T>(KernelBuffer which, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        Reserve(which, (long)items.Length * sizeof(T));
        fixed (T* first = items)
        {
            Write(which, 0, (nint)first, (long)items.Length * sizeof(T));
        }
    }

    public void Write(KernelBuffer which, long offset, nint data, long bytes) => device.Check(
        bytes == 0
            ? 0
            : OpenCl.Write(Queue, buffers[(int)which].Handle, 1, (nint)offset, (nint)bytes, (void*)data, 0, 0, 0),
        "take the layout");

    /// <summary>Runs the kernel for every pixel of some rows, and waits until they are written.</summary>
    public void Draw(Raster rows)
    {
        Reserve(KernelBuffer.Target, rows.Shape.Bytes);
        int pixels = rows.Width * rows.Height;
        SetArguments(pixels);
        nint items = (pixels + Granule - 1) / Granule * Granule, target = buffers[(int)KernelBuffer.Target].Handle;
        device.Check(OpenCl.Launch(Queue, kernel, 1, null, &items, null, 0, 0, 0), "render");
        int together = rows.Stride == rows.Shape.RowBytes ? rows.Height : 1;
        for (int y = 0; y < rows.Height; y += together)
        {
            nint offset = (nint)(y * rows.Shape.RowBytes), bytes = (nint)(together * rows.Shape.RowBytes);
            device.Check(
                OpenCl.Read(Queue, target, 1, offset, bytes, (byte*)rows.Data + y * rows.Stride, 0, 0, 0), "render");
        }
    }

    public void Dispose()
    {
        _ = queue == 0 ? 0 : OpenCl.Finish(queue);
        Release(ref kernel, OpenCl.ReleaseKernel);
        Release(ref queue, OpenCl.ReleaseQueue);
        foreach (ref var buffer in buffers.AsSpan())
        {
            Release(ref buffer.Handle, OpenCl.ReleaseBuffer);
        }
    }

    private static void Release(ref nint handle, Func<nint, int> release)
    {
        _ = handle == 0 ? 0 : release(handle);
        handle = 0;
    }

    /// <summary>
    /// ILGPU's order: each view's buffer, the number of items, and then each view's offset and length.
    /// </summary>
    private void SetArguments(int pixels)
    {
        if (kernel == 0)
        {
            kernel = OpenCl.CreateKernel(device.Build().Program, KernelFrame.EntryPoint, out int status);
            device.Check(status, "load the kernel");
        }

        device.Check(OpenCl.SetArgument(kernel, Count, sizeof(int), &pixels), "take the layout");
        long* view = stackalloc long[2];
        for (int i = 0; i < Count; i++)
        {
            // The kernel never asks a view for its length.
            nint handle = buffers[i].Handle;
            device.Check(OpenCl.SetArgument(kernel, i, sizeof(nint), &handle), "take the layout");
            device.Check(OpenCl.SetArgument(kernel, Count + 1 + i, 2 * sizeof(long), view), "take the layout");
        }
    }
}
