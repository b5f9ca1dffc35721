using System.Runtime.InteropServices;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>A cell beside a seam, and the cost of the seam there.</summary>
/// <param name="Step">See <see cref="SeamCosts.Compare"/>, as for the outline.</param>
/// <param name="IsShared">Whether both have pixels of their samples there to compare, clear of any hole.</param>
internal readonly record struct SeamCell(int Index, int Cost, bool IsShared, float Step, float Outline);

/// <summary>
/// The seam that was cut in a window: where tone is compared along it, and where it is at its worst. One instance
/// serves one worker.
/// </summary>
internal sealed class SeamTrace(Window window, Overlap overlap, SeamCosts costs)
{
    private const int FewestProbes = 6, MostProbes = 64;

    /// <summary>A patch of fewer cells across has no tone apart from its texture.</summary>
    private const int SmallestToned = 8;

    /// <summary>
    /// A step is one of tone if it is this small, or else this many times the usual outline along the seam.
    /// </summary>
    private const float Alike = 0.2f, Smooth = 16;

    /// <summary>How many times the step round it makes a stretch of seam a clash of shapes.</summary>
    private const float Clash = 2.5f;

    /// <summary>A seam is judged in this many squares each way, which are about half as wide as a mend.</summary>
    private const int Squares = 5;

    private readonly List<SeamCell> cells = [];

    public ReadOnlySpan<SeamCell> Cells => CollectionsMarshal.AsSpan(cells);

    /// <summary>A probe stays inside its cell.</summary>
    public float ProbeReach => MathF.Max(0.75f, 0.35f * window.Cell);

    /// <param name="isMasked">Whether parts of the patch's sample are excluded.</param>
    public void Follow(SearchImage image, Matrix3x2 toImage, bool isMasked)
    {
        cells.Clear();
        int columns = overlap.Width;

        // Past the border of a sample its edge repeats, which will do; what a mask excludes will not.
        bool IsShared(int cell) => (overlap.Reached[cell] || (!isMasked && overlap.IsTaken(cell)))
            && !window.NearHole[cell] && window.Probe(cell) is not null;
        for (int known = 0; known < window.Known.Length; known++)
        {
            int cell = window.Known[known].Index, column = cell % columns;
            int taken = overlap.IsTaken(cell) ? -1
                : column > 0 && overlap.IsTaken(cell - 1) ? cell - 1
                : column < columns - 1 && overlap.IsTaken(cell + 1) ? cell + 1
                : cell >= columns && overlap.IsTaken(cell - columns) ? cell - columns
                : cell + columns < overlap.Count && overlap.IsTaken(cell + columns) ? cell + columns
                : -1;
            if (taken >= 0 && window.States[taken] == CellState.Known)
            {
                int at = IsShared(cell) || !IsShared(taken) ? cell : taken;
                var (step, outline) = costs.Compare(known, Shade(cell, image, toImage));
                int cost = (overlap.Costs[taken] + overlap.Costs[overlap.Reached[cell] ? cell : taken]) / 2;
                cells.Add(new SeamCell(at, cost, IsShared(at), step, outline));
            }
        }
    }

    /// <summary>
    /// A spread of the seam's cells, less those where shapes clash: that is no step in tone, and would stain.
    /// </summary>
    public SeamProbe[] ToneProbes()
    {
        float outlines = cells.Select(cell => cell.Outline).Order().ElementAtOrDefault(cells.Count / 2);
        SeamCell[] fit =
            [.. cells.Where(cell => cell.IsShared && (cell.Step < Alike || cell.Step > Smooth * outlines))];
        int stride = Math.Max(1, (fit.Length + MostProbes - 1) / MostProbes);
        (SeamProbe Probe, float Cost)[] spread =
            [.. fit.Where((_, i) => i % stride == 0)
                .Select(cell => (window.Probe(cell.Index)!.Value, cell.Step + Alike))];
        float reach = (window.Columns + window.Rows) * window.Cell / 8f;

        // A step in tone lasts along the seam, so a probe is judged beside those near it.
        bool IsTypical((SeamProbe Probe, float Cost) own)
        {
            int votes = 0;
            foreach (var (other, cost) in spread)
            {
                Vector2 apart = Vector2.Abs(other.At - own.Probe.At);
                votes += apart.X + apart.Y > reach ? 0 : Clash * cost >= own.Cost ? 1 : -1;
            }

            return votes > 0;
        }

        return spread.Length < FewestProbes || Math.Min(window.Columns, window.Rows) < SmallestToned
            ? []
            : [.. spread.Where(IsTypical).Select(typical => typical.Probe)];
    }

    /// <summary>For each square of the window that the seam passes, its cost there and its dearest point.</summary>
    public Fault[] Faults(int site)
    {
        Span<(int Sum, SeamCell Dearest)> squares = stackalloc (int, SeamCell)[Squares * Squares];
        foreach (SeamCell cell in cells)
        {
            int column = cell.Index % window.Columns, row = cell.Index / window.Columns;
            ref var square = ref squares[row * Squares / window.Rows * Squares + column * Squares / window.Columns];
            square = (square.Sum + cell.Cost, cell.Cost > square.Dearest.Cost ? cell : square.Dearest);
        }

        return [.. squares.ToArray().Where(square => square.Sum > 0)
            .Select(square => new Fault(site, window.Centre(square.Dearest.Index), square.Sum))];
    }

    /// <summary>The new patch's broad tone in a cell, less the old one's. Labelled parts keep theirs.</summary>
    private Vector4 Shade(int cell, SearchImage image, Matrix3x2 toImage)
    {
        var (view, point) = (window.Views[window.Owners[cell]], window.Centre(cell));
        return view.Patch is { Image: var old } && window.Labels is null
            ? image.ToneAt(image.ToSample.Apply(toImage.Apply(point))) - old.ToneAt(view.InSample(point))
            : default;
    }
}
