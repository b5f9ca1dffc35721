using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>
/// The damage and the surface round it, remeshed alone so that a small repair costs little on a large scan.
/// </summary>
internal sealed class Vicinity
{
    /// <summary>
    /// The working mesh's edge, as a share of the root of its area. It is shortened to some texels, so that it bends
    /// with each of many small spots, but only down to another share, which bounds the time.
    /// </summary>
    private const float EdgeShare = 1f / 24, EdgeTexels = 48, LeastEdgeShare = 1f / 300;

    /// <summary>Null if no chosen face has texels in the tile.</summary>
    public static readonly Stage<Vicinity?> Given = new(static run =>
        FaceRoles.Read(run) is { } roles ? new Vicinity(run, roles) : null);

    private readonly FaceRoles roles;
    private readonly Groups fineFaces;

    private Vicinity(Run run, FaceRoles roles)
    {
        (this.roles, Uvs, Tile) = (roles, run.Get(UvMap.Given), run.Get(BakeOptions.Udim));
        InputMesh whole = run.Get(InputMesh.Given);
        run.Workers.Progress.Begin("Preparing the mesh", 0.05f, 0.2f);
        int[] faces = roles.NearDamage(run.Get(BakeOptions.Margin), run.Workers);
        InputMesh part = Part(whole.Mesh, faces, run.Workers);
        (Pixel, Reach) = ((float)(roles.Texel / part.Unit), roles.Reach);
        float side = MathF.Sqrt(part.Area);
        Edge = Math.Clamp(EdgeTexels * Pixel, LeastEdgeShare * side, EdgeShare * side);
        Working = WorkingMesh.Remesh(
            part, part.Mesh, [.. part.Mesh.Positions.Select(_ => Edge)], Remesher.Longest, run.Workers);
        Fine = OnWhole(Working, faces);
        var under = new int[Fine.Parents.Length];
        run.Workers.ForEach(under.Length, face => under[face] = Working.FaceUnder(face));
        fineFaces = new Groups(Mesh.FaceCount, under);
        run.Report.Set("working_faces", Mesh.FaceCount);
    }

    public WorkingMesh Working { get; }

    public FramedMesh Mesh => Working.Mesh;

    /// <summary>The length of its edges.</summary>
    public float Edge { get; }

    /// <summary>The working mesh's subdivision, with the faces of the whole input as its parents.</summary>
    public Subdivision Fine { get; }

    public UvMap Uvs { get; }

    public int Tile { get; }

    /// <summary>The length of a pixel of a canvas, which is about that of a texel of the finest map.</summary>
    public float Pixel { get; }

    /// <summary>How many pixels of surface round the damage are worth unfolding.</summary>
    public float Reach { get; }

    /// <summary>Whether the caller has marked where to take from.</summary>
    public bool HasSources => roles.HasSources;

    public FaceRole RoleOf(int fineFace) => roles[Fine.Parents[fineFace]];

    /// <summary>The faces of the subdivision whose centres lie on a face of the working mesh.</summary>
    public Span<int> FineFaces(int face) => fineFaces[face];

    /// <summary>For each face of the working mesh, whether a part of it has a role.</summary>
    public bool[] FacesWith(Predicate<FaceRole> isRole) =>
        [.. Enumerable.Range(0, Mesh.FaceCount).Select(face => fineFaces[face].ToArray().Any(f => isRole(RoleOf(f))))];

    /// <summary>A face of the subdivision in the texels of an image.</summary>
    public FlatTriangle InImage(int fineFace, Raster image) =>
        Uvs.OnFine(Fine, fineFace).Transformed(UvMap.ToPixels(Tile, image.Width, image.Height));

    /// <summary>Some faces as a mesh of their own, with only the vertices that they use.</summary>
    private static InputMesh Part(Mesh mesh, int[] faces, Workers workers)
    {
        int[] corners = [.. faces.SelectMany(face => mesh.Corners[(3 * face)..(3 * face + 3)])];
        int[] used = [.. corners.Distinct()], numbers = EditableMesh.Inverse(used, mesh.Positions.Length);
        return new InputMesh(
            Raster.From<Vector3>(
                Array.ConvertAll(used, vertex => mesh.Positions[vertex]), new(3, used.Length, 1, ElementType.Float32)),
            Raster.From<int>(
                Array.ConvertAll(corners, vertex => numbers[vertex]), new(3, faces.Length, 1, ElementType.Int32)),
            workers);
    }

    /// <summary>The welder may have turned a face of the part over, so its corners are looked up.</summary>
    private static Subdivision OnWhole(WorkingMesh working, int[] faces)
    {
        var (part, fine) = (working.Input, working.Fine);
        Vector2 Corner(int corner) => FlatTriangle.Unit[part.CallerCorner(corner) % 3];
        return fine with
        {
            Parents = Array.ConvertAll(fine.Parents, parent => faces[part.CallerTriangle(parent)]),
            Weights = [.. fine.Weights.Select((weights, corner) => 3 * fine.Parents[corner / 3] is var first
                ? new FlatTriangle(Corner(first), Corner(first + 1), Corner(first + 2)).At(weights)
                : default)],
        };
    }
}
