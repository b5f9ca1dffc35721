using System.Runtime.InteropServices;

namespace Texgraft.Geometry;

/// <summary>A small piece of a surface, with an amount of something: its area, say, or its bend.</summary>
/// <param name="Part">Pieces of different parts are never merged.</param>
internal readonly record struct Surfel(Vector3 Position, Vector3 Normal, float Amount, int Part = 0);

/// <summary>
/// Pieces of a surface, merged where they share a cell of space and face the same way. A sum over what lies near a
/// point then costs the same on any tessellation, and takes in parts that only touch.
/// </summary>
internal sealed class Surfels
{
    /// <summary>Points within a cube of this share of the reach look their surfels up together.</summary>
    private const float GroupShare = 0.7f;

    private const int Ways = 6;

    private readonly PointIndex index;

    public Surfels(IEnumerable<Surfel> pieces, float cell, Progress progress)
    {
        Dictionary<Cube, int> slots = [];
        List<(Surfel Sum, float Weight)> sums = [];
        foreach (var (position, normal, amount, part) in pieces.Where(piece => MathF.Abs(piece.Amount) > 1e-20f))
        {
            progress.ThrowIfCancelled();
            int number = Number(slots, Cube.At(position / cell, Ways * part + Way(normal)));
            if (number == sums.Count)
            {
                sums.Add(default);
            }

            ref var slot = ref CollectionsMarshal.AsSpan(sums)[number];
            var (sum, weight) = (slot.Sum, MathF.Abs(amount));
            slot.Sum = new(sum.Position + position * weight, sum.Normal + normal * weight, sum.Amount + amount, part);
            slot.Weight += weight;
        }

        Merged = [.. sums.Select(each =>
            each.Sum with { Position = each.Sum.Position / each.Weight, Normal = each.Sum.Normal / each.Weight })];
        index = new PointIndex(Array.ConvertAll(Merged, surfel => surfel.Position), progress);
    }

    /// <summary>What a surfel adds to the sum at a point.</summary>
    /// <param name="nearness">From 1 at the point to 0 at the end of the reach.</param>
    public delegate Vector2 Term(int point, in Surfel surfel, float nearness);

    public Surfel[] Merged { get; }

    /// <summary>For each point, the sum over the surfels within a reach of it.</summary>
    public Vector2[] Gather(Vector3[] points, float reach, Term term, Workers workers)
    {
        Dictionary<Cube, int> cubes = [];
        int[] cubeOf = Array.ConvertAll(points, point => Number(cubes, Cube.At(point / (GroupShare * reach))));
        var (groups, sums) = (new Groups(cubes.Count, cubeOf), new Vector2[points.Length]);
        var lists = workers.Scratch(() => new List<int>());
        workers.For(cubes.Count, (cube, worker) =>
        {
            Vector3 low = new(float.MaxValue), high = new(float.MinValue);
            foreach (int point in groups[cube])
            {
                (low, high) = (Vector3.MinNative(low, points[point]), Vector3.MaxNative(high, points[point]));
            }

            List<int> near = lists[worker];
            near.Clear();
            index.Within((low + high) / 2, reach + Vector3.Distance(low, high) / 2, near);
            foreach (int point in groups[cube])
            {
                sums[point] = Sum(point, points[point], reach, CollectionsMarshal.AsSpan(near), term);
            }
        });
        return sums;
    }

    /// <summary>Numbers cubes in the order in which they are first met.</summary>
    private static int Number(Dictionary<Cube, int> numbers, Cube cube)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, cube, out bool isKnown);
        return isKnown ? number : number = numbers.Count - 1;
    }

    /// <summary>Which side of a cube a normal points through.</summary>
    private static int Way(Vector3 normal)
    {
        Vector3 size = Vector3.Abs(normal);
        int axis = size.X >= size.Y && size.X >= size.Z ? 0 : size.Y >= size.Z ? 1 : 2;
        return 2 * axis + (normal[axis] < 0 ? 1 : 0);
    }

    private Vector2 Sum(int point, Vector3 position, float reach, ReadOnlySpan<int> near, Term term)
    {
        var (sum, surfels) = (Vector2.Zero, Merged);
        foreach (int other in near)
        {
            float square = Vector3.DistanceSquared(position, surfels[other].Position);
            sum += square < reach * reach ? term(point, surfels[other], 1 - MathF.Sqrt(square) / reach) : default;
        }

        return sum;
    }

    /// <param name="Kind">Keeps apart what shares a cube of space.</param>
    private readonly record struct Cube(int X, int Y, int Z, int Kind)
    {
        public static Cube At(Vector3 point, int kind = 0) =>
            new((int)MathF.Round(point.X), (int)MathF.Round(point.Y), (int)MathF.Round(point.Z), kind);
    }
}
