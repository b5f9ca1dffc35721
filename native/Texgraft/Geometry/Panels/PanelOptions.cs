using Texgraft.Samples;

namespace Texgraft.Geometry;

/// <summary>The options for things that are built of flat faces and separate parts.</summary>
public static class PanelOptions
{
    public static readonly SwitchOption Creases = new(
        "creases", true, "Heed Creases",
        "Keeps rows level on walls and roofs, and straight on what lies flat. Off, one flow bends over every edge.");

    public static readonly SwitchOption JoinParts = new(
        "join_parts", true, "Join Parts", "Runs the texture on across parts that touch or pass through each other.");

    public static readonly SwitchOption Turning = new(
        "turning", true, "Turn Where Suitable",
        "Unless a symmetry is given, judges from the sample whether it may lie turned or upside down past an edge.");

    public static readonly Option[] All = [Creases, JoinParts, Turning];

    /// <summary>How many ways the sample may lie: as given, or else as it looks.</summary>
    internal static int Ways(Run run) =>
        run.IsSet(FieldOptions.Ways) || !run.Get(Turning) || run.Find(SampleOptions.Sample) is null
        ? (int)run.Get(FieldOptions.Ways)
        : run.Get(SampleSymmetry.OfSamples).Min();
}
