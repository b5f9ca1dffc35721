namespace Texgraft.Methods;

/// <summary>What a run over a mesh produces.</summary>
public enum MeshOutput
{
    Image = 0,
    Field = 1,
    CornerUvs = 2,
}

/// <summary>The options that describe a mesh and the bake into its UVs.</summary>
public static class MeshOptions
{
    public static readonly ArrayOption Positions = new(
        "positions", ArrayKind.Numbers, "Positions", "The mesh's vertices, as rows of x, y and z.")
    { Columns = 3 };

    public static readonly ArrayOption Triangles = new(
        "triangles", ArrayKind.Indices, "Triangles", "The mesh's faces, as rows of three vertex numbers.")
    { Columns = 3, MostRows = Limits.Triangles };

    public static readonly ArrayOption Uvs = new(
        "uvs", ArrayKind.Numbers, "UVs", "A u and a v for each corner of each triangle; (0, 0) is the bottom left.")
    { Columns = 6 };

    public static readonly NumberOption SampleSize = new(
        "sample_size", 0, 0, 1e30, "length", "Sample Size",
        "The length on the mesh that the sample's width covers. 0 suits it to the size of the mesh.");

    public static readonly IntegerOption Margin = new(
        "margin", 8, 0, 256, "pixels", "Margin", "How far the texture continues past the border of each UV island.");

    public static readonly IntegerOption Udim = new(
        "udim", 1001, 1001, 2000, "", "UDIM Tile",
        "The UV tile to bake. Running again with another tile keeps the layout, so the tiles agree.");

    public static readonly (MeshOutput, string, string)[] Outputs =
    [
        (MeshOutput.Image, "image", "The texture and its maps, baked into the mesh's UVs."),
        (MeshOutput.Field, "field", "Only the direction and scale on each triangle, and the report on the UVs."),
    ];

    public static readonly ChoiceOption<MeshOutput> Output =
        new("output", MeshOutput.Image, "Output", "What to produce.", Outputs);

    public static readonly Option[] All =
    [
        Positions, Triangles, Uvs, SampleSize, CommonOptions.Width, CommonOptions.Height, Margin, Udim,
        CommonOptions.EvenTone,
    ];
}
