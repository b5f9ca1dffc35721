using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>What a face is to healing.</summary>
internal enum FaceRole : byte
{
    /// <summary>It has no texels in the tile.</summary>
    Untextured,
    Damaged,

    /// <summary>Intact, but outside the marked sources.</summary>
    Kept,

    /// <summary>Intact, and may be copied.</summary>
    Donor,
}

/// <summary>The role of each of the caller's triangles, and which of them healing needs.</summary>
internal sealed class FaceRoles
{
    /// <summary>
    /// The surface is unfolded as far again as the damage's radius, which gives three times its area to choose from.
    /// In pixels, the least reach holds a few elements of a sharp scan, and the most bounds the time.
    /// </summary>
    private const float LeastReach = 192, MostReach = 384;

    /// <summary>Where UVs are squeezed, a pixel is as short as a texel's shorter side, down to this share.</summary>
    private const float MostSqueeze = 0.8f;

    /// <summary>The side of the grid on which islands are found to lie close together in the atlas.</summary>
    private const int GridSide = 128;

    private readonly TriangleSoup mesh;
    private readonly FaceRole[] roles;
    private readonly Matrix3x2 toTile;
    private readonly Vector2 finest, coarsest;
    private readonly int[] damaged;
    private float[] distances = [];

    private FaceRoles(Run run, TriangleSoup mesh, int[] chosen, int[]? sources)
    {
        (this.mesh, HasSources) = (mesh, sources is not null);
        toTile = UvMap.ToPixels(run.Get(BakeOptions.Udim), 1, 1);
        Vector2[] sizes = [.. HealedMap.Given(run).Select(map => new Vector2(map.Image.Width, map.Image.Height))];
        (finest, coarsest) = (sizes.MaxBy(size => size.X * size.Y), sizes.Aggregate(Vector2.Min));
        roles = new FaceRole[mesh.Count];
        Array.Fill(roles, HasSources ? FaceRole.Kept : FaceRole.Donor);
        Array.ForEach(sources ?? [], face => roles[face] = FaceRole.Donor);
        Array.ForEach(chosen, face => roles[face] = FaceRole.Damaged);
        run.Workers.ForEach(roles.Length, face => roles[face] = HasTexels(face) ? roles[face] : FaceRole.Untextured);
        damaged = [.. chosen.Distinct().Order().Where(face => roles[face] == FaceRole.Damaged)];
        int bare = chosen.Distinct().Count(face => mesh.UvsOf(face).Area == 0 && mesh[face].Area > 0);
        if (bare > 0)
        {
            run.Report.Warn($"{bare} of the chosen triangles have UVs with no area. Give them room to heal them.");
        }
    }

    public bool HasSources { get; }

    /// <summary>The length of a texel of the finest map, where the surface is intact near the damage.</summary>
    public float Texel { get; private set; }

    /// <summary>How many of those the damage's surroundings reach.</summary>
    public float Reach { get; private set; }

    private IEnumerable<int> Faces => Enumerable.Range(0, roles.Length);

    public FaceRole this[int face] => roles[face];

    /// <summary>Null if no face is damaged.</summary>
    public static FaceRoles? Read(Run run, TriangleSoup mesh)
    {
        int[]? Listed(ArrayOption option) => run.Find(option)?.All<int>().ToArray();
        var read = new FaceRoles(run, mesh, Listed(SurfaceOptions.RedoFaces)!, Listed(Heal.SourceFaces));
        if (read.damaged.Length > 0 && !read.roles.Contains(FaceRole.Donor))
        {
            throw new RefusalException(read.HasSources
                ? "'source_faces' names no intact triangle with texels in this tile. Mark some outside 'redo_faces'."
                : "'redo_faces' leaves nothing intact to heal from. Choose fewer faces, or give a 'sample'.");
        }

        return read.damaged.Length > 0 ? read.Measured(run.Workers) : null;
    }

    /// <summary>
    /// The damaged faces, those round them, enough donors, and the faces that the damage's margin may meet.
    /// </summary>
    public int[] NearDamage(int margin, Workers workers)
    {
        // Donors are looked for further and further out: the damage may be a whole loose part.
        int[] donors = [.. Faces.Where(face => roles[face] == FaceRole.Donor)];
        float reach = Reach * Texel, nearest = donors.Min(face => distances[face]), further = reach;
        float enough = MathF.Min(AreaOf(damaged), reach * reach) / 2, last = donors.Max(face => distances[face]);
        while (nearest + further < last && AreaOf(donors.Where(face => distances[face] <= nearest + further)) < enough)
        {
            workers.Progress.ThrowIfCancelled();
            further *= 1.5f;
        }

        // A row of the grid is a set of bits.
        var taken = new UInt128[GridSide];
        Vector2 twoMargins = new Vector2(2 * margin + 2) / coarsest;
        foreach (int face in damaged)
        {
            var (rows, columns) = Cells(face, twoMargins);
            foreach (ref UInt128 row in taken.AsSpan(rows))
            {
                row |= columns;
            }
        }

        bool IsBeside(int face)
        {
            var ((rows, columns), all) = (Cells(face, default), UInt128.Zero);
            foreach (UInt128 row in taken.AsSpan(rows))
            {
                all |= row;
            }

            return (all & columns) != 0;
        }

        var isNeeded = new bool[roles.Length];
        workers.ForEach(roles.Length, face => isNeeded[face] =
            distances[face] <= (roles[face] == FaceRole.Donor ? nearest + further : reach)
            || (roles[face] != FaceRole.Untextured && IsBeside(face)));
        return [.. Faces.Where(face => isNeeded[face])];
    }

    private bool HasTexels(int face) => mesh.UvsOf(face).Transformed(toTile) is { Area: not 0 } inTile
        && Vector2.GreaterThanAll(inTile.High, Vector2.Zero) && Vector2.LessThanAll(inTile.Low, Vector2.One)
        && mesh[face].Area > 0;

    private float AreaOf(IEnumerable<int> faces) => (float)faces.Sum(face => (double)mesh[face].Area);

    /// <summary>The cells of the grid within some room of a face's UVs.</summary>
    private (Range Rows, UInt128 Columns) Cells(int face, Vector2 room)
    {
        FlatTriangle inTile = mesh.UvsOf(face).Transformed(toTile);
        Vector2 low = Vector2.Clamp((inTile.Low - room) * GridSide, default, new(GridSide - 1));
        Vector2 high = Vector2.Clamp((inTile.High + room) * GridSide, default, new(GridSide - 1));
        UInt128 columns = UInt128.MaxValue << (int)low.X & UInt128.MaxValue >> (GridSide - 1 - (int)high.X);
        return ((int)low.Y..((int)high.Y + 1), columns);
    }

    /// <summary>A filled hole's own UVs may have any scale, so the texel is taken from the intact faces.</summary>
    private FaceRoles Measured(Workers workers)
    {
        float area = AreaOf(damaged), radius = MathF.Sqrt(area / MathF.PI);
        distances = Distances(radius / 4, workers);
        int[] intact = [.. Faces.Where(face => roles[face].IsIntact())];
        float limit = intact.Min(face => distances[face]) + radius;
        int[] near = Array.FindAll(intact, face => distances[face] <= limit);
        float[] texels = Array.ConvertAll(near, TexelOn), areas = Array.ConvertAll(near, face => mesh[face].Area);
        Array.Sort(texels, areas);
        float left = areas.Sum() / 2;
        Texel = texels[Math.Max(0, Array.FindIndex(areas, each => (left -= each) <= 0))];

        // A texture repeats over UVs that reach far past the tile; no more is unfolded than the tile could hold.
        Texel = MathF.Max(Texel, radius / finest.Length());
        Reach = Math.Clamp(radius / Texel, LeastReach, MostReach);
        return this;
    }

    /// <summary>About how far each face lies from the damage, which is stood for by points some way apart.</summary>
    private float[] Distances(float apart, Workers workers)
    {
        Vector3[] points = [.. damaged.Select(face => mesh[face])
            .SelectMany(face => (Vector3[])[face.A, face.B, face.C, face.Centre])
            .DistinctBy(point => Vector3.Round(point / apart))];
        var index = new PointIndex(points, workers.Progress);
        Vector3 low = points.Aggregate(Vector3.Min), high = points.Aggregate(Vector3.Max), middle = (low + high) / 2;
        var found = new float[roles.Length];
        workers.ForEach(found.Length, face =>
        {
            // From afar the damage is as good as its box, and the index is at its slowest.
            Triangle triangle = mesh[face];
            bool isFar = Vector3.Distance(triangle.Centre, middle) > Vector3.Distance(low, high);
            Vector3 point = isFar ? Vector3.Clamp(triangle.Centre, low, high) : points[index.Nearest(triangle.Centre)];
            float distance = Vector3.Distance(point, triangle.At(triangle.Nearest(point)));
            found[face] = roles[face] == FaceRole.Damaged ? 0 : MathF.Max(0, distance - apart);
        });
        return found;
    }

    private float TexelOn(int face)
    {
        Triangle triangle = mesh[face];
        FlatTriangle texels = mesh.UvsOf(face).Transformed(Matrix3x2.CreateScale(finest));
        Vector3 first = triangle.B - triangle.A, second = triangle.C - triangle.A;
        Matrix3x2 toWeights = texels.MapTo(FlatTriangle.Unit);
        float across = (first * toWeights.M11 + second * toWeights.M12).Length();
        float down = (first * toWeights.M21 + second * toWeights.M22).Length();
        return MathF.Max(MathF.Min(across, down), MostSqueeze * MathF.Sqrt(triangle.Area / MathF.Abs(texels.Area)));
    }
}

internal static class FaceRoleExtensions
{
    public static bool IsIntact(this FaceRole role) => role is FaceRole.Kept or FaceRole.Donor;
}
