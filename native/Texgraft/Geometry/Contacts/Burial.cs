namespace Texgraft.Geometry;

/// <summary>
/// Finds the faces that lie wholly inside another part, or flat against it. Only those along a contact are tested,
/// and each region between contacts goes with its rim.
/// </summary>
internal static class Burial
{
    /// <summary>A region whose rim is less agreed than this leads out through a hole, so it may show.</summary>
    private const float Agreed = 0.9f;

    /// <summary>How far a tested corner is moved towards its face's centre, and lifted off it, in edges.</summary>
    private const float Inset = 0.05f, Lift = 0.03f;

    /// <summary>How many edges away the nearest face of another part is looked for.</summary>
    private const float Reach = 3;

    /// <param name="touching">For each face, whether it touches a solid.</param>
    public static bool[] Find(FramedMesh mesh, Shells shells, bool[] touching, float edge, Workers workers)
    {
        bool IsOnRim(int face) => mesh.InnerSides(face).Any(side => touching[mesh.Neighbour(side)]);
        var inside = new bool?[mesh.FaceCount];
        workers.ForEach(mesh.FaceCount, face =>
        {
            if (touching[face] || IsOnRim(face))
            {
                List<int> near = shells.Others(face, Reach * edge);
                Vector3 lifted = mesh.Centres[face] + mesh.Normals[face] * (Lift * edge);
                inside[face] = Enumerable.Range(3 * face, 3).All(corner => IsInside(
                    lifted + (mesh.Positions[mesh.Corners[corner]] - mesh.Centres[face]) * (1 - Inset),
                    near, mesh, shells));
            }
        });

        var (regions, count) = mesh.Regions((first, side) => !touching[first] && !touching[mesh.Neighbour(side)]);
        var votes = new float[count];
        for (int face = 0; face < inside.Length; face++)
        {
            votes[regions[face]] += inside[face] switch { true => 1 - Agreed, false => -Agreed, null => 0 };
        }

        return Array.ConvertAll(regions, region => votes[region] > 0);
    }

    /// <summary>Whether a point lies behind the nearest face of some solid.</summary>
    private static bool IsInside(Vector3 point, List<int> near, FramedMesh mesh, Shells shells) =>
        near.Where(shells.IsSolid).GroupBy(shells.Of).Any(faces => faces.Select(face =>
        {
            Vector3 apart = point - mesh[face].At(mesh[face].Nearest(point));
            float height = Vector3.Dot(apart, mesh.Normals[face]);

            // Beside an edge two faces are equally near, and the one that faces the point knows better.
            return (Distance: apart.Length() - 0.001f * MathF.Abs(height), IsBehind: -height > apart.Length() / 2);
        }).Min().IsBehind);
}
