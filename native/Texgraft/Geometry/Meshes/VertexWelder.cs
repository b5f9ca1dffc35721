using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// Makes an oriented manifold of any triangles. Vertices at one place are joined, whatever split them. Where more than
/// two faces share an edge, those that continue each other best are paired, and the rest are left with a border.
/// </summary>
internal static class VertexWelder
{
    /// <summary>Pairing is quadratic, so an edge with more faces than this pairs only the first of them.</summary>
    private const int MostFacesOnEdge = 16;

    /// <returns>
    /// The mesh, the given corner that each of its corners is, how many edges were cut, and how many of those left a
    /// face with no neighbour. Solids that share an edge leave none.
    /// </returns>
    public static (Mesh Mesh, int[] GivenCorners, int CutEdges, int OpenEdges) Stitch(
        Vector3[] points, int[] vertices, Progress progress)
    {
        int[] welded = Weld(points, progress);
        List<int> kept = new(vertices.Length);
        for (int corner = 0; corner < vertices.Length; corner += 3)
        {
            int a = welded[vertices[corner]], b = welded[vertices[corner + 1]], c = welded[vertices[corner + 2]];
            if (a != b && b != c && c != a)
            {
                kept.AddRange([corner, corner + 1, corner + 2]);
            }
        }

        progress.Advance(0.3f);
        int[] given = [.. kept];
        var soup = new Mesh(points, Array.ConvertAll(given, corner => welded[vertices[corner]]), new int[given.Length]);
        var (cut, open) = Pair(soup, progress);
        progress.Advance(0.6f);
        int twisted = Orient(soup, given);
        progress.Advance(0.8f);
        return (SplitFans(soup), given, cut + twisted, open + twisted);
    }

    /// <summary>The same faces, cut apart along the inner edges for which a test fails from either side.</summary>
    public static Mesh Cut(Mesh mesh, Predicate<int> holds) => SplitFans(new Mesh(
        mesh.Positions, mesh.Corners,
        [.. mesh.Twins.Select((twin, side) => twin != None && holds(side) && holds(twin) ? twin : None)]));

    /// <summary>For each point, the first one at the same place.</summary>
    private static int[] Weld(Vector3[] points, Progress progress)
    {
        var first = new Dictionary<(float, float, float), int>(points.Length);
        var welded = new int[points.Length];
        for (int vertex = 0; vertex < points.Length; vertex++)
        {
            progress.ThrowIfCancelled();
            Vector3 point = points[vertex];
            welded[vertex] = first.TryAdd((point.X, point.Y, point.Z), vertex)
                ? vertex
                : first[(point.X, point.Y, point.Z)];
        }

        return welded;
    }

    /// <summary>Fills in the twins, whichever way their faces wind.</summary>
    private static (int Cut, int Open) Pair(Mesh soup, Progress progress)
    {
        int[] corners = soup.Corners, lows = new int[corners.Length], highs = new int[corners.Length];
        for (int edge = 0; edge < corners.Length; edge++)
        {
            (lows[edge], highs[edge]) =
                (Math.Min(corners[edge], corners[Next(edge)]), Math.Max(corners[edge], corners[Next(edge)]));
        }

        Array.Fill(soup.Twins, None);
        progress.ThrowIfCancelled();
        var byLowEnd = new Groups(soup.Positions.Length, lows);
        Comparison<int> byHighEnd = (a, b) => highs[a] != highs[b] ? highs[a] - highs[b] : a - b;
        int cut = 0, open = 0;
        for (int vertex = 0; vertex < soup.Positions.Length; vertex++)
        {
            progress.ThrowIfCancelled();
            Span<int> edges = byLowEnd[vertex];
            edges.Sort(byHighEnd);
            for (int start = 0, end = 1; end <= edges.Length; end++)
            {
                if (end == edges.Length || highs[edges[end]] != highs[edges[start]])
                {
                    PairBest(soup, edges[start..Math.Min(end, start + MostFacesOnEdge)]);
                    cut += end - start > 2 ? 1 : 0;
                    open += end - start > 2 && ((end - start) % 2 == 1 || end - start > MostFacesOnEdge) ? 1 : 0;
                    start = end;
                }
            }
        }

        return (cut, open);
    }

    private static void PairBest(Mesh soup, Span<int> edges)
    {
        for (int pairs = edges.Length / 2; pairs > 0; pairs--)
        {
            var best = (Fit: float.MinValue, A: None, B: None);
            for (int i = 0; i < edges.Length; i++)
            {
                foreach (int other in edges[(i + 1)..])
                {
                    float fit = edges.Length == 2 ? 0 : Continuation(soup, edges[i], other);
                    if (soup.Twins[edges[i]] == None && soup.Twins[other] == None && fit > best.Fit)
                    {
                        best = (fit, edges[i], other);
                    }
                }
            }

            (soup.Twins[best.A], soup.Twins[best.B]) = (best.B, best.A);
        }
    }

    /// <summary>Higher where two faces lie flatter across their edge, and a little higher if they wind alike.</summary>
    private static float Continuation(Mesh soup, int a, int b)
    {
        Vector3 first = soup[Face(a)].AreaVector, second = soup[Face(b)].AreaVector;
        float cosine = Vector3.Dot(first, second) / (first.Length() * second.Length() + 1e-36f);
        return soup.Corners[a] != soup.Corners[b] ? cosine + 0.25f : -cosine;
    }

    /// <summary>Winds each part the way that most of its area was wound, and cuts where no winding agrees.</summary>
    private static int Orient(Mesh soup, int[] given)
    {
        var (order, reachedBy) = soup.BreadthFirst([]);
        var flipped = new bool[soup.FaceCount];
        bool Clashes(int edge) => soup.Corners[edge] == soup.Corners[soup.Twins[edge]];
        foreach (int face in order)
        {
            int edge = reachedBy[face];
            flipped[face] = edge != None && flipped[soup.Neighbour(edge)] != Clashes(edge);
        }

        foreach (ArraySegment<int> part in flipped.Contains(true) ? soup.Parts() : [])
        {
            bool mostlyFlipped = part.Sum(face => flipped[face] ? soup[face].Area : -soup[face].Area) > 0;
            foreach (int face in part.Where(face => flipped[face] != mostlyFlipped))
            {
                Flip(soup, given, 3 * face);
            }
        }

        int cut = 0;
        for (int edge = 0; edge < soup.Twins.Length; edge++)
        {
            if (soup.Twins[edge] is not None and var twin && Clashes(edge))
            {
                (soup.Twins[edge], soup.Twins[twin]) = (None, None);
                cut++;
            }
        }

        return cut;
    }

    /// <summary>Swapping a face's last two corners swaps its first and last half-edges.</summary>
    private static void Flip(Mesh soup, int[] given, int first)
    {
        soup.Corners.AsSpan(first + 1, 2).Reverse();
        given.AsSpan(first + 1, 2).Reverse();
        soup.Twins.AsSpan(first, 3).Reverse();
        for (int edge = first; edge < first + 3; edge++)
        {
            if (soup.Twins[edge] != None)
            {
                soup.Twins[soup.Twins[edge]] = edge;
            }
        }
    }

    /// <summary>Gives each fan of faces round a vertex a vertex of its own.</summary>
    private static Mesh SplitFans(Mesh soup)
    {
        var corners = new int[soup.Corners.Length];
        Array.Fill(corners, None);
        List<Vector3> positions = [];
        for (int start = 0; start < corners.Length; start++)
        {
            if (corners[start] != None)
            {
                continue;
            }

            for (int edge = start; edge != None && corners[edge] == None; edge = soup.Twins[Previous(edge)])
            {
                corners[edge] = positions.Count;
            }

            // An open fan also goes on the other way round.
            int twin = soup.Twins[start];
            for (; twin != None && corners[Next(twin)] == None; twin = soup.Twins[Next(twin)])
            {
                corners[Next(twin)] = positions.Count;
            }

            positions.Add(soup.Positions[soup.Corners[start]]);
        }

        return new Mesh([.. positions], corners, soup.Twins);
    }
}
