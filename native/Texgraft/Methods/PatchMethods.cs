namespace Texgraft.Methods;

internal static class PatchMethods
{
    public static readonly Method[] All = [Auto.Method, Quilt.Method, Fabric.Method, Fill.Method, Progressive.Method];
}
