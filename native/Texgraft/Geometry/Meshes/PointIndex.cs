namespace Texgraft.Geometry;

/// <summary>Finds the nearest of many points: a balanced k-d tree held as one sorted array.</summary>
public sealed class PointIndex
{
    private const int Leaf = 8;

    private readonly Vector3[] points;
    private readonly int[] order;
    private readonly byte[] axes;

    public PointIndex(Vector3[] points, Progress progress)
    {
        (this.points, order, axes) = (points, [.. Enumerable.Range(0, points.Length)], new byte[points.Length]);
        Build(0, points.Length, new float[points.Length], progress);
    }

    /// <summary>The nearest point that <paramref name="accepts"/> lets through, or -1. It should pass many.</summary>
    public int Nearest(Vector3 target, Predicate<int>? accepts = null) => Find(target, new Sieve(accepts, null));

    /// <summary>The nearest point of a subset, however small that is, or -1.</summary>
    public int Nearest(Vector3 target, Subset among) => Find(target, new Sieve(among.Has, among.HasAnyUnder));

    /// <summary>Adds the points within a distance of the target to a list, until that holds about so many.</summary>
    public void Within(Vector3 target, float reach, List<int> found, int most = int.MaxValue) =>
        Gather(0, order.Length, target, reach, found, most);

    private int Find(Vector3 target, Sieve sieve)
    {
        var best = (Index: -1, Square: float.MaxValue);
        Visit(0, order.Length, target, sieve, ref best);
        return best.Index;
    }

    // The recursions halve their range, so they are only as deep as the count has bits.
    private void Build(int start, int end, float[] keys, Progress progress)
    {
        if (end - start <= Leaf)
        {
            return;
        }

        progress.ThrowIfCancelled();
        Vector3 low = new(float.MaxValue), high = new(float.MinValue);
        foreach (int index in order.AsSpan(start..end))
        {
            (low, high) = (Vector3.MinNative(low, points[index]), Vector3.MaxNative(high, points[index]));
        }

        Vector3 extent = high - low;
        int middle = (start + end) / 2;
        int axis = extent.X >= extent.Y && extent.X >= extent.Z ? 0 : extent.Y >= extent.Z ? 1 : 2;
        axes[middle] = (byte)axis;
        for (int i = start; i < end; i++)
        {
            keys[i] = points[order[i]][axis];
        }

        Array.Sort(keys, order, start, end - start);
        Build(start, middle, keys, progress);
        Build(middle + 1, end, keys, progress);
    }

    private void Gather(int start, int end, Vector3 target, float reach, List<int> found, int most)
    {
        bool isLeaf = end - start <= Leaf;
        int middle = (start + end) / 2;
        foreach (int index in isLeaf ? order.AsSpan(start..end) : order.AsSpan(middle, 1))
        {
            if (Vector3.DistanceSquared(points[index], target) <= reach * reach)
            {
                found.Add(index);
            }
        }

        if (!isLeaf && found.Count < most)
        {
            float beyond = target[axes[middle]] - points[order[middle]][axes[middle]];
            Gather(start, beyond <= reach ? middle : start, target, reach, found, most);
            Gather(beyond >= -reach ? middle + 1 : end, end, target, reach, found, most);
        }
    }

    private void Visit(int start, int end, Vector3 target, Sieve sieve, ref (int Index, float Square) best)
    {
        bool isLeaf = end - start <= Leaf;
        int middle = (start + end) / 2;
        if (!isLeaf && sieve.Branch?.Invoke(middle) == false)
        {
            return;
        }

        foreach (int index in isLeaf ? order.AsSpan(start..end) : order.AsSpan(middle, 1))
        {
            float square = Vector3.DistanceSquared(points[index], target);
            best = square < best.Square && sieve.Point?.Invoke(index) != false ? (index, square) : best;
        }

        if (!isLeaf)
        {
            float beyond = target[axes[middle]] - points[order[middle]][axes[middle]];
            var (near, far) = beyond < 0 ? ((start, middle), (middle + 1, end)) : ((middle + 1, end), (start, middle));
            Visit(near.Item1, near.Item2, target, sieve, ref best);
            if (beyond * beyond < best.Square)
            {
                Visit(far.Item1, far.Item2, target, sieve, ref best);
            }
        }
    }

    private readonly record struct Sieve(Predicate<int>? Point, Predicate<int>? Branch);

    /// <summary>Some of an index's points. It marks the branches that hold any, so a search skips the others.</summary>
    public sealed class Subset(PointIndex index)
    {
        private readonly int[] places = EditableMesh.Inverse(index.order, index.order.Length);
        private readonly bool[] members = new bool[index.order.Length], branches = new bool[index.order.Length];

        public bool Has(int point) => members[point];

        public bool HasAnyUnder(int middle) => branches[middle];

        public void Add(int point)
        {
            members[point] = true;
            for (int start = 0, end = members.Length, place = places[point]; end - start > Leaf;)
            {
                int middle = (start + end) / 2;
                branches[middle] = true;
                (start, end) = place < middle ? (start, middle) : place > middle ? (middle + 1, end) : (0, 0);
            }
        }
    }
}
