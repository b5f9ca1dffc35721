using System.Collections.Concurrent;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>
/// The cheapest closed seam round a window's centre, as a minimum path in polar coordinates, after Lasram and
/// Lefebvre, "Parallel Patch-Based Texture Synthesis". Each vector lane cuts for another candidate, which makes it
/// cheap enough to choose a patch by its real seam rather than by its mean distance. One instance serves one worker.
/// </summary>
internal sealed class RingSeam(Window window)
{
    /// <summary>Steps along a ray cost a little less, since with steps across they stand for diagonals.</summary>
    private const float RadialShare = 0.75f;

    /// <summary>The cells over which a seam fades.</summary>
    private const float Feather = 3.2f;

    private static readonly ConcurrentDictionary<int, Rays> Tables = [];

    private Rays rays = null!;
    private int[] limits = [], cuts = [];
    private float[] gains = [];
    private Vector<float>[] totals = [];

    /// <summary>Reads the window: how far each ray may reach, and what the patch gains up to each ring.</summary>
    public void Prepare()
    {
        rays = Tables.GetOrAdd(window.Rings, rings => new Rays(rings));
        if (gains.Length < rays.Cells.Length)
        {
            (limits, cuts, gains) = (new int[rays.Count], new int[rays.Count], new float[rays.Cells.Length]);
            totals = new Vector<float>[rays.Laps * rays.Length];
        }

        ReadOnlySpan<Window.WindowCell> cells = window.Cells;
        for (int ray = 0; ray < rays.Count; ray++)
        {
            int ring = 0, first = ray * rays.Length;
            for (float gain = 0; ring < rays.Length; ring++)
            {
                ref readonly Window.WindowCell cell = ref cells[rays.Cells[first + ring]];
                if (cell.IsWall && ring > 0)
                {
                    break;
                }

                gains[first + ring] = gain;
                gain += (cell.Worth + cell.Seam) * rays.Arc * ring;
            }

            limits[ray] = ring;
        }
    }

    /// <summary>For each lane, the cost of its best seam less what that seam gains.</summary>
    /// <param name="costs">For each cell, the cost of a seam through it in each lane.</param>
    public Vector<float> Solve(ReadOnlySpan<Vector<float>> costs)
    {
        // The path runs on past one lap and only its middle is used, so that its ends meet without being forced to.
        Vector<float> afterRunUp = default;
        int length = rays.Length;
        var never = new Vector<float>(1e30f);
        totals.AsSpan(0, length).Clear();
        for (int step = 1; step < rays.Laps; step++)
        {
            int ray = step % rays.Count, before = (step - 1) % rays.Count, limit = limits[ray], reach = limits[before];
            ReadOnlySpan<int> path = rays.Cells.AsSpan(before * length, reach),
                here = rays.Cells.AsSpan(ray * length, limit);
            ReadOnlySpan<Vector<float>> last = totals.AsSpan((step - 1) * length, reach);
            Span<Vector<float>> row = totals.AsSpan(step * length, length);
            Vector<float> best = never;
            for (int ring = reach - 1; ring >= 0; ring--)
            {
                row[ring] = best = Vector.MinNative(last[ring], best + costs[path[ring]] * RadialShare);
            }

            best = never;
            for (int ring = 0; ring < limit; ring++)
            {
                Vector<float> cost = costs[here[ring]];
                best = Vector.MinNative(ring < reach ? row[ring] : never, best + cost * RadialShare);
                row[ring] = best + (cost * (rays.Arc * ring) - new Vector<float>(gains[ray * length + ring]));
            }

            afterRunUp = step == rays.Laps - 1 - rays.Count ? Least(step) : afterRunUp;
        }

        return Least(rays.Laps - 1) - afterRunUp;
    }

    /// <summary>Follows one lane's seam back through the last <see cref="Solve"/>, and keeps it.</summary>
    public void Keep(ReadOnlySpan<Vector<float>> costs, int lane)
    {
        int length = rays.Length, step = rays.Laps - 1, ring = 0, runOut = (rays.Laps - rays.Count) / 2;
        for (int other = 1; other < limits[step % rays.Count]; other++)
        {
            ring = totals[step * length + other][lane] < totals[step * length + ring][lane] ? other : ring;
        }

        for (; step >= runOut; step--)
        {
            int ray = step % rays.Count, before = (step - 1) % rays.Count, reach = limits[before], from = 0;
            cuts[ray] = step < runOut + rays.Count ? ring : cuts[ray];
            float least = float.MaxValue, travel = 0;
            for (int other = ring; other >= 0; travel += RadialShare * costs[rays.Cells[ray * length + other--]][lane])
            {
                Consider(other, travel);
            }

            travel = 0;
            for (int other = ring + 1; other < reach; other++)
            {
                Consider(other, travel += RadialShare * costs[rays.Cells[before * length + other - 1]][lane]);
            }

            ring = from;

            void Consider(int other, float way)
            {
                float total = other < reach ? totals[(step - 1) * length + other][lane] + way : float.MaxValue;
                (least, from) = total < least ? (total, other) : (least, from);
            }
        }
    }

    /// <summary>The kept seam as a mask: inside it, and on every cell that the patch must take.</summary>
    public Mask ToMask()
    {
        Mask mask = window.NewMask();
        ReadOnlySpan<Window.WindowCell> cells = window.Cells;
        Span<byte> weights = mask.Weights;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            var (ray, radius) = rays.Polar[cell];
            float inside = Math.Clamp((cuts[ray] - radius) / Feather + 0.5f, 0, 1);
            weights[cell] = cells[cell].State == CellState.Needed ? Mask.Opaque : (byte)(inside * Mask.Opaque);
        }

        return mask;
    }

    /// <summary>Cells spread evenly round the kept seam, where it meets earlier texture.</summary>
    public IEnumerable<int> Cells(int every) => Enumerable.Range(0, rays.Count / every)
        .Select(i => rays.Cells[i * every * rays.Length + cuts[i * every]])
        .Where(cell => window.Cells[cell].State == CellState.Known);

    private Vector<float> Least(int step)
    {
        Vector<float> least = totals[step * rays.Length];
        foreach (Vector<float> total in totals.AsSpan(step * rays.Length, limits[step % rays.Count]))
        {
            least = Vector.MinNative(least, total);
        }

        return least;
    }

    /// <summary>Rays out from the centre of a window of so many rings.</summary>
    private sealed class Rays
    {
        public Rays(int rings)
        {
            int side = 2 * rings + 1;
            (Count, Length) = (Math.Max(16, 5 * rings), rings);
            (Arc, Laps) = (MathF.Tau / Count, Count + Count / 4);
            Cells = [.. Enumerable.Range(0, Count).Select(ray => Turn.By(ray * Arc))
                .SelectMany(along => Enumerable.Range(0, Length)
                .Select(ring => (int)(along.Y * ring + rings + 0.5f) * side + (int)(along.X * ring + rings + 0.5f)))];
            Polar = [.. Enumerable.Range(0, side * side)
                .Select(cell => new Vector2(cell % side - rings, cell / side - rings))
                .Select(offset => ((int)(offset.Angle() / Arc + Count + 0.5f) % Count, offset.Length()))];
        }

        public int Count { get; }

        /// <summary>The rings on a ray, and the rays that a path visits, a quarter of them twice.</summary>
        public int Length { get; }

        public int Laps { get; }

        public float Arc { get; }

        /// <summary>Ray by ray, the cell at each ring.</summary>
        public int[] Cells { get; }

        /// <summary>For each cell, its nearest ray and its distance from the centre.</summary>
        public (int Ray, float Radius)[] Polar { get; }
    }
}
