using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>A way to lay a sample on a chart.</summary>
/// <param name="ToPlane">Takes the chart to the sample's feature pixels.</param>
/// <param name="IsOnGrid">Whether each cell of the window's box falls on a pixel of the sample.</param>
/// <param name="Handicap">Added to the cost of its seam, for each cell of the window's radius.</param>
internal readonly record struct Placing(int Sample, Matrix3x2 ToPlane, bool IsOnGrid = false, float Handicap = 0);

/// <summary>A patch with its seam cut.</summary>
/// <param name="Context">See <see cref="RingCosts.ContextOf"/>; null if it met nothing.</param>
/// <param name="Cost">Of its seam, less what it gains: below 0 if it improves the surface.</param>
internal sealed record Cut(Patch Patch, Mask? Context, float Cost);

/// <summary>Cuts each candidate's seam in a window, and makes the best one a patch. One serves one worker.</summary>
internal sealed class Cutter
{
    /// <summary>Tone is probed on every so many rays.</summary>
    private const int ProbeEvery = 3, FewestProbes = 8;

    /// <summary>The largest step, as a seam's cost, that may still be a difference in tone.</summary>
    private const float Alike = 0.25f;

    private readonly SurfaceCanvas canvas;
    private readonly RingSeam seam;
    private readonly RingCosts costs;

    public Cutter(SurfaceCanvas canvas)
    {
        (this.canvas, Window) = (canvas, new Window(canvas));
        (seam, costs) = (new RingSeam(Window), new RingCosts(canvas, Window));
    }

    public Window Window { get; }

    public Cut Best(ReadOnlySpan<Placing> candidates)
    {
        if (Window.KnownCount == 0)
        {
            Mask whole = Window.NewMask();
            whole.Weights.AsSpan().Fill(Mask.Opaque);
            return new Cut(ToPatch(candidates[0], whole), null, 0);
        }

        seam.Prepare();
        costs.Prepare();
        var (best, least, context) = (candidates[0], float.MaxValue, default(Mask));
        for (int first = 0; first < candidates.Length; first += Vector<float>.Count)
        {
            ReadOnlySpan<Placing> batch = candidates[first..Math.Min(candidates.Length, first + Vector<float>.Count)];
            costs.Price(batch);
            Vector<float> totals = seam.Solve(costs.Values);
            int winner = -1;
            for (int lane = 0; lane < batch.Length; lane++)
            {
                float total = totals[lane] + batch[lane].Handicap * Window.Rings;
                (winner, best, least) = total < least ? (lane, batch[lane], total) : (winner, best, least);
            }

            if (winner >= 0)
            {
                seam.Keep(costs.Values, winner);
                context = costs.ContextOf(winner);
            }
        }

        return new Cut(
            ToPatch(best, seam.ToMask()) with { Probes = Probes(best) }, context, least - best.Handicap * Window.Rings);
    }

    /// <summary>Notes, for each face under a patch just cut, the cost of the seams that now show on it.</summary>
    public void Account(Cut cut, float[] seamCosts)
    {
        ReadOnlySpan<Window.WindowCell> cells = Window.Cells;
        byte[] weights = cut.Patch.Mask.Weights;
        bool IsInside(int cell) => weights[cell] > Mask.Opaque / 2;
        FeaturePlane plane = canvas.Planes[cut.Patch.Sample];
        Matrix3x2 toPlane = cut.Patch.ToSample * (1f / canvas.Downsampling);
        for (int side = Window.Side, cell = side; cell < cells.Length - side && cut.Context is not null; cell++)
        {
            if (cells[cell].State != CellState.Known)
            {
                continue;
            }

            ref float cost = ref seamCosts[cells[cell].Face];
            if (IsInside(cell))
            {
                cost = float.MaxNative(0, cost - cells[cell].Seam);
            }
            else if (IsInside(cell - 1) || IsInside(cell + 1) || IsInside(cell - side) || IsInside(cell + side))
            {
                Vector2 point = Window.Centre(cell);
                cost += canvas.SeamCost(cells[cell].Feature, plane.Nearest(toPlane.Apply(point)), cut.Context, point);
            }
        }
    }

    /// <summary>
    /// Tone is compared only where like meets like: across a cut element, a step is no change of tone.
    /// </summary>
    private SeamProbe[] Probes(Placing candidate)
    {
        List<SeamProbe> probes = [];
        foreach (int cell in seam.Cells(ProbeEvery))
        {
            uint own = canvas.Planes[candidate.Sample].Nearest(candidate.ToPlane.Apply(Window.Centre(cell)));
            if (Window.Probe(cell) is { } probe && (canvas.Cuts[probe.Under]!.Patch.Sample != candidate.Sample
                || canvas.CostScale * Feature.Distance(own, Window.Cells[cell].Feature) < Alike))
            {
                probes.Add(probe);
            }
        }

        return probes.Count >= FewestProbes ? [.. probes] : [];
    }

    private Patch ToPatch(Placing candidate, Mask mask) =>
        new(candidate.Sample, candidate.ToPlane * canvas.Downsampling, mask);
}
