using System.Runtime.InteropServices;

namespace Texgraft.Native.Exports;

/// <summary>What a run made. texgraft.h documents each function.</summary>
internal static unsafe class OutputExports
{
    [UnmanagedCallersOnly(EntryPoint = "tg_report")]
    public static Status ReadReport(ulong job, nint* json)
    {
        try
        {
            using var access = Handles.Open(job);
            Boundary.Target(json, nameof(json)) = Text.Answer(access.Job.Report.ToJson());
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_output_name")]
    public static Status OutputName(ulong job, int index, nint* name)
    {
        try
        {
            using var access = Handles.Open(job);
            string? found = access.Job.Outputs.Names.ElementAtOrDefault(index);
            Boundary.Target(name, nameof(name)) = found is null ? 0 : Text.Answer(found);
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_get_output")]
    public static Status GetOutput(ulong job, byte* name, nint* data, int* type, long* shape)
    {
        try
        {
            using var access = Handles.Open(job);
            Raster output = access.Job.Outputs[Text.Read(name, nameof(name))];
            CallerArray.WriteShape(output.Shape, type, shape);
            Boundary.Target(data, nameof(data)) = output.Data;
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_take_output")]
    public static Status TakeOutput(ulong job, byte* name, nint* data, int* type, long* shape)
    {
        try
        {
            using var access = Handles.Open(job);
            string key = Text.Read(name, nameof(name));
            Boundary.Target(data, nameof(data)) = 0;
            CallerArray.WriteShape(access.Job.Outputs[key].Shape, type, shape);
            *data = access.Job.Outputs.Take(key);
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_lend_output")]
    public static Status LendOutput(ulong job, byte* name, byte* data, int type, long* shape, long rowStride)
    {
        try
        {
            using var access = Handles.Open(job);
            string key = Text.Read(name, nameof(name));
            Raster? buffer = data is null
                ? null
                : CallerArray.View(key, data, CallerArray.ReadShape(key, type, shape), rowStride);
            access.Job.Outputs.Lend(key, buffer);
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }
}
