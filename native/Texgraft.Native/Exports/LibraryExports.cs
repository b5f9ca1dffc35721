using System.Runtime.InteropServices;
using Texgraft.Layouts;
using Texgraft.Methods;
using Texgraft.Native.Files;

namespace Texgraft.Native.Exports;

/// <summary>What needs no job. texgraft.h documents each function.</summary>
internal static unsafe class LibraryExports
{
    [UnmanagedCallersOnly(EntryPoint = "tg_last_error")]
    public static byte* LastError() => Boundary.LastError;

    [UnmanagedCallersOnly(EntryPoint = "tg_free")]
    public static void Free(void* data) => NativeMemory.Free(data);

    [UnmanagedCallersOnly(EntryPoint = "tg_version")]
    public static Status Version(nint* version)
    {
        try
        {
            Boundary.Target(version, nameof(version)) =
                Text.Answer(typeof(LibraryExports).Assembly.GetName().Version!.ToString(3));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_describe")]
    public static Status Describe(nint* json)
    {
        try
        {
            Boundary.Target(json, nameof(json)) = Text.Answer(Schema.ToJson(Catalog.Methods));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_devices")]
    public static Status Devices(nint* json)
    {
        try
        {
            Boundary.Target(json, nameof(json)) = Text.Answer(OpenClDevice.ListAsJson());
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_memory_limit")]
    public static long MemoryLimit() => Limits.Memory;

    [UnmanagedCallersOnly(EntryPoint = "tg_load_image")]
    public static Status LoadImage(byte* path, nint* data, int* type, long* shape)
    {
        try
        {
            Boundary.Target(data, nameof(data)) = 0;
            CallerArray.WriteShape(default, type, shape);
            Raster image = ImageReader.Read(Text.Read(path, nameof(path)));
            CallerArray.WriteShape(image.Shape, type, shape);
            *data = image.Data;
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_apply_profile")]
    public static Status ApplyProfile(byte* path, byte* data, int type, long* shape)
    {
        try
        {
            string name = Text.Read(path, nameof(path));
            Shape extent = CallerArray.ReadShape(name, type, shape);
            ImageLimits.Check(name, extent);
            Boundary.Required(data, nameof(data));
            EmbeddedProfile.Apply(name, CallerArray.View(name, data, extent, 0));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_read_focal_length")]
    public static Status ReadFocalLength(byte* path, double* millimetres)
    {
        try
        {
            Boundary.Target(millimetres, nameof(millimetres)) = 0;
            *millimetres = FocalLength.Read(Text.Read(path, nameof(path)));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tg_save_image")]
    public static Status SaveImage(byte* path, byte* data, int type, long* shape, long* strides)
    {
        try
        {
            string name = Text.Read(path, nameof(path));
            Shape extent = CallerArray.ReadShape(name, type, shape);
            ImageLimits.Check(name, extent);
            ImageWriter.Write(name, CallerArray.Packed(data, extent, strides));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Boundary.Fail(exception);
        }
    }
}
