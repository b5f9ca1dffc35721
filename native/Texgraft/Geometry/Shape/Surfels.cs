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
    private readonly PointIndex index;

    public Surfels(IEnumerable<Surfel> pieces, float cell, Progress progress)
    {
        Dictionary<(int X, int Y, int Z, int Way, int Part), int> slots = [];
        List<(Surfel Sum, float Weight)> sums = [];
        foreach (var (position, normal, amount, part) in pieces.Where(piece => MathF.Abs(piece.Amount) > 1e-20f))
        {
            progress.ThrowIfCancelled();
            Vector3 at = Vector3.Round(position / cell);
            var key = ((int)at.X, (int)at.Y, (int)at.Z, Way(normal), part);
            if (slots.TryAdd(key, sums.Count))
            {
                sums.Add(default);
            }

            ref var slot = ref CollectionsMarshal.AsSpan(sums)[slots[key]];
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
    public Vector2[] Gather(Vector3[] points, Func<int, float> reachAt, Term term, Workers workers)
    {
        var sums = new Vector2[points.Length];
        workers.ForBlocks(points.Length, 512, (start, end) =>
        {
            List<int> near = [];
            for (int point = start; point < end; point++)
            {
                float reach = reachAt(point);
                near.Clear();
                index.Within(points[point], reach, near);
                foreach (int other in near)
                {
                    float distance = Vector3.Distance(points[point], Merged[other].Position);
                    sums[point] += term(point, Merged[other], 1 - distance / reach);
                }
            }
        });
        return sums;
    }

    /// <summary>Which side of a cube a normal points through.</summary>
    private static int Way(Vector3 normal)
    {
        Vector3 size = Vector3.Abs(normal);
        int axis = size.X >= size.Y && size.X >= size.Z ? 0 : size.Y >= size.Z ? 1 : 2;
        return 2 * axis + (normal[axis] < 0 ? 1 : 0);
    }
}
