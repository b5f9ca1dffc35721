namespace Texgraft.Methods;

internal static class PatchMethods
{
    public static readonly Method[] All = [Quilt.Method, Progressive.Method];
}
