namespace Texgraft.Geometry;

/// <summary>The options that describe a mesh, and the texture's size on it.</summary>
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
}
