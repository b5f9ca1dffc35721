using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The options that methods take together. Each is declared beside the stage that reads it.</summary>
public static class OptionSets
{
    /// <summary>What every method takes.</summary>
    public static readonly Option[] Basic =
    [
        SampleOptions.Sample, SampleOptions.Maps, SampleOptions.Exclude, SampleOptions.EvenLighting,
        SampleOptions.MatchRelief, JobOptions.Seed, JobOptions.Threads,
    ];

    /// <summary>What every flat method takes; <see cref="FlatOutput.Finish"/> honours those about rendering.</summary>
    public static readonly Option[] Flat =
    [
        .. Basic, OutputOptions.Width, OutputOptions.Height, OutputOptions.Tile, OutputOptions.EvenTone,
        OutputOptions.Coordinates, .. DeviceOptions.All,
    ];

    /// <summary>What every method on a mesh takes.</summary>
    public static readonly Option[] Mesh =
    [
        .. Basic, MeshOptions.Positions, MeshOptions.Triangles, MeshOptions.Uvs, MeshOptions.SampleSize,
        OutputOptions.Width, OutputOptions.Height, BakeOptions.Margin, BakeOptions.Udim, OutputOptions.EvenTone,
        BakeOptions.CornerNormals,
    ];

    /// <summary>What <see cref="Source.Ways"/> reads.</summary>
    public static readonly Option[] Orientations = [PatchOptions.Flip, PatchOptions.QuarterTurns];

    /// <summary>What <see cref="Guide.Given"/> reads.</summary>
    public static readonly Option[] Guidance = [PatchOptions.Guide, PatchOptions.Labels];

    /// <summary>What methods that overlap patches take.</summary>
    public static readonly Option[] Patches =
        [PatchOptions.PatchSize, PatchOptions.Overlap, PatchOptions.Seam, SampleTiling.Choice];
}
