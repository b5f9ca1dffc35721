namespace Texgraft.Layouts;

/// <summary>What renders a flat layout.</summary>
public enum Device
{
    Cpu = 0,
    OpenCl = 1,
}

/// <summary>The options of every method whose result is a flat layout of patches.</summary>
public static class DeviceOptions
{
    public static readonly ChoiceOption<Device> Kind = new(
        "device", Device.Cpu, "Device", "What draws the patches once they are chosen.",
        (Device.Cpu, "cpu", "The processor."),
        (Device.OpenCl, "opencl", "An OpenCL device, such as a graphics card."));

    public static readonly IntegerOption Index = new(
        "device_index", 0, 0, 255, "", "Device Number", "Which OpenCL device draws, by its place in the device list.");

    public static readonly Option[] All = [Kind, Index];
}
