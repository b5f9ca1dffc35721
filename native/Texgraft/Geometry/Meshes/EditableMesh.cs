using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>A copy of a mesh whose edges can be flipped and collapsed. It knows topology only.</summary>
internal sealed class EditableMesh : Mesh
{
    /// <summary>A vertex with more faces than this is left alone until its neighbours have merged.</summary>
    public const int MostInFan = 40;

    private readonly int[] outgoing, mergedInto;

    public EditableMesh(Mesh mesh)
        : base([.. mesh.Positions], [.. mesh.Corners], [.. mesh.Twins])
    {
        outgoing = new int[Positions.Length];
        mergedInto = [.. Enumerable.Range(0, Positions.Length)];
        for (int edge = 0; edge < Corners.Length; edge++)
        {
            outgoing[Corners[edge]] = edge;
        }
    }

    public bool IsRemoved(int edge) => Corners[edge] == None;

    /// <summary>The vertex that stands for one that may have been collapsed away.</summary>
    public int Survivor(int vertex)
    {
        while (mergedInto[vertex] != vertex)
        {
            vertex = mergedInto[vertex] = mergedInto[mergedInto[vertex]];
        }

        return vertex;
    }

    /// <summary>The half-edges that leave a vertex; none if they do not fit in <paramref name="room"/>.</summary>
    public Span<int> Fan(int vertex, Span<int> room, out bool open)
    {
        int start = outgoing[vertex], count = 0, edge = start;
        do
        {
            room[count++] = edge;
            edge = Twins[Previous(edge)];
        }
        while (edge != None && edge != start && count < room.Length);

        open = edge == None;
        for (int twin = Twins[start]; open && twin != None && count < room.Length; twin = Twins[Next(twin)])
        {
            room[count++] = Next(twin);
        }

        return count < room.Length ? room[..count] : [];
    }

    public bool Touches(ReadOnlySpan<int> fan, int vertex)
    {
        foreach (int edge in fan)
        {
            if (Corners[Next(edge)] == vertex || Corners[Previous(edge)] == vertex)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The link condition: an edge's ends may share no neighbour but the tips of its own faces.</summary>
    public bool CanCollapse(int edge, ReadOnlySpan<int> startFan, ReadOnlySpan<int> endFan, bool bothOpen)
    {
        int twin = Twins[edge], end = Corners[Next(edge)];
        int tip = Corners[Previous(edge)], otherTip = twin == None ? tip : Corners[Previous(twin)];
        int smallest = twin == None ? 2 : 6;
        if (startFan.IsEmpty || endFan.IsEmpty || startFan.Length + endFan.Length <= smallest
            || (twin != None && (bothOpen || tip == otherTip)))
        {
            return false;
        }

        foreach (int spoke in startFan)
        {
            // Faces laid back to back can join the same two vertices by a second edge.
            bool isDoubled = (Corners[Next(spoke)] == end && spoke != edge)
                || (Corners[Previous(spoke)] == end && Previous(spoke) != twin);
            if (isDoubled || IsShared(Corners[Next(spoke)], endFan)
                || (Twins[Previous(spoke)] == None && IsShared(Corners[Previous(spoke)], endFan)))
            {
                return false;
            }
        }

        return true;

        bool IsShared(int vertex, ReadOnlySpan<int> fan) =>
            vertex != end && vertex != tip && vertex != otherTip && Touches(fan, vertex);
    }

    /// <summary>Merges an edge's start into its end, and removes the edge's faces.</summary>
    public void Collapse(int edge, ReadOnlySpan<int> startFan)
    {
        int twin = Twins[edge], end = mergedInto[Corners[edge]] = Corners[Next(edge)];
        foreach (int spoke in startFan)
        {
            Corners[spoke] = end;
        }

        CloseFace(edge);
        if (twin != None)
        {
            CloseFace(twin);
        }
    }

    /// <summary>Replaces an inner edge by the other diagonal of its two faces.</summary>
    public void Flip(int edge)
    {
        int twin = Twins[edge], next = Next(edge), twinNext = Next(twin);
        int outer = Twins[next], twinOuter = Twins[twinNext];
        (Corners[next], Corners[twinNext]) = (Corners[Previous(twin)], Corners[Previous(edge)]);
        Link(Twins, edge, twinOuter);
        Link(Twins, twin, outer);
        Link(Twins, next, twinNext);
        (outgoing[Corners[edge]], outgoing[Corners[twin]]) = (edge, twin);
    }

    /// <summary>The mesh without what was removed, and for each of its vertices the number that it had here.</summary>
    public (Mesh Mesh, int[] Vertices) Compact()
    {
        int[] vertices = [.. Enumerable.Range(0, Positions.Length).Where(vertex => mergedInto[vertex] == vertex)];
        int[] edges = [.. Enumerable.Range(0, Corners.Length).Where(edge => !IsRemoved(edge))];
        int[] newVertex = Inverse(vertices, Positions.Length), newEdge = Inverse(edges, Corners.Length);
        var mesh = new Mesh(
            Array.ConvertAll(vertices, vertex => Positions[vertex]),
            Array.ConvertAll(edges, edge => newVertex[Corners[edge]]),
            Array.ConvertAll(edges, edge => Twins[edge] == None ? None : newEdge[Twins[edge]]));
        return (mesh, vertices);
    }

    public static int[] Inverse(int[] numbers, int count)
    {
        var inverse = new int[count];
        for (int index = 0; index < numbers.Length; index++)
        {
            inverse[numbers[index]] = index;
        }

        return inverse;
    }

    /// <summary>Removes a face whose half-edge has no length left, and joins its other two sides.</summary>
    private void CloseFace(int edge)
    {
        int fromTip = Twins[Next(edge)], toTip = Twins[Previous(edge)];
        Corners.AsSpan(3 * Face(edge), 3).Fill(None);
        foreach (int side in (ReadOnlySpan<int>)[fromTip, toTip])
        {
            if (side != None)
            {
                Twins[side] = side == fromTip ? toTip : fromTip;
                (outgoing[Corners[side]], outgoing[Corners[Next(side)]]) = (side, Next(side));
            }
        }
    }
}
