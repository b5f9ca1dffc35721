namespace Texgraft.Layouts;

/// <summary>The options of a bake into a mesh's UVs.</summary>
public static class BakeOptions
{
    public static readonly IntegerOption Margin = new(
        "margin", 8, 0, 256, "pixels", "Margin", "How far the texture continues past the border of each UV island.");

    public static readonly IntegerOption Udim = new(
        "udim", 1001, 1001, 2000, "", "UDIM Tile",
        "The UV tile to bake. Running again with another tile keeps the layout, so the tiles agree.");

    public static readonly ArrayOption CornerNormals = new(
        "corner_normals", ArrayKind.Numbers, "Corner Normals",
        "The x, y and z of the shading normal at each corner of each triangle, for a normal map's tangents. Without "
        + "them, faces that share a vertex are smooth there unless they meet sharply.")
    { Columns = 9, MostRows = Limits.Triangles };

    public static readonly SwitchOption MixMasks = new(
        "mix_masks", false, "Mix Masks",
        "Adds an output for each rule in 'mix_by', white where its sample lies: 'mix_mask', 'mix_mask[1]' and so on.");

    public static readonly ArrayOption Existing = new(
        "existing", ArrayKind.Image, "Existing Texture",
        "The texture that the redone faces join, with the size, depth and channels of the result. Without it they "
        + "join what the seed gives.");

    public static readonly ArrayOption ExistingMaps = new(
        "existing_maps", ArrayKind.Image, "Existing Maps", "The further maps of the existing texture.")
    { Named = true };
}
