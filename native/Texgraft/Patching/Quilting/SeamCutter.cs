using System.Drawing;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>Joins a chosen window to a canvas, and makes the piece. One instance serves one worker.</summary>
internal sealed class SeamCutter(QuiltPlan plan, Progress progress)
{
    private const int FewestProbes = 6, MostProbes = 64;

    /// <summary>How many times its usual cost makes an edge of a seam a clash of shapes.</summary>
    private const float Clash = 2.5f;

    /// <summary>The pixels in a layout from which its masks are stored as runs.</summary>
    private const int PackFrom = 2048 * 2048;

    private readonly Overlap overlap = new();
    private readonly SeamCosts costs = new(plan);
    private readonly Joiner joiner = new(progress);
    private readonly BandedCut banded = new(progress);
    private readonly List<CellRun> runs = [];
    private readonly List<SeamCell> seam = [];
    private readonly List<SeamProbe> probes = [];

    // The cost of the seam at each probe, or -1 where tone cannot be told: on a joint, or beside a hole.
    private readonly List<int> probeCosts = [];

    /// <summary>Null if the window improves nothing.</summary>
    public Piece? Stitch(Canvas canvas, Candidate chosen, IReadOnlyList<Piece?> pieces)
    {
        overlap.Reset(canvas.Columns, canvas.Rows);
        SetClaims(canvas);
        costs.Price(canvas, chosen, overlap);
        if (plan is { Seam: SeamKind.GraphCut, IsBanded: true } && canvas.Site.Depth >= 10)
        {
            banded.Join(overlap);
        }
        else
        {
            joiner.Join(overlap, plan.Seam, canvas.Site.Depth);
        }

        Trace(canvas);
        if (runs.Count == 0)
        {
            return null;
        }

        Point from = Alignment.Refine(plan, canvas, chosen, probes, pieces);
        Matrix3x2 toSample = chosen.Source.ToSample;
        toSample.Translation = toSample.Apply(new Vector2(from.X, from.Y) - canvas.Site.Corner);

        var patch = new Patch(chosen.Source.Sample, toSample, MakeMask(canvas.Site)) { Probes = ToneProbes() };
        float score = seam.Sum(cell => (long)cell.Cost) * MathF.Sqrt(chosen.Penalty);
        return new Piece(canvas.Site, chosen.Source, from, [.. runs], patch) { Seam = [.. seam], Score = score };
    }

    /// <summary>
    /// The new patch must have empty cells and those beside them; the old, those where it runs on outside.
    /// </summary>
    private void SetClaims(Canvas canvas)
    {
        int columns = canvas.Columns, rows = canvas.Rows;
        bool anyClaims = canvas.Layers.Any(layer => layer.Piece.ClaimOn is not null);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<int> above = canvas.Owners(row - 1), here = canvas.Owners(row), below = canvas.Owners(row + 1);
            Span<Claim> claims = overlap.Claims.AsSpan(row * columns, columns);
            int outerRow = (row == 0 ? 4 : 0) | (row == rows - 1 ? 8 : 0);
            for (int column = 0; column < columns; column++)
            {
                if (here[column + 1] == 0)
                {
                    claims[column] = Claim.New;
                    continue;
                }

                // A bit for each of the four neighbours: left, right, above, below.
                int outside = outerRow | (column == 0 ? 1 : 0) | (column == columns - 1 ? 2 : 0);
                int known = (here[column] > 0 ? 1 : 0) | (here[column + 2] > 0 ? 2 : 0)
                    | (above[column + 1] > 0 ? 4 : 0) | (below[column + 1] > 0 ? 8 : 0);
                claims[column] = (known | outside) != 15 ? Claim.New
                    : (known & outside) != 0 ? Claim.Old
                    : anyClaims ? OwnersClaim(canvas, column, row) : Claim.Free;
            }
        }
    }

    private static Claim OwnersClaim(Canvas canvas, int column, int row)
    {
        Layer owner = canvas.Owner(column, row);
        Vector2 point = owner.Own(canvas.Centre(column, row));
        return owner.Piece.ClaimOn?.Invoke(new Point((int)point.X, (int)point.Y)) ?? Claim.Free;
    }

    /// <summary>Lists the runs of cells taken, and the seam between them and the old.</summary>
    private void Trace(Canvas canvas)
    {
        int columns = overlap.Width, last = overlap.Height - 1;
        runs.Clear();
        seam.Clear();
        probes.Clear();
        probeCosts.Clear();
        for (int row = 0; row <= last; row++)
        {
            ReadOnlySpan<byte> weights = overlap.Weights.AsSpan(row * columns, columns);
            for (int start = 0, end; weights[start..].IndexOfAnyInRange<byte>(128, 255) is >= 0 and var gap;
                start = end)
            {
                start += gap;
                end =
                    weights[start..].IndexOfAnyInRange<byte>(0, 127) is >= 0 and var length ? start + length : columns;
                runs.Add(new CellRun((ushort)row, (ushort)start, (ushort)end));
                for (int column = start, cell = row * columns + start; column < end; column++, cell++)
                {
                    int cost = (column == start && start > 0 ? Edge(canvas, cell, column - 1, row) : 0)
                        + (column == end - 1 && end < columns ? Edge(canvas, cell, column + 1, row) : 0)
                        + (row > 0 && !overlap.IsTaken(cell - columns) ? Edge(canvas, cell, column, row - 1) : 0)
                        + (row < last && !overlap.IsTaken(cell + columns) ? Edge(canvas, cell, column, row + 1) : 0);
                    if (cost > 0)
                    {
                        seam.Add(new SeamCell((ushort)column, (ushort)row, (ushort)cost));
                    }
                }
            }
        }
    }

    /// <summary>Notes a probe in the old cell across the seam from a taken one, and returns that edge's cost.</summary>
    private int Edge(Canvas canvas, int taken, int column, int row)
    {
        Layer owner = canvas.Owner(column, row);
        Vector2 at = canvas.Centre(column, row);
        probes.Add(new SeamProbe(at, owner.Place.Index, owner.Own(at)));
        int old = row * overlap.Width + column, cost = overlap.Costs[taken] + overlap.Costs[old];
        bool onJoint = costs.IsOnJoint(taken) || costs.IsOnJoint(old);
        probeCosts.Add(onJoint || OwnersClaim(canvas, column, row) == Claim.New ? -1 : cost);
        return cost;
    }

    /// <summary>
    /// A spread of the probes, less those where shapes clash: that is no step in tone, and would stain.
    /// </summary>
    private SeamProbe[] ToneProbes()
    {
        // A patch of a few pixels has no tone apart from its texture.
        if (Math.Min(overlap.Width, overlap.Height) < 8)
        {
            return [];
        }

        int step = Math.Max(2, probes.Count / MostProbes);
        int[] spread =
            [.. Enumerable.Range(0, probes.Count / step).Select(i => i * step).Where(i => probeCosts[i] >= 0)];
        float reach = (overlap.Width + overlap.Height) * plan.Cell / 8f;

        // A step in tone lasts along the seam, so a probe is judged beside those near it.
        bool IsTypical(int probe)
        {
            int votes = 0;
            foreach (int other in spread)
            {
                Vector2 apart = probes[other].At - probes[probe].At;
                votes += MathF.Abs(apart.X) + MathF.Abs(apart.Y) > reach
                    ? 0
                    : Clash * probeCosts[other] >= probeCosts[probe] ? 1 : -1;
            }

            return votes > 0;
        }

        return spread.Length < FewestProbes ? [] : [.. spread.Where(IsTypical).Select(i => probes[i])];
    }

    /// <summary>
    /// The weights, with one more cell where the site meets a border, so that they do not fade there.
    /// </summary>
    private Mask MakeMask(Site site)
    {
        bool endsX = !plan.Tiling.HasFlag(Tiling.X), endsY = !plan.Tiling.HasFlag(Tiling.Y);
        int left = endsX && site.Box.Left <= 0 ? 1 : 0, right = endsX && site.Box.Right >= plan.Width ? 1 : 0;
        int top = endsY && site.Box.Top <= 0 ? 1 : 0, bottom = endsY && site.Box.Bottom >= plan.Height ? 1 : 0;
        int columns = overlap.Width, rows = overlap.Height;
        var mask = new Mask(
            left + columns + right, top + rows + bottom, site.Corner - new Vector2(left, top) * plan.Cell, plan.Cell);
        for (int y = 0; y < mask.Height; y++)
        {
            ReadOnlySpan<byte> weights = overlap.Weights.AsSpan(Math.Clamp(y - top, 0, rows - 1) * columns, columns);
            Span<byte> target = mask.Weights.AsSpan(y * mask.Width, mask.Width);
            (target[0], target[^1]) = (weights[0], weights[^1]);
            weights.CopyTo(target[left..]);
        }

        if ((long)plan.Width * plan.Height > PackFrom)
        {
            mask.Pack();
        }

        return mask;
    }
}
