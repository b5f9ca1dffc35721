using System.Text;
using System.Text.Json;

namespace Texgraft.Layouts;

/// <summary>One OpenCL device. It builds the kernel on first use, and keeps it for the life of the process.</summary>
public sealed unsafe class OpenClDevice
{
    private const int MostListed = 32;

    private static readonly Lazy<OpenClDevice[]> Found = new(Find);

    private readonly Lock building = new();
    private readonly nint platform;
    private (nint Context, nint Program) built;

    private OpenClDevice(nint platform, nint handle)
    {
        (this.platform, Handle) = (platform, handle);
        ulong type = 0;
        _ = OpenCl.GetDeviceInfo(handle, OpenCl.DeviceType, sizeof(ulong), &type, null);
        Kind = (type & OpenCl.GpuDevice) != 0 ? "gpu" : (type & OpenCl.CpuDevice) != 0 ? "cpu" : "other";
        Name = ReadText((room, text, size) => OpenCl.GetDeviceInfo(handle, OpenCl.DeviceName, room, text, size));
        Platform =
            ReadText((room, text, size) => OpenCl.GetPlatformInfo(platform, OpenCl.PlatformName, room, text, size));
    }

    private delegate int TextQuery(nint room, byte* text, nint* size);

    public string Name { get; }

    public string Platform { get; }

    public string Kind { get; }

    internal nint Handle { get; }

    /// <summary>
    /// A JSON object whose "devices" lists them all, graphics cards first. It is empty without OpenCL.
    /// </summary>
    public static string ListAsJson() => Schema.WriteObject(json =>
    {
        json.WriteStartArray("devices");
        foreach (var (index, device) in Found.Value.Index())
        {
            device.Describe(json, index);
        }

        json.WriteEndArray();
    });

    public static OpenClDevice Get(int index) => Found.Value.ElementAtOrDefault(index) ?? throw new RefusalException(
        Found.Value.Length == 0
            ? "'device' is opencl, but OpenCL "
                + $"{OpenCl.Obstacle ?? "has no device. Install your graphics card's OpenCL driver"}, or use cpu."
            : $"'device_index' is {index}, but the OpenCL devices are: "
                + string.Join(", ", Found.Value.Select((device, number) => $"{number} ({device.Name})")) + ".");

    internal void Check(int status, string action)
    {
        if (status != 0)
        {
            bool full = status is OpenCl.AllocationFailure or OpenCl.OutOfResources or OpenCl.OutOfHostMemory
                or OpenCl.InvalidBufferSize;
            throw new RefusalException(
                $"The OpenCL device '{Name}' could not {action} ({(full ? "too little memory, " : "")}error {status}). "
                + "Set 'device' to cpu.");
        }
    }

    internal (nint Context, nint Program) Build()
    {
        lock (building)
        {
            if (built.Program == 0)
            {
                const nint ContextPlatform = 0x1084;
                nint device = Handle;
                nint* properties = stackalloc nint[] { ContextPlatform, platform, 0 };
                if (built.Context == 0)
                {
                    built.Context = OpenCl.CreateContext(properties, 1, &device, 0, 0, out int status);
                    Check(status, "start");
                }

                built.Program = Compile(built.Context, device);
            }

            return built;
        }
    }

    private static OpenClDevice[] Find()
    {
        List<OpenClDevice> found = [];
        nint* platforms = stackalloc nint[MostListed], devices = stackalloc nint[MostListed];
        int platformCount = OpenCl.Obstacle is null && OpenCl.GetPlatforms(MostListed, platforms, out int all) == 0
            ? all
            : 0;
        for (int i = 0; i < Math.Min(platformCount, MostListed); i++)
        {
            int status = OpenCl.GetDevices(platforms[i], OpenCl.AllDevices, MostListed, devices, out int count);
            for (int device = 0; status == 0 && device < Math.Min(count, MostListed); device++)
            {
                found.Add(new OpenClDevice(platforms[i], devices[device]));
            }
        }

        return [.. found.OrderBy(device => device.Kind != "gpu")];
    }

    private static string ReadText(TextQuery query)
    {
        nint size = 0;
        var text = new byte[query(0, null, &size) == 0 ? size : 0];
        fixed (byte* first = text)
        {
            return query(text.Length, first, null) == 0 ? Encoding.UTF8.GetString(text).Trim('\0', ' ', '\n') : "";
        }
    }

    private nint Compile(nint context, nint device)
    {
        using Stream stream = typeof(OpenClDevice).Assembly.GetManifestResourceStream("kernels.cl")!;
        var source = new byte[stream.Length];
        stream.ReadExactly(source);
        nint program, length = source.Length;
        fixed (byte* text = source)
        {
            program = OpenCl.CreateProgram(context, 1, &text, &length, out int created);
            Check(created, "take the kernel");
        }

        // Warnings are off, since some drivers print them.
        int status = OpenCl.BuildProgram(program, 1, &device, "-w", 0, 0);
        if (status != 0)
        {
            string log =
                ReadText((room, text, size) => OpenCl.GetBuildInfo(program, Handle, OpenCl.BuildLog, room, text, size));
            _ = OpenCl.ReleaseProgram(program);
            Check(status, $"build the kernel: \"{log[..Math.Min(log.Length, 400)]}\"");
        }

        return program;
    }

    private void Describe(Utf8JsonWriter json, int index)
    {
        json.WriteStartObject();
        json.WriteNumber("index", index);
        json.WriteString("name", Name);
        json.WriteString("platform", Platform);
        json.WriteString("kind", Kind);
        json.WriteEndObject();
    }
}
