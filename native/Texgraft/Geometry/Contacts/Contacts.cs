using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// A step from a face to one of another part, as if the two shared an edge and were unfolded about it.
/// </summary>
/// <param name="Turn">Takes vectors in the other's frame to this one's.</param>
/// <param name="Centre">Where the other's centre then lies.</param>
public readonly record struct Bridge(int Face, int Other, Vector2 Turn, Vector2 Centre);

/// <summary>
/// Where loose parts touch or pass through each other. Nothing is welded or trimmed: bridges lead fields and charts
/// across, and charts keep off what is buried.
/// </summary>
public sealed class Contacts
{
    /// <summary>
    /// Faces touch across a gap of this many edges, and stand out of each other by more than that many.
    /// </summary>
    private const float Gap = 0.15f, Proud = 0.02f;

    /// <summary>The cosine of 25 degrees. Faces that meet at less are flush.</summary>
    private const float Flush = 0.9f;

    private readonly Bridge[] bridges;
    private readonly int[] starts;

    private Contacts(Bridge[] bridges, bool[] buried)
    {
        this.bridges = [.. bridges.OrderBy(bridge => bridge.Face)];
        (Buried, starts) = (buried, new int[buried.Length + 1]);
        Array.ForEach(bridges, bridge => starts[bridge.Face + 1]++);
        for (int face = 0; face < buried.Length; face++)
        {
            starts[face + 1] += starts[face];
        }
    }

    /// <summary>For each face, whether it is hidden in another part.</summary>
    public bool[] Buried { get; }

    /// <summary>Null if nothing touches.</summary>
    /// <param name="edge">The working mesh's typical edge length.</param>
    internal static Contacts? Find(WorkingMesh working, float edge, Workers workers)
    {
        int[] parts = working.Input.Mesh.PartNumbers();
        if (!parts.Contains(1))
        {
            return null;
        }

        FramedMesh mesh = working.Mesh;
        var shells = new Shells(working, parts, workers.Progress);
        var touches = new (int Other, Vector3 Point)[]?[mesh.FaceCount];
        workers.ForEach(mesh.FaceCount, face =>
        {
            List<int> near = shells.Others(face, mesh[face].Radius + (1 + Gap) * edge);
            touches[face] = near.Count == 0 ? null : [.. near
                .Select(other => (other, Point: mesh[face].Touch(mesh[other], Gap * edge)))
                .Where(touch => touch.Point is not null).Select(touch => (touch.other, touch.Point!.Value))];
        });
        if (!Array.Exists(touches, some => some is { Length: > 0 }))
        {
            return null;
        }

        bool[] touching = Array.ConvertAll(touches, some => some?.Any(touch => shells.IsSolid(touch.Other)) == true);
        bool[] buried = Burial.Find(mesh, shells, touching, edge, workers);
        bool Continues(int face, int other) => !buried[face] && !buried[other]
            && (Vector3.Dot(mesh.Normals[face], mesh.Normals[other]) > Flush
                || (shells.IsSolid(face) && shells.IsSolid(other)
                    ? StandsOut(mesh, face, other, Proud * edge) && StandsOut(mesh, other, face, Proud * edge)
                    : BordersMeet(mesh, face, other, Gap * edge)));

        // Each face takes one bridge to each part, the shortest, and is given those that others take to it.
        IEnumerable<Bridge> Taken(int face) => (touches[face] ?? []).Where(touch => Continues(face, touch.Other))
            .GroupBy(touch => shells.Of(touch.Other))
            .Select(some => some.Select(touch => Across(mesh, face, touch.Other, touch.Point))
                .MinBy(bridge => bridge.Centre.LengthSquared()));
        var taken = new Bridge[mesh.FaceCount][];
        workers.ForEach(taken.Length, face => taken[face] = touches[face] is null ? [] : [.. Taken(face)]);
        return new Contacts(
            [.. taken.SelectMany(some => some).SelectMany(bridge => new[] { bridge, Back(bridge) })
                .DistinctBy(bridge => (bridge.Face, bridge.Other))],
            buried);
    }

    public ReadOnlySpan<Bridge> From(int face) => bridges.AsSpan(starts[face]..starts[face + 1]);

    /// <summary>Whether some of a face may lie under another part. One that a flush part only abuts does not.</summary>
    public bool MayBeOverlaid(FramedMesh mesh, int face)
    {
        foreach (var (_, other, _, centre) in From(face))
        {
            Vector2 at = mesh[face].Weights(mesh.Centres[face] + mesh.ToSpace(face, centre));
            if (Vector3.Dot(mesh.Normals[face], mesh.Normals[other]) <= Flush
                || (at.X > 0 && at.Y > 0 && at.X + at.Y < 1))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The same contacts with only some of the bridges.</summary>
    public Contacts Keeping(Predicate<Bridge> keeps) => new(Array.FindAll(bridges, keeps), Buried);

    private static Bridge Across(FramedMesh mesh, int face, int other, Vector3 point)
    {
        Vector2 Unfolded(Vector3 vector) => mesh.ToFrame(face, vector.Bent(mesh.Normals[other], mesh.Normals[face]));
        return new(
            face, other, Unfolded(mesh.ToSpace(other, Vector2.UnitX)).Unit(),
            mesh.ToFrame(face, point - mesh.Centres[face]) + Unfolded(mesh.Centres[other] - point));
    }

    private static Bridge Back(Bridge bridge) =>
        new(bridge.Other, bridge.Face, Vector2.UnitX.Against(bridge.Turn), -bridge.Centre.Against(bridge.Turn));

    /// <summary>Whether some of a face lies in front of another.</summary>
    private static bool StandsOut(FramedMesh mesh, int face, int other, float least) =>
        Enumerable.Range(3 * face, 3).Select(corner => mesh.Positions[mesh.Corners[corner]])
            .Any(point => Vector3.Dot(point - mesh.Centres[other], mesh.Normals[other]) > least);

    /// <summary>Whether two faces have open borders that lie along each other, and could have been welded.</summary>
    private static bool BordersMeet(FramedMesh mesh, int face, int other, float gap)
    {
        IEnumerable<int> Borders(int of) => Enumerable.Range(3 * of, 3).Where(side => mesh.Twins[side] == None);
        return Borders(face).Any(side => Borders(other).Any(beyond =>
        {
            Vector3 along = Vector3.Normalize(mesh.Along(side));
            Vector3 apart = mesh.Positions[mesh.Corners[beyond]] - mesh.Positions[mesh.Corners[side]];
            return Vector3.Dot(along, mesh.Along(beyond)) < -Flush * mesh.Along(beyond).Length()
                && Vector3.Cross(apart, along).Length() < gap;
        }));
    }
}
