using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// A mesh's faces, grouped into the planar regions that they were cut from. Some facets are flat faces in their own
/// right, such as a wall or a sill, and each of those owns the narrow facets of the bevels round it. The rest only
/// stand in for a curve.
/// </summary>
internal sealed class Facets
{
    /// <summary>
    /// Cosines of 1, 32, 50 and 60 degrees. A chamfer turns by less than 50, and a rounded corner by 55.
    /// </summary>
    public const float Coplanar = 0.99985f, Crease = 0.85f, Sharp = 0.64f, SteepestBevel = 0.5f;

    /// <summary>A facet this many times narrower than its neighbour may be that one's bevel.</summary>
    private const float Narrower = 3;

    /// <summary>The share of a flat face's outline at which it must plainly end.</summary>
    private const float Outlined = 0.6f;

    /// <summary>
    /// How far a bevel may fall away from its flat face, as shares of the sample's width and its own.
    /// </summary>
    private const float BevelInSample = 0.1f, BevelInFace = 0.5f;

    public static readonly Stage<Facets> OfInput = new(static run =>
        new Facets(run.Get(InputMesh.Given).Mesh, DomainStages.SampleLength(run), run.Workers.Progress));

    private readonly Mesh mesh;
    private readonly Groups faces, outlines;
    private readonly float[] widths;

    private Facets(Mesh mesh, float sampleLength, Progress progress)
    {
        this.mesh = mesh;
        Vector3[] normals = [.. Enumerable.Range(0, mesh.FaceCount).Select(NormalUnlessSliver)];
        progress.ThrowIfCancelled();
        (Of, Count) = mesh.Regions(
            (first, side) => normals[mesh.Neighbour(side)] is var normal
                && (normal == default || Vector3.Dot(normals[first], normal) > Coplanar),
            Enumerable.Range(0, mesh.FaceCount).Where(face => normals[face] != default));
        progress.ThrowIfCancelled();
        faces = new Groups(Count, Of);
        outlines = new Groups(Count, [.. Enumerable.Range(0, mesh.Corners.Length)
            .Select(side => Beyond(side) == Of[Face(side)] ? None : Of[Face(side)])]);
        (Normals, Areas, widths) = (new Vector3[Count], new float[Count], new float[Count]);
        for (int facet = 0; facet < Count; facet++)
        {
            progress.ThrowIfCancelled();
            Measure(facet);
        }

        Owners = [.. Enumerable.Range(0, Count).Select(facet => IsFlatFace(facet) ? facet : None)];
        ShareBevels(sampleLength, progress);
    }

    /// <summary>The facet of each face.</summary>
    public int[] Of { get; }

    public int Count { get; }

    public Vector3[] Normals { get; }

    public float[] Areas { get; }

    /// <summary>The flat face that each facet is, or is a bevel of; <see cref="None"/> in a curve.</summary>
    public int[] Owners { get; }

    public bool IsBevel(int facet) => Owners[facet] != None && Owners[facet] != facet;

    /// <summary>The normal that a facet would have without bevels.</summary>
    public Vector3 Facing(int facet) => Normals[Owners[facet] == None ? facet : Owners[facet]];

    /// <summary>The half-edges round a facet.</summary>
    public Span<int> Outline(int facet) => outlines[facet];

    /// <summary>The facet across a half-edge, or <see cref="None"/>.</summary>
    public int Beyond(int side) => mesh.Twins[side] == None ? None : Of[mesh.Neighbour(side)];

    /// <summary>
    /// For each vertex of the mesh, which may have been cut apart, whether only flat faces meet there.
    /// </summary>
    public bool[] FlatVertices(Mesh cut)
    {
        bool[] isFlat = [.. Enumerable.Repeat(true, cut.Positions.Length)];
        for (int corner = 0; corner < cut.Corners.Length; corner++)
        {
            isFlat[cut.Corners[corner]] &= Owners[Of[Face(corner)]] != None;
        }

        return isFlat;
    }

    public Vector3 PointOn(int facet) => mesh[faces[facet][0]].Centre;

    /// <summary>The normal of a face whose corners all but lie on a line is mere rounding.</summary>
    private Vector3 NormalUnlessSliver(int face)
    {
        Vector3 area = mesh[face].AreaVector;
        float square = mesh.Along(3 * face).LengthSquared() + mesh.Along(3 * face + 1).LengthSquared();
        return area.LengthSquared() > 1e-12f * square + 1e-34f ? Vector3.Normalize(area) : default;
    }

    private void Measure(int facet)
    {
        Vector3 area = default;
        float perimeter = 1e-20f;
        foreach (int face in faces[facet])
        {
            area += mesh[face].AreaVector / 2;
        }

        foreach (int side in outlines[facet])
        {
            perimeter += mesh.Along(side).Length();
        }

        (Areas[facet], widths[facet]) = (area.Length(), 2 * area.Length() / perimeter);
        Normals[facet] = Areas[facet] > 1e-18f ? area / Areas[facet] : default;
    }

    private bool IsFlatFace(int facet)
    {
        float balance = 0;
        foreach (int side in outlines[facet])
        {
            int other = Beyond(side);
            float cosine = other == None ? -1 : Vector3.Dot(Normals[facet], Normals[other]);
            bool ends = cosine < Sharp || widths[other] < widths[facet] * (cosine < Crease ? Narrower : 1 / Narrower);
            balance += mesh.Along(side).Length() * ((ends ? 1 : 0) - Outlined);
        }

        return balance > 0 && Areas[facet] > 1e-18f;
    }

    /// <summary>
    /// Flat faces take their neighbours, the least turned first, so two share the bevel between them.
    /// </summary>
    private void ShareBevels(float sampleLength, Progress progress)
    {
        var front = new PriorityQueue<(int Facet, int Owner), float>();
        for (int facet = 0; facet < Count; facet++)
        {
            Offer(facet);
        }

        while (front.TryDequeue(out var next, out _))
        {
            if (Owners[next.Facet] == None && LiesClose(next.Facet, next.Owner))
            {
                Owners[next.Facet] = next.Owner;
                Offer(next.Facet);
            }
        }

        void Offer(int facet)
        {
            progress.ThrowIfCancelled();
            int owner = Owners[facet];
            foreach (int side in owner == None ? [] : outlines[facet])
            {
                if (Beyond(side) is not None and var other && Owners[other] == None
                    && Vector3.Dot(Normals[owner], Normals[other]) is > SteepestBevel and var cosine)
                {
                    // The wider of two takes a chamfer that lies half-way.
                    front.Enqueue((other, owner), -cosine - 0.01f * widths[owner]);
                }
            }
        }

        bool LiesClose(int facet, int owner)
        {
            float reach = MathF.Min(BevelInSample * sampleLength, BevelInFace * widths[owner]);
            foreach (int side in outlines[facet])
            {
                if (MathF.Abs(Vector3.Dot(mesh.Positions[mesh.Corners[side]] - PointOn(owner), Normals[owner])) > reach)
                {
                    return false;
                }
            }

            return true;
        }
    }
}
