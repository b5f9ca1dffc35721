using Texgraft.Geometry;

namespace Texgraft.Methods;

/// <summary>A chart, and the damaged faces of the subdivision that are healed on it.</summary>
internal sealed record Spot(Chart Chart, int[] Faces);

/// <summary>
/// Divides the damage into spots that each lie flat. Most damage is one. What is very large, or wraps round a limb, is
/// healed from its rim inwards, so that each spot has something to meet.
/// </summary>
internal sealed class Spots
{
    /// <summary>Of a chart, in pixels. It bounds the memory for a canvas.</summary>
    public const int MostRadius = 1024;

    /// <summary>
    /// A spot stays this many pixels short of where its chart breaks off, which leaves the next spot room to join both
    /// sides.
    /// </summary>
    private const float Gap = 32;

    /// <summary>
    /// A spot heals this many pixels of the earlier ones again. Its seam can then wind through those, and need not
    /// follow the straight edges of their faces.
    /// </summary>
    private const float Overlap = 48;

    /// <summary>A face that fits its chart worse than this would show the texture stretched by about half.</summary>
    private const float MostMisfit = 0.7f;

    private readonly Vicinity vicinity;
    private readonly FramedMesh mesh;
    private readonly Flattener flattener;
    private readonly Progress progress;
    private readonly bool[] damaged, waiting, textured;
    private readonly int total;

    public Spots(Vicinity vicinity, Flattener flattener, Progress progress)
    {
        (this.vicinity, mesh, this.flattener, this.progress) = (vicinity, vicinity.Mesh, flattener, progress);
        damaged = vicinity.FacesWith(role => role == FaceRole.Damaged);
        waiting = [.. damaged];
        textured = vicinity.FacesWith(role => role.IsIntact());
        total = waiting.AsSpan().Count(true);
    }

    /// <summary>How much of the damage has been handed out, from 0 to 1.</summary>
    public float ShareDone => 1 - (float)waiting.AsSpan().Count(true) / total;

    private IEnumerable<int> Faces => Enumerable.Range(0, mesh.FaceCount);

    /// <summary>Null once all the damage has been handed out. Each spot takes at least its centre.</summary>
    public Spot? Next()
    {
        if (!waiting.Contains(true))
        {
            return null;
        }

        int[] cluster = Cluster(Array.IndexOf(waiting, true));
        int centre = CentreOf(cluster);
        float[] fromCentre = DistancesFrom([centre]);
        float radius = cluster.Max(face => fromCentre[face]) / vicinity.Pixel + vicinity.Reach;
        Chart chart = flattener.Flatten(centre, MathF.Min(radius, MostRadius));

        HashSet<int> fitting = [.. chart.Faces.Where(face => face.Misfit < MostMisfit).Select(face => face.Face)];
        float[] clearances = DistancesFrom(Faces.Where(face => !fitting.Contains(face)));
        float gap = MathF.Min(Gap * vicinity.Pixel, clearances[centre] / 2);
        int[] taken = Array.FindAll(cluster, face => face == centre || clearances[face] > gap);
        float[] apart = DistancesFrom(taken);
        bool IsOverlapped(int face) => damaged[face] && !waiting[face] && clearances[face] > gap
            && apart[face] < Overlap * vicinity.Pixel + vicinity.Edge / 2;
        List<int> held = [];
        foreach (int face in (int[])[.. taken, .. Faces.Where(IsOverlapped)])
        {
            (waiting[face], textured[face]) = (false, true);
            held.AddRange(vicinity.FineFaces(face));
        }

        return new Spot(chart, [.. held.Where(face => vicinity.RoleOf(face) == FaceRole.Damaged)]);
    }

    /// <summary>The waiting faces that can be reached from one without crossing much intact surface.</summary>
    private int[] Cluster(int first)
    {
        float[] distances = DistancesFrom(Faces.Where(face => waiting[face]));
        float bridge = vicinity.Reach * vicinity.Pixel / 4;
        List<int> found = [first];
        distances[first] = float.PositiveInfinity;
        for (int done = 0; done < found.Count; done++)
        {
            for (int side = 3 * found[done]; side < 3 * found[done] + 3; side++)
            {
                if (mesh.Neighbour(side) is not HalfEdge.None and var other && distances[other] <= bridge)
                {
                    distances[other] = float.PositiveInfinity;
                    found.Add(other);
                }
            }
        }

        return [.. found.Where(face => waiting[face])];
    }

    /// <summary>The face nearest to the cluster's middle, of those from which a chart reaches some texture.</summary>
    private int CentreOf(int[] cluster)
    {
        float[] depths = DistancesFrom(Faces.Where(face => textured[face]));
        float deepest = cluster.Min(face => depths[face]) + (MostRadius - vicinity.Reach) * vicinity.Pixel;
        Vector3 middle = cluster.Aggregate(Vector3.Zero, (sum, face) => sum + mesh.Centres[face]) / cluster.Length;
        return cluster.Where(face => depths[face] <= deepest)
            .MinBy(face => Vector3.DistanceSquared(mesh.Centres[face], middle));
    }

    private float[] DistancesFrom(IEnumerable<int> faces)
    {
        float[] distances = Geodesics.Unreached(mesh);
        Geodesics.Spread(mesh, distances, faces, 0, float.MaxValue, progress);
        return distances;
    }
}
