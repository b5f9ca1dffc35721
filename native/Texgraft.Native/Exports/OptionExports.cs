using System.Runtime.InteropServices;
using Texgraft.Methods;

namespace Texgraft.Native.Exports;

/// <summary>Making a job and setting its options. texgraft.h documents each function.</summary>
internal static unsafe class OptionExports
{
    [UnmanagedCallersOnly(EntryPoint = "tg_create")]
    public static Status Create(byte* method, ulong* job)
    {
        try
        {
            Boundary.Target(job, nameof(job)) = 0;
            *job = Handles.Add(new HostedJob(new Job(Catalog.Find(Text.Read(method, nameof(method))))));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_destroy")]
    public static Status Destroy(ulong job)
    {
        try
        {
            if (job != 0)
            {
                Handles.Remove(job).Dispose();
            }

            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_set_number")]
    public static Status SetNumber(ulong job, byte* key, double value)
    {
        try
        {
            using var access = Handles.Open(job);
            access.Job.SetNumber(Text.Read(key, nameof(key)), value);
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_set_text")]
    public static Status SetText(ulong job, byte* key, byte* value)
    {
        try
        {
            using var access = Handles.Open(job);
            access.Job.SetText(Text.Read(key, nameof(key)), Text.Read(value, nameof(value)));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_set_array")]
    public static Status SetArray(ulong job, byte* key, byte* data, int type, long* shape, long* strides)
    {
        try
        {
            using var access = Handles.Open(job);
            string address = Text.Read(key, nameof(key));
            Shape extent = CallerArray.ReadShape(address, type, shape);
            access.Job.CheckShape(address, extent);
            access.Job.SetArray(address, CallerArray.Copy(data, extent, strides));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_unset")]
    public static Status Unset(ulong job, byte* key)
    {
        try
        {
            using var access = Handles.Open(job);
            access.Job.Unset(Text.Read(key, nameof(key)));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_estimate_memory")]
    public static Status EstimateMemory(ulong job, long* bytes)
    {
        try
        {
            using var access = Handles.Open(job);
            Boundary.Target(bytes, nameof(bytes)) = access.Job.EstimateMemory();
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }
}
