using Texgraft.Geometry;

namespace Texgraft.Methods;

/// <summary>The triangles chosen for a redo, as they fall on the working mesh.</summary>
internal sealed class Region
{
    private readonly bool[] touched;
    private readonly float[] depths;
    private readonly float band;

    /// <param name="widestBand">The most room to leave inside the border for the seam.</param>
    public Region(WorkingMesh working, int[] triangles, float widestBand, Progress progress)
    {
        FramedMesh mesh = working.Mesh;
        Triangles = new bool[working.Input.TriangleCount];
        Array.ForEach(triangles, triangle => Triangles[triangle] = true);
        (touched, depths) = (new bool[mesh.FaceCount], Geodesics.Unreached(mesh));
        Straddles = new bool[mesh.FaceCount];
        var (balance, places) = (new float[mesh.FaceCount], new MeshPoint[3]);
        for (int fine = 0; fine < working.Fine.Parents.Length; fine++)
        {
            progress.ThrowIfCancelled();
            bool chosen = Triangles[working.CallerTriangle(fine)];
            working.PlacesOf(fine, places);
            foreach (var (face, _) in places)
            {
                (chosen ? touched : Straddles)[face] = true;
                balance[face] += chosen ? 1 : -1;
            }
        }

        // A face that no vertex falls on goes with the nearest that one does.
        var (order, reachedBy) = mesh.BreadthFirst(Faces.Where(face => balance[face] != 0));
        foreach (int face in order.Where(face =>
            balance[face] == 0 && !touched[face] && reachedBy[face] != HalfEdge.None))
        {
            balance[face] = balance[mesh.Neighbour(reachedBy[face])];
            touched[face] = balance[face] > 0;
        }

        Closed = Array.ConvertAll(touched, isTouched => !isTouched);
        Geodesics.Spread(mesh, depths, Faces.Where(face => Closed[face]), 0, float.MaxValue, progress);
        band = MathF.Min(widestBand, depths.Max() / 2);
    }

    /// <summary>For each of the caller's triangles, whether it was chosen.</summary>
    public bool[] Triangles { get; }

    /// <summary>For each face of the working mesh, whether it is wholly outside.</summary>
    public bool[] Closed { get; }

    /// <summary>For each face of the working mesh, whether a part of it is outside.</summary>
    public bool[] Straddles { get; }

    public IEnumerable<int> Outside => Faces.Where(face => Closed[face]);

    /// <summary>The faces just inside the border, where old and new texture meet.</summary>
    public IEnumerable<int> Band => Faces.Where(face => touched[face] && depths[face] <= band);

    private IEnumerable<int> Faces => Enumerable.Range(0, touched.Length);

    public bool IsCore(int face) => depths[face] > band;
}
