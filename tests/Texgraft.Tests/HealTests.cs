using Texgraft.Geometry;
using Texgraft.Methods;

namespace Texgraft.Tests;

public sealed class HealTests
{
    /// <summary>A chart of a box breaks off at creases, and at the tears that its corners make.</summary>
    [Fact]
    public void NoFaceOfABoxIsSmearedInItsChart()
    {
        using var workers = new Workers(new Progress());
        var image = new Raster(new Shape(768, 128, 1, ElementType.UInt8));
        var run = new Run(DamagedBox(image), workers, new Outputs());
        Vicinity vicinity = run.Get(Vicinity.Given)!;
        SurfaceDomain domain = new OwnField(vicinity, HealedMap.All(run, vicinity)[0], workers).Find(Vector3.UnitZ);
        var flattener = new Flattener(domain, vicinity.Pixel);
        for (int centre = 0; centre < vicinity.Mesh.FaceCount; centre += 101)
        {
            Chart chart = flattener.Flatten(centre, 100);
            var raster = new ChartRaster(vicinity, chart, image, workers.Progress);
            foreach (var (under, corners, _) in chart.Faces)
            {
                float scale = corners.Area / vicinity.Mesh.Areas[under];
                Assert.All(vicinity.FineFaces(under).ToArray(), face =>
                    Assert.InRange(raster[face].Area / vicinity.Fine.Mesh[face].Area / scale, 0.5f, 2));
            }
        }
    }

    /// <summary>Its six sides lie in a row in the image.</summary>
    private static Settings DamagedBox(Raster image)
    {
        var (positions, uvs) = (new Vector3[36], new Vector2[36]);
        for (int corner = 0; corner < positions.Length; corner++)
        {
            int side = corner / 6, inSquare = ((int[])[0, 1, 3, 0, 3, 2])[corner % 6];
            var (u, v, isFar) = (inSquare % 2, inSquare / 2, side / 3);
            positions[corner][side % 3] = isFar == 1 ? u : 1 - u;
            (positions[corner][(side + 1) % 3], positions[corner][(side + 2) % 3]) = (v, isFar);
            uvs[corner] = new Vector2((side + u) / 6f, v);
        }

        var settings = new Settings(Surface.Method);
        settings.SetArray("positions", Raster.From<Vector3>(positions, new(3, 36, 1, ElementType.Float32)));
        settings.SetArray(
            "triangles", Raster.From<int>([.. Enumerable.Range(0, 36)], new(3, 12, 1, ElementType.Int32)));
        settings.SetArray("uvs", Raster.From<Vector2>(uvs, new(6, 12, 1, ElementType.Float32)));
        settings.SetArray("redo_faces", Raster.From<int>([0], new(1, 1, 1, ElementType.Int32)));
        settings.SetArray("existing", image);
        return settings;
    }
}
