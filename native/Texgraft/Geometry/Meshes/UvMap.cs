using System.Runtime.InteropServices;

namespace Texgraft.Geometry;

/// <summary>The caller's UVs, and what is wrong with them.</summary>
public sealed class UvMap
{
    public const int FirstTile = 1001;

    /// <summary>UVs are probed on about this many points to find overlaps.</summary>
    private const int Probes = 512 * 512;

    public static readonly Stage<UvMap> Given = new(static run =>
    {
        run.Workers.Progress.ThrowIfCancelled();
        var uvs = new UvMap(run.Get(InputMesh.Given), run.Get(MeshOptions.Uvs));
        uvs.Describe(run.Report, run.Workers.Progress);
        return uvs;
    });

    private readonly InputMesh input;
    private readonly Vector2[] corners;

    private UvMap(InputMesh input, Raster table)
    {
        if (table.Height != input.TriangleCount)
        {
            throw new RefusalException(
                $"'uvs' has {table.Height} rows, but the mesh has {input.TriangleCount} triangles. "
                + "Give 3 x 2 for each.");
        }

        Vector2[] given = MemoryMarshal.Cast<float, Vector2>(table.ToFloats()).ToArray();
        this.input = input;
        corners = new Vector2[input.Mesh.Corners.Length];
        for (int corner = 0; corner < corners.Length; corner++)
        {
            corners[corner] = Vector2.ClampNative(given[input.CallerCorner(corner)], new(-1e4f), new(1e4f));
        }
    }

    /// <summary>The UVs of a face of the input mesh.</summary>
    public FlatTriangle this[int face] => new(corners[3 * face], corners[3 * face + 1], corners[3 * face + 2]);

    public FlatTriangle OnFine(Subdivision fine, int face)
    {
        FlatTriangle parent = this[fine.Parents[face]], weights = fine.InParent(face);
        return new FlatTriangle(parent.At(weights.A), parent.At(weights.B), parent.At(weights.C));
    }

    /// <summary>Takes UVs to the pixels of one tile's image, whose row 0 is at the top.</summary>
    public static Matrix3x2 ToPixels(int tile, int width, int height) =>
        new(width, 0, 0, -height, -((tile - FirstTile) % 10) * width, ((tile - FirstTile) / 10 + 1) * height);

    private void Describe(Report report, Progress progress)
    {
        double missing = 0, outside = 0, used = 0;
        var tiles = new SortedSet<double>();
        for (int face = 0; face < input.Mesh.FaceCount; face++)
        {
            progress.ThrowIfCancelled();
            FlatTriangle uv = this[face];
            Vector2 centre = uv.Centre;
            bool inTile = centre.X is >= 0 and < 10 && centre.Y is >= 0 and < 100;
            missing += uv.Area == 0 ? input.Mesh[face].Area / input.Area : 0;
            outside += uv.Area != 0 && !inTile ? input.Mesh[face].Area / input.Area : 0;
            used += MathF.Abs(uv.Area);
            if (inTile && uv.Area != 0)
            {
                tiles.Add(FirstTile + (int)centre.X + 10 * (int)centre.Y);
            }
        }

        double overlap = used > 0 ? Overlap(used, progress) : 0;
        report.Set("udims", [.. tiles]);
        Note(report, "uv_missing", missing, "of the surface has UVs with no area, and takes no texture.");
        Note(report, "uv_outside", outside, "of the surface has UVs outside every UDIM tile, and takes no texture.");
        Note(report, "uv_overlap", overlap,
            "of the UV area is used by several faces, which cannot each have their own texture.");
    }

    private static void Note(Report report, string key, double share, string problem)
    {
        report.Set(key, share);
        if (share >= 0.001)
        {
            report.Warn($"{100 * share:0.#}% {problem} Unwrap the mesh anew to mend that.");
        }
    }

    /// <summary>The share of the covered probes that lie well inside more than one triangle.</summary>
    private double Overlap(double area, Progress progress)
    {
        // The grid is off the round numbers that UV edges tend to lie on, and wraps, so that any extent fits.
        const int Side = 2048;
        float density = (float)Math.Min(Math.Sqrt(Probes / area), Side / Math.Max(Extent(), 1e-9));
        progress.ThrowIfCancelled();
        var toGrid = new Matrix3x2(density, 0, 0, density, 0.3183f, 0.1415f);
        var hits = new byte[Side * Side];
        var (covered, shared) = (0, 0);
        for (int face = 0; face < input.Mesh.FaceCount; face++)
        {
            progress.ThrowIfCancelled();
            var scan = new TriangleScan(this[face].Transformed(toGrid), -1e-3f);
            for (int y = scan.Top; y < scan.Bottom; y++)
            {
                for (var (x, end) = scan.Row(y); x < end; x++)
                {
                    ref byte count = ref hits[(y & (Side - 1)) * Side + (x & (Side - 1))];
                    (covered, shared) = (covered + (count == 0 ? 1 : 0), shared + (count == 1 ? 1 : 0));
                    count = (byte)Math.Min(count + 1, 2);
                }
            }
        }

        return (double)shared / Math.Max(covered, 1);
    }

    private double Extent()
    {
        Vector2 size = corners.Aggregate(Vector2.MaxNative) - corners.Aggregate(Vector2.MinNative);
        return 1.01 * Math.Max(size.X, size.Y);
    }
}
