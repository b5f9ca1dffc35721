namespace Texgraft.Geometry;

/// <summary>
/// A tree cut into bands by distance from its base. Each connected piece of a band is a ring round one limb. Its area
/// gives the limb's girth, and the direction that its normals avoid gives the limb's axis.
/// </summary>
internal sealed class Rings
{
    /// <summary>A plain limb's normals have less than this share of their spread along its axis.</summary>
    private const float ForkSpread = 0.04f;

    private readonly FramedMesh mesh;
    private readonly float[] distances;
    private readonly float width;

    public Rings(FramedMesh mesh, float[] distances, float width, Progress progress)
    {
        (this.mesh, this.distances, this.width) = (mesh, distances, width);
        (Directions, Girths) = (new Vector3[mesh.FaceCount], new float[mesh.FaceCount]);
        int[] fromTips = [.. Enumerable.Range(0, mesh.FaceCount)];
        Array.Sort(Array.ConvertAll(distances, distance => -distance), fromTips);
        var seen = new bool[mesh.FaceCount];
        foreach (int start in fromTips.Where(face => !seen[face]))
        {
            progress.ThrowIfCancelled();
            Measure(Collect(start, seen));
        }
    }

    public Vector3[] Directions { get; }

    /// <summary>
    /// A limb counts as no thinner than what grows from it, so a cut end or a burr does not pass for a twig.
    /// </summary>
    public float[] Girths { get; }

    private int Band(int face) => (int)(distances[face] / width);

    private IEnumerable<int> Neighbours(int face) =>
        mesh.InnerSides(face).Select(mesh.Neighbour);

    private List<int> Collect(int start, bool[] seen)
    {
        List<int> ring = [start];
        seen[start] = true;
        for (int done = 0; done < ring.Count; done++)
        {
            foreach (int other in Neighbours(ring[done]).Where(other => !seen[other] && Band(other) == Band(start)))
            {
                seen[other] = true;
                ring.Add(other);
            }
        }

        return ring;
    }

    private void Measure(List<int> ring)
    {
        float area = ring.Sum(face => mesh.Areas[face]) + 1e-30f;
        Vector3 Mean(Func<int, Vector3> value) =>
            ring.Aggregate(Vector3.Zero, (sum, face) => sum + value(face) * mesh.Areas[face]) / area;

        // Round a whole ring the sideways parts of the rise cancel. Power iteration then turns that estimate towards
        // the direction in which the normals vary least, which a slanting ring does not disturb.
        Vector3 axis = Mean(face => Directions[face] = Geodesics.Rise(mesh, distances, face));
        Vector3 offset = 0.7f * Mean(face => mesh.Normals[face]);
        Vector3 Moments(int k) => Mean(face => (mesh.Normals[face] - offset) * (mesh.Normals[face] - offset)[k]);
        Vector3 x = Moments(0), y = Moments(1), z = Moments(2);
        Vector3 Spread(Vector3 way) => (x * way.X + y * way.Y + z * way.Z) / (x.X + y.Y + z.Z + 1e-30f);
        for (int round = 0; round < 12; round++)
        {
            axis -= Spread(axis);
            axis /= axis.Length() + 1e-30f;
        }

        // A ring through a fork has no one axis, so there each face goes with its own rise.
        float forked = Math.Clamp(Vector3.Dot(axis, Spread(axis)) / ForkSpread - 1, 0, 1);

        // A scrap of a band, too small to close round its limb, is as thick as the limb that it lies on.
        float girth =
            MathF.Max(area / width, ring.SelectMany(Neighbours).Select(other => Girths[other]).DefaultIfEmpty().Max());
        foreach (int face in ring)
        {
            (Directions[face], Girths[face]) = (axis * (1 - forked) + Directions[face] * (0.15f + forked), girth);
        }
    }
}
