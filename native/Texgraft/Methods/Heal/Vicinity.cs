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
    {
        var soup = new TriangleSoup(run);
        return FaceRoles.Read(run, soup) is { } roles ? new Vicinity(run, soup, roles) : null;
    });

    private readonly Run own;
    private readonly FaceRole[] fineRoles;
    private readonly Groups fineFaces;

    private Vicinity(Run run, TriangleSoup soup, FaceRoles roles)
    {
        int[] faces = roles.NearDamage(run.Get(BakeOptions.Margin), run.Workers);
        (own, Tile, HasSources) = (soup.Part(run, faces), run.Get(BakeOptions.Udim), roles.HasSources);
        (InputMesh part, Uvs) = (own.Get(InputMesh.Given), own.Get(UvMap.Given));
        run.Workers.Progress.Begin("Preparing the mesh", 0.05f, 0.2f);
        (Pixel, Reach) = ((float)(roles.Texel / part.Unit), roles.Reach);
        float side = MathF.Sqrt(part.Area);
        Edge = Math.Clamp(EdgeTexels * Pixel, LeastEdgeShare * side, EdgeShare * side);
        Working = WorkingMesh.Remesh(
            part, part.Mesh, [.. part.Mesh.Positions.Select(_ => Edge)], Remesher.Longest, run.Workers);
        fineRoles = Array.ConvertAll(Fine.Parents, parent => roles[faces[part.CallerTriangle(parent)]]);
        var under = new int[Fine.Parents.Length];
        run.Workers.ForEach(under.Length, face => under[face] = Working.FaceUnder(face));
        fineFaces = new Groups(Mesh.FaceCount, under);
        Facets facets = own.Get(Facets.OfInput);
        Flat = [.. Enumerable.Range(0, Mesh.FaceCount)
            .Select(face => facets.Owners[facets.Of[Working.InputFaceNear(face)]] != HalfEdge.None)];
        run.Report.Set("working_faces", Mesh.FaceCount);
    }

    public WorkingMesh Working { get; }

    public FramedMesh Mesh => Working.Mesh;

    /// <summary>The length of its edges.</summary>
    public float Edge { get; }

    /// <summary>Whether each of its faces lies in a flat face of the input, where charts stay rigid.</summary>
    public bool[] Flat { get; }

    public Subdivision Fine => Working.Fine;

    /// <summary>Only the thread that runs the method may ask for them.</summary>
    public TangentFrames Frames => own.Get(TangentFrames.Given);

    public UvMap Uvs { get; }

    public int Tile { get; }

    /// <summary>The length of a pixel of a canvas, which is about that of a texel of the finest map.</summary>
    public float Pixel { get; }

    /// <summary>How many pixels of surface round the damage are worth unfolding.</summary>
    public float Reach { get; }

    /// <summary>Whether the caller has marked where to take from.</summary>
    public bool HasSources { get; }

    public FaceRole RoleOf(int fineFace) => fineRoles[fineFace];

    /// <summary>The faces of the subdivision whose centres lie on a face of the working mesh.</summary>
    public Span<int> FineFaces(int face) => fineFaces[face];

    /// <summary>For each face of the working mesh, whether a part of it has a role.</summary>
    public bool[] FacesWith(Predicate<FaceRole> isRole) =>
        [.. Enumerable.Range(0, Mesh.FaceCount).Select(face => fineFaces[face].ToArray().Any(f => isRole(RoleOf(f))))];

    /// <summary>A face of the subdivision in the texels of an image.</summary>
    public FlatTriangle InImage(int fineFace, Raster image) =>
        Uvs.OnFine(Fine, fineFace).Transformed(UvMap.ToPixels(Tile, image.Width, image.Height));
}
