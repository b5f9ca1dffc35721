using System.Runtime.InteropServices;

namespace Texgraft.Layouts;

/// <summary>
/// The few functions of OpenCL 1.2 that rendering needs. The system's loader is opened on first use, so the library
/// works without one.
/// </summary>
internal static unsafe partial class OpenCl
{
    public const uint PlatformName = 0x0902, DeviceType = 0x1000, DeviceName = 0x102B, BuildLog = 0x1183;
    public const ulong AllDevices = 0xFFFFFFFF, CpuDevice = 2, GpuDevice = 4;
    public const ulong WriteOnly = 2, ReadOnly = 4;
    public const int AllocationFailure = -4, OutOfResources = -5, OutOfHostMemory = -6, InvalidBufferSize = -61;

    private const string Library = "OpenCL", Processors = "/sys/devices/system/cpu";

    private static readonly Lazy<nint> Loader = new(() =>
    {
        string name = OperatingSystem.IsWindows() ? Path.Combine(Environment.SystemDirectory, "OpenCL.dll")
            : OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL"
            : "libOpenCL.so.1";
        NativeLibrary.TryLoad(name, out nint loader);
        NativeLibrary.SetDllImportResolver(typeof(OpenCl).Assembly, (wanted, _, _) => wanted == Library ? loader : 0);
        return loader;
    });

    /// <summary>Why no function may be called, or null if they may.</summary>
    public static string? Obstacle => !SeesProcessors
        ? $"is not safe to start without {Processors}. Mount /sys"
        : Loader.Value == 0 ? "is not installed. Install your graphics card's OpenCL driver" : null;

    /// <summary>Without that, PoCL ends the process as soon as the loader asks it for its devices.</summary>
    private static bool SeesProcessors => !OperatingSystem.IsLinux() || (Directory.Exists(Processors)
        && Directory.EnumerateDirectories(Processors, "cpu*").Any(cpu => Directory.Exists($"{cpu}/topology")));

    [LibraryImport(Library, EntryPoint = "clGetPlatformIDs")]
    public static partial int GetPlatforms(int room, nint* platforms, out int count);

    [LibraryImport(Library, EntryPoint = "clGetPlatformInfo")]
    public static partial int GetPlatformInfo(nint platform, uint what, nint room, void* value, nint* size);

    [LibraryImport(Library, EntryPoint = "clGetDeviceIDs")]
    public static partial int GetDevices(nint platform, ulong types, int room, nint* devices, out int count);

    [LibraryImport(Library, EntryPoint = "clGetDeviceInfo")]
    public static partial int GetDeviceInfo(nint device, uint what, nint room, void* value, nint* size);

    [LibraryImport(Library, EntryPoint = "clCreateContext")]
    public static partial nint CreateContext(
        nint* properties, int count, nint* devices, nint notify, nint data, out int status);

    [LibraryImport(Library, EntryPoint = "clCreateProgramWithSource")]
    public static partial nint CreateProgram(nint context, int count, byte** sources, nint* lengths, out int status);

    [LibraryImport(Library, EntryPoint = "clBuildProgram", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int BuildProgram(
        nint program, int count, nint* devices, string options, nint notify, nint data);

    [LibraryImport(Library, EntryPoint = "clGetProgramBuildInfo")]
    public static partial int GetBuildInfo(nint program, nint device, uint what, nint room, void* value, nint* size);

    [LibraryImport(Library, EntryPoint = "clReleaseProgram")]
    public static partial int ReleaseProgram(nint program);

    [LibraryImport(Library, EntryPoint = "clCreateCommandQueue")]
    public static partial nint CreateQueue(nint context, nint device, ulong properties, out int status);

    [LibraryImport(Library, EntryPoint = "clReleaseCommandQueue")]
    public static partial int ReleaseQueue(nint queue);

    [LibraryImport(Library, EntryPoint = "clCreateKernel", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint CreateKernel(nint program, string name, out int status);

    [LibraryImport(Library, EntryPoint = "clSetKernelArg")]
    public static partial int SetArgument(nint kernel, int index, nint size, void* value);

    [LibraryImport(Library, EntryPoint = "clReleaseKernel")]
    public static partial int ReleaseKernel(nint kernel);

    [LibraryImport(Library, EntryPoint = "clCreateBuffer")]
    public static partial nint CreateBuffer(nint context, ulong flags, nint size, void* contents, out int status);

    [LibraryImport(Library, EntryPoint = "clReleaseMemObject")]
    public static partial int ReleaseBuffer(nint buffer);

    [LibraryImport(Library, EntryPoint = "clEnqueueWriteBuffer")]
    public static partial int Write(
        nint queue, nint buffer, int blocks, nint offset, nint size, void* from, int waits, nint events, nint done);

    [LibraryImport(Library, EntryPoint = "clEnqueueReadBuffer")]
    public static partial int Read(
        nint queue, nint buffer, int blocks, nint offset, nint size, void* into, int waits, nint events, nint done);

    [LibraryImport(Library, EntryPoint = "clEnqueueNDRangeKernel")]
    public static partial int Launch(
        nint queue, nint kernel, int axes, nint* offset, nint* items, nint* group, int waits, nint events, nint done);

    [LibraryImport(Library, EntryPoint = "clFinish")]
    public static partial int Finish(nint queue);
}
