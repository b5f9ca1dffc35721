using System.Runtime.InteropServices;
using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// Which patches lie over each face of the working mesh, top first. One of them is the face's floor: it takes
/// whatever all their masks leave, so no point is ever left bare.
/// </summary>
public sealed class Cover
{
    /// <summary>The floor of a face that has none yet, and of one that shows an existing texture.</summary>
    public const int Bare = int.MaxValue, Existing = -1;

    /// <summary>Ends a face's list of layers.</summary>
    public const int End = -1;

    /// <summary>About how many charts lie over a face once all are founded.</summary>
    private const int UsualDepth = 5;

    private readonly int[] tops;
    private readonly List<CoverLayer> layers;
    private readonly List<Chart> charts;

    public Cover(int faceCount)
    {
        (tops, layers, charts) = ([.. Enumerable.Repeat(End, faceCount)], new(UsualDepth * faceCount), []);
        (Floors, Bottoms) = ([.. Enumerable.Repeat(Bare, faceCount)], new int[faceCount]);
    }

    public Cover(Cover other)
    {
        (tops, charts) = ([.. other.tops], [.. other.charts]);
        (Floors, Bottoms) = ([.. other.Floors], [.. other.Bottoms]);
        layers = new(other.layers.Count + UsualDepth * tops.Length / 2);
        layers.AddRange(other.layers);
    }

    public int[] Floors { get; }

    /// <summary>For each face, the first patch that counts on it.</summary>
    public int[] Bottoms { get; }

    public int PatchCount => charts.Count;

    public IReadOnlyList<Chart> Charts => charts;

    public ref readonly CoverLayer this[int layer] => ref CollectionsMarshal.AsSpan(layers)[layer];

    /// <summary>A layer's face as it lies in its patch's chart.</summary>
    public ref readonly ChartFace InChart(int layer) => ref charts[this[layer].Patch].Faces[this[layer].Slot];

    public int Top(int face) => tops[face];

    /// <summary>Makes a face bare again, hiding all that lies on it so far.</summary>
    public void Clear(int face) => (Floors[face], Bottoms[face]) = (Bare, PatchCount);

    /// <summary>Lays the next patch's chart on top. It becomes the floor of the bare faces that it founds.</summary>
    /// <returns>The patches just under it, which must be finished before it is.</returns>
    public int[] Add(Chart chart, Predicate<int> founds)
    {
        List<int> under = [];
        for (int slot = 0; slot < chart.Faces.Length; slot++)
        {
            ref ChartFace face = ref chart.Faces[slot];
            if (tops[face.Face] is not End and var top && !under.Contains(layers[top].Patch))
            {
                under.Add(layers[top].Patch);
            }

            layers.Add(new CoverLayer(PatchCount, tops[face.Face], slot));
            tops[face.Face] = layers.Count - 1;
            if (Floors[face.Face] == Bare && (face.Face == chart.Centre || founds(face.Face)))
            {
                Floors[face.Face] = PatchCount;
            }
        }

        charts.Add(chart);
        return [.. under];
    }

    /// <summary>One patch over one face.</summary>
    /// <param name="Below">The next layer down, or <see cref="End"/>.</param>
    public readonly record struct CoverLayer(int Patch, int Below, int Slot);
}
