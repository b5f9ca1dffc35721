using System.Runtime.InteropServices;
using Texgraft.Meshes;

namespace Texgraft.Surfaces;

/// <summary>
/// Which patches lie over each face of the working mesh, top first. One of them is the face's floor: it shows
/// wherever none above it does, so no point is ever left bare.
/// </summary>
internal sealed class Cover
{
    /// <summary>The floor of a face that has none yet, and of one that shows an existing texture.</summary>
    public const int Bare = int.MaxValue, Existing = -1;

    /// <summary>Ends a face's list of layers.</summary>
    public const int End = -1;

    private readonly int[] tops;
    private readonly List<Layer> layers;

    public Cover(int faceCount)
    {
        (tops, layers) = ([.. Enumerable.Repeat(End, faceCount)], []);
        Floors = [.. Enumerable.Repeat(Bare, faceCount)];
    }

    public Cover(Cover other) =>
        (tops, layers, Floors, PatchCount) = ([.. other.tops], [.. other.layers], [.. other.Floors], other.PatchCount);

    public int[] Floors { get; }

    public int PatchCount { get; private set; }

    public ref readonly Layer this[int layer] => ref CollectionsMarshal.AsSpan(layers)[layer];

    public int Top(int face) => tops[face];

    /// <summary>Lays the next patch's chart on top. It becomes the floor of the bare faces that it may found.</summary>
    /// <returns>The patches just under it, which must be finished before it is.</returns>
    public int[] Add(Chart chart, Func<ChartFace, bool> mayFound)
    {
        List<int> under = [];
        foreach (ChartFace face in chart.Faces)
        {
            if (tops[face.Face] is not End and var top && !under.Contains(layers[top].Patch))
            {
                under.Add(layers[top].Patch);
            }

            layers.Add(new Layer(PatchCount, tops[face.Face], face.Corners, face.Misfit));
            tops[face.Face] = layers.Count - 1;
            if (Floors[face.Face] == Bare && (face.Face == chart.Centre || mayFound(face)))
            {
                Floors[face.Face] = PatchCount;
            }
        }

        PatchCount++;
        return [.. under];
    }

    /// <summary>One patch over one face.</summary>
    /// <param name="Below">The next layer down, or <see cref="End"/>.</param>
    public readonly record struct Layer(int Patch, int Below, FlatTriangle Corners, float Misfit);
}
