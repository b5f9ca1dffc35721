using System.Runtime.CompilerServices;
using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Evens out a mesh that has no long edges left, after Botsch and Kobbelt, "A Remeshing Approach to Multiresolution
/// Modeling": short edges collapse, edges flip until they are Delaunay, and vertices slide to the middle of their
/// neighbours. No step may leave the surface by more than a tolerance, so creases, borders and thin limbs stay.
/// </summary>
[SkipLocalsInit]
internal sealed class Remesher
{
    /// <summary>The bounds on an edge's length and the tolerance, as shares of the wanted length.</summary>
    public const float Longest = 1.4f;
    private const float Shortest = 0.75f, Tolerance = 0.05f;

    /// <summary>
    /// A round about halves the faces, so the next takes edges longer by nearly the root of two. Rounds end once one
    /// leaves this share of them.
    /// </summary>
    private const float Widening = 1.35f, Settled = 0.97f;

    /// <summary>Flips in space can go in circles, so one edge may set off only so many.</summary>
    private const int MostFlips = 32;

    private readonly EditableMesh mesh;
    private readonly float[] sizes;
    private readonly Quadric[] quadrics;
    private readonly Progress progress;
    private readonly List<int> faces;

    private Remesher(Mesh fine, float[] sizes, Progress progress)
    {
        (mesh, this.sizes, this.progress) = (new EditableMesh(fine), sizes, progress);
        faces = [.. Enumerable.Range(0, fine.FaceCount)];
        quadrics = new Quadric[fine.Positions.Length];
        faces.ForEach(AddPlanes);
    }

    /// <param name="sizes">The edge length wanted at each vertex.</param>
    public static EditableMesh Even(Mesh fine, float[] sizes, Progress progress)
    {
        progress.ThrowIfCancelled();
        var remesher = new Remesher(fine, sizes, progress);

        // Short edges go first, and each vertex merges once a round, so that the mesh thins out evenly.
        for (float share = remesher.TypicalShare(); share < Shortest; share *= Widening)
        {
            remesher.CollapseShorterThan(share);
            remesher.FlipToDelaunay();
        }

        for (int before = int.MaxValue; remesher.faces.Count < Settled * before;)
        {
            before = remesher.faces.Count;
            remesher.CollapseShorterThan(Shortest);
            remesher.FlipToDelaunay();
            remesher.Relax();
        }

        remesher.FlipToDelaunay();
        return remesher.mesh;
    }

    private float Size(int edge) => MathF.Min(sizes[mesh.Corners[edge]], sizes[mesh.Corners[Next(edge)]]);

    /// <summary>The length that a tenth of the edges fall short of, as a share of the wanted length.</summary>
    private float TypicalShare()
    {
        int step = mesh.Corners.Length / 1000 + 1;
        float[] shares = [.. Enumerable.Range(0, mesh.Corners.Length / step)
            .Select(i => mesh.Along(i * step).Length() / Size(i * step)).Order()];
        return Math.Clamp(1.5f * shares[shares.Length / 10], 0.004f, Shortest / 1.3f);
    }

    private void AddPlanes(int face)
    {
        progress.ThrowIfCancelled();
        Vector3 normal = mesh[face].AreaVector;
        float area = normal.Length();
        for (int edge = 3 * face; edge < 3 * face + 3 && area > 1e-18f; edge++)
        {
            quadrics[mesh.Corners[edge]].Add(normal / area, area);
            if (mesh.Twins[edge] == None)
            {
                // A wall along an open border holds the border in place.
                Vector3 wall = Vector3.Normalize(Vector3.Cross(mesh.Along(edge), normal / area));
                quadrics[mesh.Corners[edge]].Add(wall, 3 * area);
                quadrics[mesh.Corners[Next(edge)]].Add(wall, 3 * area);
            }
        }
    }

    private void CollapseShorterThan(float share)
    {
        var merged = new bool[mesh.Positions.Length];
        foreach (int face in faces)
        {
            progress.ThrowIfCancelled();
            for (int edge = 3 * face; edge < 3 * face + 3 && !mesh.IsRemoved(edge); edge++)
            {
                int end = mesh.Corners[Next(edge)];
                if (mesh.Twins[edge] < edge && !merged[end] && !merged[mesh.Corners[edge]])
                {
                    float limit = share * Size(edge);
                    merged[end] = mesh.Along(edge).LengthSquared() < limit * limit && TryCollapse(edge);
                }
            }
        }

        faces.RemoveAll(face => mesh.IsRemoved(3 * face));
    }

    private bool TryCollapse(int edge)
    {
        int start = mesh.Corners[edge], end = mesh.Corners[Next(edge)];
        Vector3 back = -mesh.Along(edge);
        Quadric both = quadrics[start].Moved(-back);
        both.Add(quadrics[end]);
        float size = Size(edge), allowed = Tolerance * Tolerance * size * size;
        float atStart = both.Error(back), atEnd = both.Error(default), atMiddle = both.Error(back / 2);
        var (offset, error) = atMiddle <= 2 * MathF.Min(atStart, atEnd) + allowed / 100 ? (back / 2, atMiddle)
            : atStart < atEnd ? (back, atStart) : (default, atEnd);
        if (error > allowed)
        {
            return false;
        }

        Span<int> startFan = mesh.Fan(start, stackalloc int[EditableMesh.MostInFan], out bool startOpen);
        Span<int> endFan = mesh.Fan(end, stackalloc int[EditableMesh.MostInFan], out bool endOpen);
        Vector3 place = mesh.Positions[end] + offset;

        // A needle is worse than an edge a little too long, so the shorter the edge, the more is allowed.
        float lenient = size * MathF.Max(1, 1.3f - 0.4f * back.Length() / size);
        if (!CanMove(startFan, place, end, lenient) || !CanMove(endFan, place, start, lenient)
            || !mesh.CanCollapse(edge, startFan, endFan, startOpen && endOpen))
        {
            return false;
        }

        mesh.Collapse(edge, startFan);
        (mesh.Positions[end], quadrics[end]) = (place, both.Moved(offset));
        return true;
    }

    /// <summary>Whether moving a fan's vertex folds no face over and makes no edge too long.</summary>
    private bool CanMove(ReadOnlySpan<int> fan, Vector3 place, int mergingWith, float size)
    {
        foreach (int spoke in fan)
        {
            int second = mesh.Corners[Next(spoke)], third = mesh.Corners[Previous(spoke)];
            if (second == mergingWith || third == mergingWith)
            {
                continue;
            }

            Vector3 b = mesh.Positions[second], c = mesh.Positions[third];
            Vector3 before = new Triangle(mesh.Positions[mesh.Corners[spoke]], b, c).AreaVector / (size * size);
            Vector3 after = new Triangle(place, b, c).AreaVector / (size * size);
            float agreement = Vector3.Dot(before, after), product = before.LengthSquared() * after.LengthSquared();
            bool folds = before.LengthSquared() > 1e-12f && agreement * MathF.Abs(agreement) <= 0.1f * product;
            if (folds || Vector3.DistanceSquared(place, b) > Longest * Longest * size * size)
            {
                return false;
            }
        }

        return true;
    }

    private void FlipToDelaunay()
    {
        var waiting = new Stack<int>();
        foreach (int face in faces)
        {
            progress.ThrowIfCancelled();
            for (int edge = 3 * face; edge < 3 * face + 3; edge++)
            {
                if (mesh.Twins[edge] > edge && ShouldFlip(edge))
                {
                    FlipOnwards(edge, waiting);
                }
            }
        }
    }

    /// <summary>Flips an edge and those that this upsets.</summary>
    private void FlipOnwards(int first, Stack<int> waiting)
    {
        waiting.Clear();
        waiting.Push(first);
        for (int allowance = MostFlips; allowance > 0 && waiting.TryPop(out int edge);)
        {
            if (ShouldFlip(edge))
            {
                int twin = mesh.Twins[edge];
                mesh.Flip(edge);
                allowance--;
                foreach (int side in (ReadOnlySpan<int>)[edge, twin, Previous(edge), Previous(twin)])
                {
                    waiting.Push(side);
                }
            }
        }
    }

    private bool ShouldFlip(int edge)
    {
        int twin = mesh.Twins[edge];
        if (twin == None)
        {
            return false;
        }

        int tip = mesh.Corners[Previous(edge)], otherTip = mesh.Corners[Previous(twin)];
        Vector3 a = mesh.Positions[mesh.Corners[edge]], b = mesh.Positions[mesh.Corners[twin]];
        Vector3 c = mesh.Positions[tip], d = mesh.Positions[otherTip];
        float cosine = Vector3.Dot(a - c, b - c), otherCosine = Vector3.Dot(a - d, b - d);
        if (cosine >= 0 && otherCosine >= 0)
        {
            return false;
        }

        // The sine of the sum of the two opposite angles is negative once that sum passes a half turn.
        Vector3 first = new Triangle(a, b, c).AreaVector, second = new Triangle(b, a, d).AreaVector;
        float sine = first.Length() * otherCosine + second.Length() * cosine;
        if (sine > -1e-3f * MathF.Abs(cosine * otherCosine) || tip == otherTip)
        {
            return false;
        }

        Vector3 across = Vector3.Cross(b - a, d - c);
        bool staysOnSurface = MathF.Abs(Vector3.Dot(c - a, across)) <= Tolerance * Size(edge) * across.Length();
        bool staysUnfolded = Vector3.Dot(new Triangle(a, d, c).AreaVector, new Triangle(b, c, d).AreaVector) > 0;
        return staysOnSurface && staysUnfolded
            && mesh.Fan(tip, stackalloc int[EditableMesh.MostInFan], out _) is { IsEmpty: false } fan
            && !mesh.Touches(fan, otherTip);
    }

    private void Relax()
    {
        Span<int> room = stackalloc int[EditableMesh.MostInFan];
        for (int vertex = 0; vertex < mesh.Positions.Length; vertex++)
        {
            progress.ThrowIfCancelled();
            if (mesh.Survivor(vertex) != vertex || mesh.Fan(vertex, room, out bool open) is not { IsEmpty: false } fan
                || open)
            {
                continue;
            }

            Vector3 pull = default, normal = default;
            foreach (int spoke in fan)
            {
                pull += mesh.Along(spoke) / fan.Length;
                normal += Vector3.Cross(mesh.Along(Previous(spoke)), mesh.Along(spoke));
            }

            pull -= normal * (Vector3.Dot(pull, normal) / (normal.LengthSquared() + 1e-36f));
            float size = sizes[vertex], slack = Tolerance * Tolerance * size * size / 10;
            if (quadrics[vertex].Error(pull) <= quadrics[vertex].Error(default) + slack
                && CanMove(fan, mesh.Positions[vertex] + pull, None, size))
            {
                mesh.Positions[vertex] += pull;
                quadrics[vertex] = quadrics[vertex].Moved(pull);
            }
        }
    }
}
