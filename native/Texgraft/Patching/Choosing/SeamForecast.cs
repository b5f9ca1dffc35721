namespace Texgraft.Patching;

/// <summary>
/// What a candidate's seam would cost, as a minimum path in polar coordinates round the window's middle, after Lasram
/// and Lefebvre, "Parallel Patch-Based Texture Synthesis". Two places that differ everywhere but along one line join
/// well, which their summed distance cannot tell. Each vector lane serves another candidate. One instance serves one
/// worker.
/// </summary>
internal sealed class SeamForecast(Window window)
{
    /// <summary>Rays end on every second cell of the window's rim.</summary>
    private const int RaySpacing = 2;

    /// <summary>A step along a ray is shorter than one to the next ray, by about this much.</summary>
    private const float RadialShare = 0.5f;

    /// <summary>A mend's seam stays this share of the way out, or it would hide nothing.</summary>
    private const float Innermost = 0.4f;

    // Ray after ray, the cells where the seam may cross it; and for each ray, the first of its rings that those are.
    private readonly List<int> cells = [];
    private readonly List<(int First, int Count)> rays = [];
    private Vector<float>[] before = [], totals = [];

    /// <summary>Reads where the window lets a seam run. Returns whether it has anything to join.</summary>
    public bool Prepare()
    {
        int right = window.Columns - 1, bottom = window.Rows - 1, rings = Math.Max(right, bottom) / 2 + 2;
        (before, totals) = before.Length < rings
            ? (new Vector<float>[rings], new Vector<float>[rings])
            : (before, totals);
        cells.Clear();
        rays.Clear();

        // Clockwise from the bottom right corner, where the seam of a patch in a row has its gap.
        for (int along = 0; along < 2 * (right + bottom); along += RaySpacing)
        {
            int up = along - right, back = up - bottom, down = back - right;
            Vector2 end = up < 0 ? new(right - along, bottom)
                : back < 0 ? new(0, bottom - up)
                : down < 0 ? new(back, 0)
                : new(right, down);
            AddRay(end, rings);
        }

        return cells.Count > 0;
    }

    /// <summary>For each lane, the mean cost along its cheapest seam.</summary>
    /// <param name="costs">For each cell, the cost of a seam through it in each lane.</param>
    public Vector<float> Rate(ReadOnlySpan<Vector<float>> costs)
    {
        var (lowest, highest, start, crossed) = (0, 0, 0, 0);
        totals[0] = default;
        foreach (var (first, count) in rays)
        {
            if (count == 0)
            {
                // Across a gap, the seam starts anew wherever it likes.
                (totals[0], lowest, highest) = (Least(lowest, highest), 0, 0);
                continue;
            }

            (before, totals) = (totals, before);
            Vector<float> best = new(float.MaxValue);
            for (int ring = first; ring < first + count; ring++)
            {
                Vector<float> travel = costs[cells[start + ring - first]] * RadialShare;
                totals[ring] = best = Vector.MinNative(before[Math.Clamp(ring, lowest, highest)], best + travel);
            }

            for (int ring = first + count - 1; ring >= first; ring--)
            {
                Vector<float> cost = costs[cells[start + ring - first]];
                best = Vector.MinNative(totals[ring], best + cost * RadialShare);
                totals[ring] = best + cost;
            }

            (lowest, highest, start, crossed) = (first, first + count - 1, start + count, crossed + 1);
        }

        return Least(lowest, highest) / crossed;
    }

    /// <summary>A seam crosses a ray past all that the patch must have, and before what must stay.</summary>
    private void AddRay(Vector2 end, int rings)
    {
        Vector2 centre = (window.Footprint.Centre - window.Origin) / window.Cell;
        Vector2 step = (end + new Vector2(0.5f) - centre) / (rings - 1);
        int CellAt(int ring) => (int)(centre.Y + step.Y * ring) * window.Columns + (int)(centre.X + step.X * ring);
        int first = rings;
        while (first > (window.IsMend ? Innermost * rings : 0) && window.Claims[CellAt(first - 1)] != Claim.New)
        {
            first--;
        }

        int count = 0;
        while (first + count < rings && window.States[CellAt(first + count)] == CellState.Known
            && (count == 0 || window.Claims[CellAt(first + count - 1)] != Claim.Old))
        {
            cells.Add(CellAt(first + count++));
        }

        rays.Add((first, count));
    }

    private Vector<float> Least(int lowest, int highest)
    {
        Vector<float> least = totals[lowest];
        for (int ring = lowest + 1; ring <= highest; ring++)
        {
            least = Vector.MinNative(least, totals[ring]);
        }

        return least;
    }
}
