using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>Sets scars into a finished surface, each on a chart of its own, and so upright on its limb.</summary>
internal sealed class Scarring
{
    /// <summary>A scattered scar takes the best of so many places.</summary>
    private const int Tries = 24;

    private readonly SurfaceDomain domain;
    private readonly ScarSet scars;
    private readonly SurfaceTarget target;
    private readonly Cover cover;
    private readonly List<Patch> laid = [];
    private readonly Flattener flattener;
    private readonly Window window;
    private readonly Progress progress;
    private readonly float pixel, givenWidth;
    private readonly List<(Vector3 Place, float Radius)> placed = [];

    /// <param name="pixel">The length of a pixel of the sample at scale 1.</param>
    private Scarring(Run run, SurfaceDomain domain, SurfaceTarget target, float pixel)
    {
        (this.domain, this.target, this.pixel, progress) = (domain, target, pixel, run.Workers.Progress);
        (scars, cover) = (run.Get(ScarSet.Given), new Cover(target.Cover));
        (flattener, window) = (new Flattener(domain, pixel), new Window(target.Plan));
        givenWidth = (float)(run.Get(SurfaceOptions.ScarSize) / domain.Working.Input.Unit);
    }

    public static SurfaceLayout Add(Run run, SurfaceLayout layout, SurfaceTarget target, float pixel)
    {
        Vector3[] points = layout.Domain.Working.Input.Points(run, SurfaceOptions.ScarPoints) ?? [];
        var scattered = ScarSet.Scatter(run);
        var scarring = new Scarring(run, layout.Domain, target, pixel);
        if (points.Length > 0 && scarring.scars.Count == 0)
        {
            throw new RefusalException("'scar_points' is given, but no scar. Give a photo in 'scars'.");
        }

        if (points.Length > Limits.SurfacePatches / 10)
        {
            throw new RefusalException(
                $"'scar_points' has {points.Length:N0} rows, past the limit of {Limits.SurfacePatches / 10:N0}.");
        }

        scarring.PlaceAt(points);
        scarring.Scatter(scattered);
        run.Report.Set("scars", points.Length + scattered.Length);
        return layout with
        {
            Samples = scarring.scars.Samples,
            Cover = scarring.cover,
            Patches = [.. layout.Patches, .. scarring.laid],
        };
    }

    private void PlaceAt(Vector3[] points)
    {
        FramedMesh mesh = domain.Mesh;
        var index = new PointIndex(points.Length > 0 ? mesh.Centres : [], progress);
        foreach (var (number, point) in points.Index())
        {
            int face = index.Nearest(point), scar = number % scars.Count;
            float width = Width(scar, 1, face);
            Chart chart = Flatten(scar, width, face, 0.2f * mesh.FlatFace(face).High.Length());
            Lay(scar, width, chart, chart.Faces[0].Corners.At(mesh[face].Nearest(point)));
        }
    }

    /// <summary>
    /// Scattered scars seek places that are wide and smooth enough to hold them, and clear of each other.
    /// </summary>
    private void Scatter((int Scar, float Scale, RandomStream RandomStream)[] scattered)
    {
        FramedMesh mesh = domain.Mesh;
        double total = 0;
        double[] areaUpTo = Array.ConvertAll(mesh.Areas, area => total += area);
        foreach (var (scar, scale, rolled) in scattered)
        {
            var (random, best, bestFit) = (rolled, default(Chart), float.MinValue);
            for (int attempt = 0; attempt < Tries && bestFit < 0.85f; attempt++)
            {
                int found = Array.BinarySearch(areaUpTo, random.Fraction() * total);
                int face = Math.Min(found < 0 ? ~found : found, mesh.FaceCount - 1);
                Chart chart = Flatten(scar, Width(scar, scale, face), face, 0);
                float room = chart.Faces.Sum(part => MathF.Abs(part.Corners.Area) * (1 - MathF.Min(part.Misfit, 1)));
                bool isClear = placed.TrueForAll(other =>
                    Vector3.Distance(other.Place, mesh.Centres[face]) > other.Radius + Radius(chart));
                float fit = MathF.Min(1, room / (MathF.PI * chart.Radius * chart.Radius)) - (isClear ? 0 : 1);
                (best, bestFit) = fit > bestFit ? (chart, fit) : (best, bestFit);
            }

            Lay(scar, Width(scar, scale, best!.Centre), best, default);
        }
    }

    /// <summary>A scar's width in the chart round a face.</summary>
    private float Width(int scar, float scale, int face)
    {
        float length = pixel * domain.Field.Scales[face];
        float width = scale * (givenWidth > 0 ? givenWidth / length : scars.Size(scar).X);
        return width * length * width * length * scars.Size(scar).Y / scars.Size(scar).X <= domain.Working.Input.Area
            ? MathF.Max(width, 0.1f)
            : throw new RefusalException(
                "A scar is larger than the whole surface. Lower 'scar_size' or 'sample_size'.");
    }

    private Chart Flatten(int scar, float width, int face, float slack)
    {
        progress.ThrowIfCancelled();
        return flattener.Flatten(face, width * scars.Size(scar).Length() / scars.Size(scar).X / 2 + slack / pixel);
    }

    private float Radius(Chart chart) => 0.7f * chart.Radius * pixel * domain.Field.Scales[chart.Centre];

    private void Lay(int scar, float width, Chart chart, Vector2 centre)
    {
        target.Look(chart, cover.PatchCount, target.Plan.CellFor((int)chart.Radius + 1), chart.Radius, window);
        laid.Add(scars.Place(scar, centre, width, window.Probe));
        cover.Add(chart, _ => false);
        placed.Add((domain.Mesh.Centres[chart.Centre], Radius(chart)));
    }
}
