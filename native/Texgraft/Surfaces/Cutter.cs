using System.Runtime.InteropServices;
using Texgraft.Layouts;
using Texgraft.Matching;
using Texgraft.Meshes;

namespace Texgraft.Surfaces;

/// <summary>A way to lay a sample on a chart.</summary>
/// <param name="ToPlane">Takes the chart to the sample's feature pixels.</param>
/// <param name="Handicap">Added to the cost of its seam, for each cell of the window's radius.</param>
internal readonly record struct Candidate(int Sample, Matrix3x2 ToPlane, float Handicap = 0);

/// <summary>Cuts each candidate's seam in a window, and makes the best one a patch. One serves one worker.</summary>
internal sealed class Cutter
{
    /// <summary>Tone is probed on every so many rays.</summary>
    private const int ProbeEvery = 4;

    private readonly Canvas canvas;
    private readonly RingSeam seam;
    private readonly List<(int Cell, int X, int Y, uint Feature)> known = [];
    private Vector<float>[] costs = [];

    public Cutter(Canvas canvas)
    {
        (this.canvas, Window) = (canvas, new Window(canvas));
        seam = new RingSeam(Window);
    }

    public Window Window { get; }

    /// <summary>The patch, and the cost of its seam less what it gains: below 0 if it improves the surface.</summary>
    public (Patch Patch, float Cost) Cut(ReadOnlySpan<Candidate> candidates)
    {
        if (Window.KnownCount == 0)
        {
            Mask whole = Window.NewMask();
            whole.Weights.AsSpan().Fill(Mask.Opaque);
            return (ToPatch(candidates[0], whole), 0);
        }

        seam.Prepare();
        ListKnownCells();
        var (best, least) = (candidates[0], float.MaxValue);
        for (int first = 0; first < candidates.Length; first += Vector<float>.Count)
        {
            ReadOnlySpan<Candidate> batch = candidates[first..Math.Min(candidates.Length, first + Vector<float>.Count)];
            Price(batch);
            Vector<float> totals = seam.Solve(costs);
            int winner = -1;
            for (int lane = 0; lane < batch.Length; lane++)
            {
                float total = totals[lane] + batch[lane].Handicap * Window.Rings;
                (winner, best, least) = total < least ? (lane, batch[lane], total) : (winner, best, least);
            }

            if (winner >= 0)
            {
                seam.Keep(costs, winner);
            }
        }

        SeamProbe[] probes = [.. seam.Cells(ProbeEvery).Select(Window.Probe).OfType<SeamProbe>()];
        return (ToPatch(best, seam.ToMask()) with { Probes = probes }, least - best.Handicap * Window.Rings);
    }

    /// <summary>Notes, for each face under a patch just cut, the cost of the seams that now show on it.</summary>
    public void Account(Patch patch, float[] seamCosts)
    {
        ReadOnlySpan<Window.Cell> cells = Window.Cells;
        ReadOnlySpan<byte> weights = patch.Mask.Weights;
        FeaturePlane plane = canvas.Planes[patch.Sample];
        Matrix3x2 toPlane = patch.ToSample * (1f / canvas.Unit);
        int side = Window.Side;
        foreach (var (cell, x, y, feature) in Window.KnownCount > 0 ? CollectionsMarshal.AsSpan(known) : [])
        {
            ref float cost = ref seamCosts[cells[cell].Face];
            if (weights[cell] > Mask.Opaque / 2)
            {
                cost = MathF.Max(0, cost - cells[cell].Seam);
            }
            else if (x > 0 && y > 0 && x < side - 1 && y < side - 1
                && (weights[cell - 1] | weights[cell + 1] | weights[cell - side] | weights[cell + side]) > Mask.Opaque / 2)
            {
                cost += canvas.CostScale * Feature.Distance(feature, plane.Nearest(toPlane.Apply(Window.Centre(cell))));
            }
        }
    }

    private Patch ToPatch(Candidate candidate, Mask mask) => new(candidate.Sample, candidate.ToPlane * canvas.Unit, mask);

    private void ListKnownCells()
    {
        ReadOnlySpan<Window.Cell> cells = Window.Cells;
        costs = costs.Length >= cells.Length ? costs : new Vector<float>[cells.Length];
        costs.AsSpan(0, cells.Length).Fill(new Vector<float>(1e-4f));
        known.Clear();
        for (int y = 0, cell = 0, side = Window.Side; y < side; y++)
        {
            for (int x = 0; x < side; x++, cell++)
            {
                if (cells[cell].State == CellState.Known)
                {
                    known.Add((cell, x, y, cells[cell].Feature));
                }
            }
        }
    }

    /// <summary>Fills in what a seam through each known cell costs, one candidate to a lane.</summary>
    private void Price(ReadOnlySpan<Candidate> batch)
    {
        int lanes = Vector<float>.Count;
        Span<uint> features = MemoryMarshal.Cast<Vector<float>, uint>(costs.AsSpan());
        ReadOnlySpan<(int Cell, int X, int Y, uint Feature)> cells = CollectionsMarshal.AsSpan(known);
        for (int lane = 0; lane < lanes; lane++)
        {
            Candidate candidate = batch[Math.Min(lane, batch.Length - 1)];
            FeaturePlane plane = canvas.Planes[candidate.Sample];
            Vector2 corner = candidate.ToPlane.Apply(Window.Centre(0));
            Vector2 across = candidate.ToPlane[0] * Window.Step, down = candidate.ToPlane[1] * Window.Step;
            if (across == Vector2.Round(across) && down == Vector2.Round(down) && Fits(plane, corner, across, down))
            {
                uint[] values = plane.Values;
                int first = (int)corner.Y * plane.Width + (int)corner.X;
                int right = (int)across.Y * plane.Width + (int)across.X, below = (int)down.Y * plane.Width + (int)down.X;
                foreach (var (cell, x, y, _) in cells)
                {
                    features[cell * lanes + lane] = values[first + x * right + y * below];
                }
            }
            else
            {
                foreach (var (cell, x, y, _) in cells)
                {
                    features[cell * lanes + lane] = plane.Nearest(corner + across * x + down * y);
                }
            }
        }

        var (scale, length) = (canvas.CostScale, new Vector<float>(RingSeam.LengthCost));
        foreach (var (cell, _, _, feature) in cells)
        {
            Vector<int> distances = WindowDistance.Distances(Vector.AsVectorUInt32(costs[cell]), new Vector<uint>(feature));
            costs[cell] = Vector.ConvertToSingle(distances) * scale + length;
        }
    }

    private bool Fits(FeaturePlane plane, Vector2 corner, Vector2 across, Vector2 down)
    {
        Vector2 opposite = corner + (across + down) * (Window.Side - 1), high = Vector2.Max(corner, opposite);
        return Vector2.Min(corner, opposite) is { X: >= 0, Y: >= 0 } && high.X < plane.Width && high.Y < plane.Height;
    }
}
