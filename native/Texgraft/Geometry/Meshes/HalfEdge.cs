using System.Runtime.CompilerServices;

namespace Texgraft.Geometry;

/// <summary>Half-edge 3f + k runs from corner k of face f to its next corner, and shares that corner's index.</summary>
public static class HalfEdge
{
    /// <summary>The twin of a half-edge on an open border.</summary>
    public const int None = -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Face(int edge) => (int)((uint)edge / 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Next(int edge) => (uint)edge % 3 == 2 ? edge - 2 : edge + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Previous(int edge) => (uint)edge % 3 == 0 ? edge + 2 : edge - 1;

    /// <summary>Makes two half-edges each other's twins. The second may be <see cref="None"/>.</summary>
    public static void Link(IList<int> twins, int edge, int twin)
    {
        twins[edge] = twin;
        if (twin != None)
        {
            twins[twin] = edge;
        }
    }
}
