using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// The few spots of a sample that stand out from all the rest, such as one bright chip in dark bark. The eye finds a
/// repeat by them, so they show no more often than the rest does.
/// </summary>
internal sealed class Landmarks
{
    /// <summary>The plane is judged in blocks, about this many across.</summary>
    private const int Blocks = 40;

    /// <summary>A spot begins to stand out this far past what all but a few in a hundred reach.</summary>
    private const float Unusual = 1.25f;

    /// <param name="downsampling">The sample's pixels along one side of the plane's.</param>
    public Landmarks(FeaturePlane plane, int downsampling)
    {
        int block = Math.Max(2, Math.Min(plane.Width, plane.Height) / Blocks);
        Point[] corners =
        [
            .. from y in Enumerable.Range(0, Math.Max(0, 2 * plane.Height / block - 1))
               from x in Enumerable.Range(0, Math.Max(0, 2 * plane.Width / block - 1))
               where plane.IsClear(x * block / 2, y * block / 2, block, block)
               select new Point(x * block / 2, y * block / 2),
        ];
        Vector4[] means = Array.ConvertAll(corners, corner => Mean(plane, corner, block));
        Vector4 mean = means.Aggregate(Vector4.Zero, (sum, next) => sum + next) / Math.Max(1, means.Length);
        float[] distances = Array.ConvertAll(means, other => Vector4.Distance(other, mean));
        float usual = Unusual * distances.Order().ElementAtOrDefault(distances.Length * 97 / 100) + 2;
        foreach (int i in Enumerable.Range(0, corners.Length).Where(i => distances[i] > usual)
            .OrderByDescending(i => distances[i]))
        {
            var place = new Vector2(corners[i].X + block / 2f, corners[i].Y + block / 2f) * downsampling;
            if (Spots.TrueForAll(spot => Vector2.Distance(spot.Place, place) > 3 * block * downsampling))
            {
                Spots.Add((place, MathF.Min(1, 2 * (distances[i] / usual - 1))));
            }
        }
    }

    /// <summary>Each by its place in the sample's pixels, and its strength from 0 to 1.</summary>
    public List<(Vector2 Place, float Strength)> Spots { get; } = [];

    private static Vector4 Mean(FeaturePlane plane, Point corner, int block)
    {
        Vector4 sum = default;
        for (int y = corner.Y; y < corner.Y + block; y++)
        {
            foreach (uint feature in plane.Values.AsSpan(y * plane.Width + corner.X, block))
            {
                sum += Feature.Unpack(feature);
            }
        }

        return sum / (block * block);
    }
}
