using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>An oriented manifold triangle mesh, which may have borders and many parts.</summary>
/// <param name="corners">The vertex that each half-edge starts from.</param>
/// <param name="twins">The opposite half-edge, or <see cref="None"/>.</param>
public class Mesh(Vector3[] positions, int[] corners, int[] twins)
{
    public Vector3[] Positions { get; } = positions;

    public int[] Corners { get; } = corners;

    public int[] Twins { get; } = twins;

    public int FaceCount => Corners.Length / 3;

    public Triangle this[int face] =>
        new(Positions[Corners[3 * face]], Positions[Corners[3 * face + 1]], Positions[Corners[3 * face + 2]]);

    public Vector3 Along(int edge) => Positions[Corners[Next(edge)]] - Positions[Corners[edge]];

    /// <summary>The face across a half-edge, or <see cref="None"/>.</summary>
    public int Neighbour(int edge) => Twins[edge] == None ? None : Face(Twins[edge]);

    /// <summary>The half-edges of a face that have a face across them.</summary>
    public IEnumerable<int> InnerSides(int face) => Enumerable.Range(3 * face, 3).Where(side => Twins[side] != None);

    /// <summary>
    /// Every face, part by part, each part breadth first from the earliest of <paramref name="starts"/> in it.
    /// </summary>
    /// <returns>
    /// The faces in that order, and for each face the half-edge of its own that it was reached across.
    /// </returns>
    public (int[] Order, int[] ReachedBy) BreadthFirst(IEnumerable<int> starts)
    {
        int[] order = new int[FaceCount], reachedBy = new int[FaceCount];
        var seen = new bool[FaceCount];
        int count = 0, done = 0;
        foreach (int start in starts.Concat(Enumerable.Range(0, FaceCount)).Where(face => !seen[face]))
        {
            (order[count++], reachedBy[start], seen[start]) = (start, None, true);
            for (; done < count; done++)
            {
                for (int edge = 3 * order[done]; edge < 3 * order[done] + 3; edge++)
                {
                    if (Neighbour(edge) is not None and var face && !seen[face])
                    {
                        (order[count++], reachedBy[face], seen[face]) = (face, Twins[edge], true);
                    }
                }
            }
        }

        return (order, reachedBy);
    }

    /// <summary>Numbers the regions that grow from some faces, and then from any that are left.</summary>
    /// <param name="crosses">Whether the region that started at a face goes on across an inner half-edge.</param>
    public (int[] Of, int Count) Regions(Func<int, int, bool> crosses, IEnumerable<int>? starts = null)
    {
        int[] regions = [.. Enumerable.Repeat(None, FaceCount)];
        var front = new Stack<int>();
        int count = 0;
        starts = (starts ?? []).Concat(Enumerable.Range(0, FaceCount));
        foreach (int start in starts.Where(face => regions[face] == None))
        {
            regions[start] = count++;
            for (int face = start; face != None; face = front.TryPop(out int next) ? next : None)
            {
                for (int edge = 3 * face; edge < 3 * face + 3; edge++)
                {
                    if (Neighbour(edge) is not None and var other && regions[other] == None && crosses(start, edge))
                    {
                        regions[other] = regions[start];
                        front.Push(other);
                    }
                }
            }
        }

        return (regions, count);
    }

    /// <summary>For each face, the place of its part in <see cref="Parts"/>.</summary>
    public int[] PartNumbers() => Regions(static (_, _) => true).Of;

    /// <summary>The faces of each connected part.</summary>
    public List<ArraySegment<int>> Parts()
    {
        var (order, reachedBy) = BreadthFirst([]);
        List<ArraySegment<int>> parts = [];
        for (int start = 0, end = 1; end <= order.Length; end++)
        {
            if (end == order.Length || reachedBy[order[end]] == None)
            {
                parts.Add(new ArraySegment<int>(order, start, end - start));
                start = end;
            }
        }

        return parts;
    }
}
