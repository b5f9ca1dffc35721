using Texgraft.Meshes;
using Texgraft.Surfaces;

namespace Texgraft.Triangles;

/// <summary>
/// Hides the borders between laid triangles. Each one's texture runs on over its earlier neighbours, as far as the
/// least visible seam, which makes it a patch like any other.
/// </summary>
internal static class TriangleJoiner
{
    /// <summary>About how many cells lie between a triangle's centre and the rim of its window.</summary>
    private const float Rings = 16;

    /// <param name="rim">How far a triangle may run on, in pixels.</param>
    public static SurfaceLayout Join(LaidTriangles laid, float rim, Workers workers)
    {
        var (ground, stock, order, toPlane) = laid;
        FramedMesh mesh = ground.Mesh;
        Ground unscaled = ground with { Field = ground.Field with { Scales = Array.ConvertAll(order, _ => 1f) } };
        var flatteners = workers.Scratch(() => new Flattener(unscaled, stock.Pixel));
        var charts = new Chart[order.Length];
        workers.For(order.Length, (index, worker) =>
        {
            float corner = Enumerable.Range(3 * order[index], 3).Max(corner => mesh.Flat[corner].Length());
            charts[index] = flatteners[worker].Unfold(order[index], corner / stock.Pixel + rim);
        });

        var cover = new Cover(mesh.FaceCount);
        int[][] under = Array.ConvertAll(charts, chart => cover.Add(chart, _ => false));
        var canvas = new Canvas(cover, [.. new Cut?[order.Length]], stock.Features);
        var cutters = workers.Scratch(() => new Cutter(canvas));
        workers.InOrder(under, (index, worker) =>
        {
            cutters[worker].Window.Look(charts[index], index, Math.Max(1, (int)(charts[index].Radius / Rings + 0.5f)));
            var candidate = new Candidate(0, Matrix3x2.CreateScale(stock.Pixel).Then(toPlane[order[index]]));
            canvas.Cuts[index] = cutters[worker].Best([candidate]);
        });
        return new SurfaceLayout(ground, stock.Texture, canvas);
    }
}
