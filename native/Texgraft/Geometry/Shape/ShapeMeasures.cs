using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// What a surface is like round each vertex of a subdivision of it: how level, how hollow and how sharp. The
/// subdivision gives a wall of four vertices as many places to measure as a scan.
/// </summary>
internal sealed class ShapeMeasures
{
    /// <summary>How far each measure looks, as a share of the length.</summary>
    private const float LevelReach = 0.35f, HollowReach = 0.45f, EdgeReach = 0.2f;

    /// <summary>The surfels across a reach. A measure that peaks in a crease needs more than a blur does.</summary>
    private const float SurfelsInBlur = 2, SurfelsInPeak = 3.5f;

    /// <summary>How many times further a second look goes, and what it counts beside the first.</summary>
    private const float Further = 3, FarShare = 0.6f;

    private readonly Workers workers;
    private readonly Vector3[] normals;

    /// <param name="length">The size of the forms that count, in the mesh's units.</param>
    /// <param name="edge">The subdivision's longest edge.</param>
    public ShapeMeasures(InputMesh input, float length, float edge, Workers workers)
    {
        (Length, Edge, this.workers) = (length, edge, workers);
        Faces = Subdivision.Of(input.Mesh, [.. input.Mesh.Positions.Select(_ => Edge)], 1, workers.Progress);
        normals = new Vector3[Mesh.Positions.Length];
        for (int corner = 0; corner < Mesh.Corners.Length; corner++)
        {
            // Weighted by the sine of the corner's angle, so that small faces count as much as large ones.
            Vector3 arriving = Unit(Mesh.Along(Previous(corner))), leaving = Unit(Mesh.Along(corner));
            normals[Mesh.Corners[corner]] += Vector3.Cross(arriving, leaving);
        }

        normals = Array.ConvertAll(normals, Unit);
    }

    public Subdivision Faces { get; }

    public float Length { get; }

    public float Edge { get; }

    public Mesh Mesh => Faces.Mesh;

    /// <summary>From 1 where the surface round about faces up to -1 where it faces down.</summary>
    public float[] Levelness(Vector3 up)
    {
        Vector2 Term(int vertex, in Surfel surfel, float nearness)
        {
            // The back of a board has no say in what its front is like.
            float facing = Math.Clamp(1 + 2 * Vector3.Dot(normals[vertex], surfel.Normal), 0, 1);
            return new Vector2(Vector3.Dot(surfel.Normal, up), 1) * (surfel.Amount * nearness * nearness * facing);
        }

        float reach = LevelReach * Length;
        Vector2[] sums = new Surfels(Areas(), reach / SurfelsInBlur, workers.Progress)
            .Gather(Mesh.Positions, reach, Term, workers);
        return Array.ConvertAll(sums, sum => sum.Y > 0 ? sum.X / sum.Y : 1);
    }

    /// <summary>
    /// How much of the surface nearby rises above each vertex, of its own part or another. It peaks in a corner, and
    /// falls evenly with the distance from there.
    /// </summary>
    public float[] Hollowness() => NearAndFar(Areas(), HollowReach * Length, reach => (vertex, in surfel, nearness) =>
    {
        // The sum in a square corner, in squared reaches.
        const float InCorner = 0.15f;
        float rise = Vector3.Dot(normals[vertex], surfel.Position - Mesh.Positions[vertex]);
        float sine = MathF.Max(0, rise) / ((1 - nearness + 0.5f / SurfelsInPeak) * reach);
        return new Vector2(surfel.Amount * sine * nearness * nearness * nearness / (InCorner * reach * reach), 0);
    });

    /// <summary>
    /// How much the surface bends outwards near each vertex: its mean curvature, which on a mesh lies in the edges.
    /// It peaks on an edge or a border, and falls evenly with the distance from there.
    /// </summary>
    public float[] Sharpness()
    {
        int[] parts = new int[Mesh.Positions.Length], ofFaces = Mesh.PartNumbers();
        for (int corner = 0; corner < Mesh.Corners.Length; corner++)
        {
            parts[Mesh.Corners[corner]] = ofFaces[Face(corner)];
        }

        return NearAndFar(Bends(parts), EdgeReach * Length, reach => (vertex, in surfel, nearness) =>
        {
            // The sum on a square edge, in reaches: a quarter turn times the falloff's integral.
            const float OnEdge = MathF.PI / 4;

            // An edge wears neither the wall that its beam leans on nor the back of its own board.
            float facing = surfel.Part == parts[vertex] ? 3 * Vector3.Dot(normals[vertex], surfel.Normal) : 0;
            float bend = surfel.Amount * Math.Clamp(facing, 0, 1);
            return new Vector2(bend * nearness * nearness * nearness / (OnEdge * reach), 0);
        });
    }

    private static Vector3 Unit(Vector3 vector) =>
        vector.LengthSquared() > 1e-36f ? Vector3.Normalize(vector) : Vector3.Zero;

    /// <summary>
    /// Over a crease, a cubic falloff sums to about the fourth power of the nearness, which a fourth root undoes. A
    /// floor keeps that root from raising rounding errors into hills.
    /// </summary>
    private static float Evened(float sum)
    {
        const float Floor = 0.2f;
        return (MathF.Sqrt(MathF.Sqrt(MathF.Max(0, sum) + Floor * Floor * Floor * Floor)) - Floor) / (1 - Floor);
    }

    /// <summary>A measure within a reach, with a skirt that lets a large share widen its bands.</summary>
    /// <param name="termFor">What a surfel adds, for a reach.</param>
    private float[] NearAndFar(IEnumerable<Surfel> pieces, float reach, Func<float, Surfels.Term> termFor)
    {
        var fine = new Surfels(pieces, reach / SurfelsInPeak, workers.Progress);
        var coarse = new Surfels(fine.Merged, Further * reach / SurfelsInBlur, workers.Progress);
        return [.. fine.Gather(Mesh.Positions, reach, termFor(reach), workers).Zip(
            coarse.Gather(Mesh.Positions, Further * reach, termFor(Further * reach), workers),
            (near, far) => Evened(near.X) + FarShare * Evened(far.X))];
    }

    private IEnumerable<Surfel> Areas() => Enumerable.Range(0, Mesh.FaceCount).Select(face => Mesh[face])
        .Select(triangle => new Surfel(triangle.Centre, Unit(triangle.AreaVector), triangle.Area));

    /// <summary>Each edge of the input with its length times its angle, which is negative in a valley.</summary>
    private IEnumerable<Surfel> Bends(int[] parts)
    {
        for (int edge = 0; edge < Mesh.Corners.Length; edge++)
        {
            int twin = Mesh.Twins[edge], start = Mesh.Corners[edge];
            if (twin == None || (edge < twin && Faces.Parents[Face(edge)] != Faces.Parents[Face(twin)]))
            {
                Vector3 along = Mesh.Along(edge), own = Unit(Mesh[Face(edge)].AreaVector);
                Vector3 other = twin == None ? Vector3.Cross(Unit(along), own) : Unit(Mesh[Face(twin)].AreaVector);
                float angle = MathF.Atan2(Vector3.Dot(Vector3.Cross(own, other), Unit(along)), Vector3.Dot(own, other));
                yield return new Surfel(
                    Mesh.Positions[start] + along / 2, Unit(own + other), angle * along.Length(), parts[start]);
            }
        }
    }
}
