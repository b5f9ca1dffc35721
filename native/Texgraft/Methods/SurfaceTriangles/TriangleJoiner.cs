using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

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
        var (domain, exemplar, order, toPlane) = laid;
        FramedMesh mesh = domain.Mesh;
        SurfaceDomain unscaled = domain with { Field = domain.Field with { Scales = Array.ConvertAll(order, _ => 1f) } };
        var flatteners = workers.Scratch(() => new Flattener(unscaled, exemplar.Pixel));
        var charts = new Chart[order.Length];
        workers.For(order.Length, (index, worker) =>
        {
            float corner = Enumerable.Range(3 * order[index], 3).Max(corner => mesh.Flat[corner].Length());
            charts[index] = flatteners[worker].Unfold(order[index], corner / exemplar.Pixel + rim);
        });

        var cover = new Cover(mesh.FaceCount);
        int[][] under = Array.ConvertAll(charts, chart => cover.Add(chart, _ => false));
        var canvas = new SurfaceCanvas(cover, [.. new Cut?[order.Length]], exemplar.Features);
        var cutters = workers.Scratch(() => new Cutter(canvas));
        workers.InOrder(under, (index, worker) =>
        {
            cutters[worker].Window.Look(charts[index], index, Math.Max(1, (int)(charts[index].Radius / Rings + 0.5f)));
            var candidate = new Placing(0, Matrix3x2.CreateScale(exemplar.Pixel).Then(toPlane[order[index]]));
            canvas.Cuts[index] = cutters[worker].Best([candidate]);
        });
        return canvas.ToLayout(domain, exemplar.Texture);
    }
}
