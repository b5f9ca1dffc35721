using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// Hides the borders between laid triangles. Each one's texture runs on over its earlier neighbours, as far as the
/// least visible seam, which makes it a patch like any other. Only its place in the exemplar is decided already.
/// </summary>
internal sealed class TriangleJoiner : MeshTarget
{
    /// <summary>About how many cells lie between a triangle's centre and the rim of its window.</summary>
    private const int Rings = 12;

    private readonly LaidTriangles laid;

    private TriangleJoiner(PatchPlan plan, LaidTriangles laid, Workers workers)
        : base(plan, SearchImage.All(plan, workers), new Cover(laid.Order.Length)) => this.laid = laid;

    /// <param name="rim">How far a triangle may run on, in feature pixels.</param>
    public static SurfaceLayout Join(LaidTriangles laid, float rim, Workers workers)
    {
        var (domain, exemplar, order, _) = laid;
        int downsampling = exemplar.Features.Downsampling;
        float pixel = exemplar.Pixel / downsampling;
        SurfaceDomain unscaled =
            domain with { Field = domain.Field with { Scales = Array.ConvertAll(order, _ => 1f) } };
        var flatteners = workers.Scratch(() => new Flattener(unscaled, pixel));
        var charts = new Chart[order.Length];
        workers.For(order.Length, (index, worker) =>
        {
            float corner = Enumerable.Range(3 * order[index], 3).Max(corner => domain.Mesh.Flat[corner].Length());
            charts[index] = flatteners[worker].Unfold(order[index], corner / pixel + rim * downsampling);
        });

        var plan = new PatchPlan
        {
            Samples = exemplar.Texture,
            Features = exemplar.Features,
            Planes = exemplar.Features.Planes,
            Poses = [new Pose(0, Matrix3x2.Identity)],
            PatchSize = 0,
            Overlap = 0,
            Variety = 0,
        };
        var joiner = new TriangleJoiner(plan, laid, workers);
        Array.ForEach(charts, chart => joiner.Add(joiner.Cover.Add(chart, _ => false)));
        Patcher.Lay(joiner, 0, 0, workers, (0.6f, 0.75f));
        return new SurfaceLayout(domain, exemplar.Texture, joiner.Cover, joiner.ToPatches());
    }

    public override void Look(int site, Window window, ref RandomStream random)
    {
        Chart chart = Cover.Charts[site];
        Look(chart, site, 1 << BitOperations.Log2((uint)(chart.Radius / Rings)), chart.Radius, window);
    }

    public override (SearchImage, Matrix3x2)? Given(int site)
    {
        int downsampling = Plan.Downsampling;
        Matrix3x2 toPlane =
            Matrix3x2.CreateScale(laid.Exemplar.Pixel / downsampling).Then(laid.ToPlane[laid.Order[site]]);
        return (Images[0], (toPlane * downsampling).Then(Images[0].ToSample.Inverse()));
    }
}
