using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>How a patch is joined to what it overlaps.</summary>
public enum SeamKind
{
    GraphCut = 0,
    MinimumPath = 1,
    Feather = 2,
}

/// <summary>
/// Joins a chosen part of a sample to what a window shows, and makes the patch. One instance serves one worker.
/// </summary>
internal sealed class SeamCutter
{
    /// <summary>
    /// A seam along a claim is straight, which the eye finds at once, so it costs this many times more.
    /// </summary>
    private const int Straightness = 4;

    /// <summary>A mend is small, and is laid for its seam, so variety counts for this little against it.</summary>
    private const float VarietyInMend = 0.25f;

    private readonly PatchPlan plan;
    private readonly Window window;
    private readonly SeamCosts costs;
    private readonly SelectionPenalty penalty;
    private readonly Overlap overlap = new();
    private readonly SeamGraph graph = new();
    private readonly GraphCut cut;
    private readonly MinimumPath path = new();
    private readonly Feather feather = new();
    private readonly SeamRefiner refiner;
    private readonly SeamTrace trace;
    private float[] varietyGains = [];

    public SeamCutter(PatchPlan plan, Window window, SeamCosts costs, SelectionPenalty penalty, Progress progress)
    {
        (this.plan, this.window, this.costs, this.penalty) = (plan, window, costs, penalty);
        cut = new GraphCut(progress);
        (refiner, trace) = (new SeamRefiner(plan, window, costs, cut), new SeamTrace(window, overlap, costs));
    }

    /// <summary>Null for a mend that would improve nothing.</summary>
    public LaidPatch? Cut(int site, SearchImage image, Matrix3x2 toImage)
    {
        Price(image, toImage);
        Join();
        if (window.IsMend && graph.Energy() >= 0)
        {
            return null;
        }

        trace.Follow(image, toImage, plan.Planes[image.Pose.Sample].HasExclusions);
        toImage = Alignment.ToThePixel(window, image, toImage, trace.Cells);
        Mask mask = plan.Seam == SeamKind.Feather
            ? new Mask(overlap.Width, overlap.Height, overlap.Weights, window.Origin, window.Cell)
            : refiner.Refine(overlap, graph, image, toImage);
        var patch = new Patch(image.Pose.Sample, toImage.Then(image.ToSample), mask)
        {
            Wraps = image.Wraps,
            Probes = trace.ToneProbes(),
            ProbeReach = trace.ProbeReach,
        };
        Count(patch, penalty.Use);
        return new LaidPatch(image, toImage, patch)
        {
            Footprint = window.FindFootprint(overlap),
            Cell = window.Cell,
            Costs = window.Known.IsEmpty ? null : new CostGrid(window, overlap),
            Faults = trace.Faults(site),
        };
    }

    private void Price(SearchImage image, Matrix3x2 toImage)
    {
        ReadOnlySpan<Vector<float>> priced = costs.Price(image, toImage);
        overlap.Reset(window.Columns, window.Rows);
        varietyGains = varietyGains.Length < window.Count ? new float[window.Count] : varietyGains;
        Array.Fill(varietyGains, float.NaN);

        // A cell needs room round it in the sample, for the blend and for the move to the best pixel.
        Matrix3x2 toPlane = toImage * (1f / plan.Downsampling);
        float bleed = window.Cell == 1 ? -0.01f
            : plan.Seam == SeamKind.Feather ? window.Cell / 2f
            : refiner.Blend + plan.Downsampling - 1;
        Vector2 reach = toPlane.Extent(new Vector2(window.Cell / 2f + bleed));
        Rectangle required = window.Required;

        // Variety must not fight labels, nor break the patch up into islands where seams cost next to nothing.
        float sum = 0;
        foreach (ref readonly KnownCell known in window.Known)
        {
            sum += MathF.Min(1, priced[known.Index][0]);
        }

        float sway = plan.LabelsBind ? 0 : MathF.Min(1, 2 * sum / Math.Max(1, window.Known.Length));
        for (int row = 0, cell = 0; row < window.Rows; row++)
        {
            for (int column = 0; column < window.Columns; column++, cell++)
            {
                Vector2 inPlane = toPlane.Apply(window.Centre(column, row));
                bool isReached = image.Fine.IsClear(inPlane - reach, inPlane + reach);
                overlap.Claims[cell] = isReached || required.Contains(column, row) ? window.Claims[cell] : Claim.Old;
                overlap.Reached[cell] = isReached;
                overlap.Costs[cell] = Overlap.ToLevels(priced[cell][0]);
                float gain = overlap.Claims[cell] == Claim.Free && window.States[cell] == CellState.Known
                    ? window.Gains[cell] + LabelGain(cell, image, inPlane)
                        + sway * VarietyGain(column, row, image, inPlane)
                    : 0;
                overlap.Gains[cell] = (int)(2 * Overlap.Unrelated * gain);
            }
        }

        overlap.ChargeAlongClaims(Straightness);
    }

    /// <summary>
    /// A cell gains by going to whichever of old and new is less used, and has no twin near. That changes slowly, so
    /// it serves for the cells beside it. A mend can only lose.
    /// </summary>
    private float VarietyGain(int column, int row, SearchImage image, Vector2 inPlane)
    {
        ref float gain = ref varietyGains[row / 2 * window.Columns + column / 2];
        if (float.IsNaN(gain))
        {
            Vector2 point = window.Centre(column, row);
            gain = window.Views[window.Owners[row * window.Columns + column]] is { Patch: { } old } view
                ? penalty.At(old.Image, view.InSample(point), point, view.Index)
                    - penalty.At(image, image.ToSample.Apply(inPlane * plan.Downsampling), point)
                : 0;
        }

        return window.IsMend ? VarietyInMend * MathF.Min(gain, 0) : gain;
    }

    /// <summary>A cell gains by going to whichever of old and new has the label that is wanted there.</summary>
    private float LabelGain(int cell, SearchImage image, Vector2 inPlane)
    {
        if (window.Labels is null)
        {
            return 0;
        }

        uint wanted = window.Labels(window.Centre(cell));
        View view = window.Views[window.Owners[cell]];
        float old = view.Patch?.Image.Labels is { } labels
            ? Search.Mislabelled(wanted, labels.Nearest(view.ToPlane.Apply(window.Centre(cell))))
            : 0;
        return old - Search.Mislabelled(wanted, image.Labels!.Nearest(inPlane));
    }

    /// <summary>Writes the overlap's weights, and leaves the same in the graph.</summary>
    private void Join()
    {
        switch (plan.Seam)
        {
            case SeamKind.GraphCut:
                graph.Read(overlap);
                cut.Cut(graph);
                graph.Write(overlap);
                break;
            case SeamKind.MinimumPath:
                path.Join(overlap, plan.Overlap / window.Cell + 1);
                graph.Read(overlap);
                break;
            default:
                feather.Join(overlap);
                break;
        }
    }

    /// <summary>Adds what the patch shows to the use of its sample, and takes off what it hides.</summary>
    private void Count(Patch patch, UseCount use)
    {
        // Every other cell each way will do, unless the window has few.
        int stride = window.Count > 256 ? 2 : 1;
        float area = stride * stride * window.Cell * window.Cell;
        for (int row = 0; row < window.Rows; row += stride)
        {
            for (int column = 0, cell = row * window.Columns; column < window.Columns; column += stride, cell += stride)
            {
                if (overlap.IsTaken(cell) && window.States[cell] != CellState.Absent)
                {
                    Vector2 point = window.Centre(column, row);
                    use.Add(patch.Sample, patch.ToSample.Apply(point), area * patch.Scale * patch.Scale);
                    if (window.States[cell] == CellState.Known
                        && window.Views[window.Owners[cell]] is { Patch.Patch: var old } view)
                    {
                        use.Add(old.Sample, view.InSample(point), -area * old.Scale * old.Scale);
                    }
                }
            }
        }
    }
}
