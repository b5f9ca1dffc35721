using Texgraft.Geometry;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Further samples, unfolded from the widest parts of the surface that may be copied. They serve a spot that has too
/// little round it, and every spot if the caller has marked where to take from.
/// </summary>
internal sealed class Donors(Vicinity vicinity, Flattener flattener, HealedMap[] maps, Workers workers)
{
    /// <summary>Each costs an analysis for every spot, so only the nearest few of them serve one.</summary>
    private const int MostUnfolded = 8, MostUsed = 3;

    /// <summary>The tightest source bounds every patch, so one with under this share of the most room goes.</summary>
    private const float LeastRoomShare = 0.5f;

    private readonly Dictionary<int, Sample> unfolded = [];
    private List<Chart>? charts;

    /// <summary>The samples that have room for patches nearly as large as any has.</summary>
    /// <param name="side">Their pixels along one side of a feature pixel.</param>
    public static Sample[] Roomiest(Sample[] samples, int side, Workers workers)
    {
        int[] rooms = Array.ConvertAll(
            samples, sample => Backdrop.Excluding(sample.Exclude, sample.Image, side, workers).LargestSquare());
        return [.. samples.Where((_, i) => rooms[i] >= Math.Max(Limits.SmallestSample, LeastRoomShare * rooms.Max()))];
    }

    /// <param name="face">Of the working mesh.</param>
    public IEnumerable<Sample> Nearest(int face)
    {
        float Distance(Chart chart) =>
            Vector3.Distance(vicinity.Mesh.Centres[chart.Centre], vicinity.Mesh.Centres[face]) / vicinity.Pixel;
        Chart[] nearest = [.. (charts ??= Cover()).OrderBy(Distance).Take(MostUsed)];
        return nearest.Where(chart => Distance(chart) <= Distance(nearest[0]) + 2 * vicinity.Reach).Select(Unfold);
    }

    private Sample Unfold(Chart chart) => unfolded.TryGetValue(chart.Centre, out Sample? sample)
        ? sample
        : unfolded[chart.Centre] = new Canvas(vicinity, chart, maps, workers).Donation;

    /// <summary>Each chart lies round the face that is deepest inside what the earlier ones have left.</summary>
    private List<Chart> Cover()
    {
        FramedMesh mesh = vicinity.Mesh;
        bool[] left = vicinity.FacesWith(role => role == FaceRole.Donor);
        bool[] barred = vicinity.FacesWith(role => role != FaceRole.Donor);
        IEnumerable<int> faces = Enumerable.Range(0, mesh.FaceCount);
        bool IsOnBorder(int face) => mesh.Twins.AsSpan(3 * face, 3).Contains(HalfEdge.None);
        List<Chart> found = [];
        for (float deepest = 0; found.Count < MostUnfolded && left.Contains(true);)
        {
            float[] depths = Geodesics.Unreached(mesh);
            IEnumerable<int> rim = faces.Where(face => barred[face] || IsOnBorder(face));
            Geodesics.Spread(mesh, depths, rim, 0, vicinity.Reach * vicinity.Pixel, workers.Progress);
            int centre = faces.Where(face => left[face]).MaxBy(face => depths[face]);
            float depth = MathF.Min(depths[centre] / vicinity.Pixel, vicinity.Reach);
            if (depth < LeastRoomShare * (deepest = MathF.Max(deepest, depth)))
            {
                break;
            }

            found.Add(flattener.Flatten(centre, 1.5f * vicinity.Reach));
            Array.ForEach(found[^1].Faces, face => (left[face.Face], barred[face.Face]) = (false, true));
        }

        return found;
    }
}
