namespace Texgraft.Methods;

/// <summary>Every method that callers can name.</summary>
public static class Catalog
{
    public static readonly Method[] Methods =
    [
        Auto.Method, Quilt.Method, Multiseed.Method, Realtime.Method, Fabric.Method, Fill.Method,
        Progressive.Method, Bark.Method, SurfaceTriangles.Method, Surface.Method, Prepare.Method, Tiles.Method,
        Transfer.Method,
    ];

    public static Method Find(string name) =>
        Array.Find(Methods, method => method.Name == name) ?? throw new RefusalException(
            $"There is no method '{name}'. Choose one of: {string.Join(", ", Methods.Select(m => m.Name))}.");
}
