using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// Steps down through the patches over one face of the subdivision, whose corners may lie on three different faces
/// of the working mesh. One instance serves one worker.
/// </summary>
internal sealed class FaceLayers(SurfaceLayout layout)
{
    private readonly WorkingMesh working = layout.Domain.Working;
    private readonly Cover cover = layout.Cover;
    private readonly int[] next = new int[3];
    private readonly MeshPoint[] places = new MeshPoint[3];
    private int fineFace;
    private (int First, int End) hidden;
    private int floor, bottom;
    private FlatTriangle? onFloor;

    public int Patch { get; private set; }

    /// <summary>The face in that patch's coordinates.</summary>
    public FlatTriangle Corners { get; private set; }

    /// <summary>Whether this is the last step, back to the floor, which takes whatever is left.</summary>
    public bool IsFloor { get; private set; }

    public void Start(int face)
    {
        bool isKept = layout.Redone is { } redone && !redone.Triangles[working.CallerTriangle(face)];
        int[]? floors = isKept ? layout.Redone!.OldFloors : cover.Floors;
        hidden = isKept ? (layout.Redone!.First, layout.Redone.End) : default;
        (floor, bottom, onFloor, IsFloor) = (Cover.Bare, isKept ? 0 : int.MaxValue, null, false);
        working.PlacesOf(fineFace = face, places);
        bool isBuried = IsBuried(0) && IsBuried(1) && IsBuried(2);
        for (int k = 0; k < 3; k++)
        {
            // The patches of buried faces join nothing that shows, so they must not reach out over it.
            if (IsBuried(k) != isBuried)
            {
                next[k] = Cover.End;
                continue;
            }

            int under = places[k].Face;
            (next[k], floor) = floors is null ? (Cover.End, floor) : (cover.Top(under), Math.Min(floor, floors[under]));
            bottom = Math.Min(bottom, cover.Bottoms[under]);
        }
    }

    public bool MoveNext()
    {
        Span<int> layers = stackalloc int[3];
        do
        {
            Patch = Math.Max(PatchAt(next[0]), Math.Max(PatchAt(next[1]), PatchAt(next[2])));
            if (Patch < bottom)
            {
                (Patch, Corners, IsFloor) = (floor, onFloor ?? default, !IsFloor && onFloor is not null);
                return IsFloor;
            }

            for (int k = 0; k < 3; k++)
            {
                (layers[k], next[k]) = PatchAt(next[k]) == Patch
                    ? (next[k], cover[next[k]].Below)
                    : (Cover.End, next[k]);
            }
        }
        while ((Patch >= hidden.First && Patch < hidden.End) || layout.Patches[Patch].Mask.Width == 0);

        Corners = new FlatTriangle(Corner(0, layers), Corner(1, layers), Corner(2, layers));
        onFloor = Patch == floor ? Corners : onFloor;
        return true;
    }

    private bool IsBuried(int k) => layout.Domain.IsBuried(places[k].Face);

    private int PatchAt(int layer) => layer == Cover.End ? -1 : cover[layer].Patch;

    /// <summary>A corner that is off the patch's chart is reached from one that is on it.</summary>
    private Vector2 Corner(int k, ReadOnlySpan<int> layers)
    {
        if (layers[k] != Cover.End)
        {
            return cover.InChart(layers[k]).Corners.At(places[k].Weights);
        }

        int other = layers.IndexOfAnyExcept(Cover.End);
        Mesh fine = working.Fine.Mesh;
        Vector3 from = fine.Positions[fine.Corners[3 * fineFace + other]];
        Vector3 step = fine.Positions[fine.Corners[3 * fineFace + k]] - from, normal = fine[fineFace].AreaVector;

        // Past a crease the step is unfolded, since its shadow would have no length.
        step = step.Bent(normal / (normal.Length() + 1e-30f), working.Mesh.Normals[places[other].Face]);
        return cover.InChart(layers[other]).Corners.At(working.Mesh[places[other].Face].Weights(from + step));
    }
}
