using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Matching;
using Texgraft.Seams;

namespace Texgraft.Quilting;

/// <summary>Joins a chosen window to a canvas, and makes the piece. One instance serves one worker.</summary>
internal sealed class Stitcher(QuiltPlan plan, Progress progress)
{
    /// <summary>The cost of a cell where old and new are unrelated, on average.</summary>
    public const int Unrelated = 256;

    /// <summary>What any cell costs, so that a seam takes no long way round for a trifle.</summary>
    private const int Least = 4;
    private const float ScarGain = 0.9f;

    private const int MostProbes = 48;

    /// <summary>The pixels in a layout from which its masks are stored as runs.</summary>
    private const int PackFrom = 2048 * 2048;

    private readonly Overlap overlap = new();
    private readonly Joiner joiner = new(progress);
    private readonly List<CellRun> runs = [];
    private readonly List<SeamCell> seam = [];
    private readonly List<SeamProbe> probes = [];
    private readonly float[] chances = new float[plan.Samples.Count];
    private int[] line = [];

    /// <summary>Null if the window improves nothing.</summary>
    public Piece? Stitch(Canvas canvas, Candidate chosen, IReadOnlyList<Piece?> pieces)
    {
        overlap.Reset(canvas.Columns, canvas.Rows);
        SetClaims(canvas);
        SetCosts(canvas, chosen);
        if (plan.Guide is not null)
        {
            FollowGuide(canvas, chosen, plan.Guide);
        }

        joiner.Join(overlap, plan.Seam, canvas.Site.Depth);
        Trace(canvas);
        if (runs.Count == 0)
        {
            return null;
        }

        Point from = Alignment.Refine(plan, canvas, chosen, probes, pieces);
        Matrix3x2 toSample = chosen.Source.ToSample;
        toSample.Translation = toSample.Apply(new Vector2(from.X, from.Y) - canvas.Site.Corner);

        // A patch of a few pixels has no tone apart from its texture.
        int count = Math.Min(overlap.Width, overlap.Height) < 8 ? 0 : Math.Min(MostProbes, probes.Count / 3);
        var patch = new Patch(chosen.Source.Sample, toSample, MakeMask(canvas.Site))
        {
            Probes = [.. Enumerable.Range(0, count).Select(i => probes[(2 * i + 1) * probes.Count / (2 * count)])],
        };
        return new Piece(canvas.Site, chosen.Source, from, [.. runs], patch) { Seam = [.. seam] };
    }

    /// <summary>The new patch must have empty cells and those beside them; the old, those where it runs on outside.</summary>
    private void SetClaims(Canvas canvas)
    {
        int columns = canvas.Columns, rows = canvas.Rows;
        bool anyFixed = canvas.Layers.Any(layer => layer.Piece.IsFixed is not null);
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
                    : (known & outside) != 0 || (anyFixed && IsFixed(canvas, column, row)) ? Claim.Old
                    : Claim.Free;
            }
        }
    }

    private static bool IsFixed(Canvas canvas, int column, int row)
    {
        Layer owner = canvas.Owner(column, row);
        Vector2 point = owner.Own(canvas.Centre(column, row));
        return owner.Piece.IsFixed?.Invoke(new Point((int)point.X, (int)point.Y)) == true;
    }

    private void SetCosts(Canvas canvas, Candidate chosen)
    {
        FeaturePlane plane = chosen.Source.Plane;
        int grain = plan.Grain, width = canvas.Width, columns = canvas.Columns;
        float scale = Unrelated / (2 * (plan.Variance + 1) * grain * grain);
        line = line.Length < width + WindowDistance.Step ? new int[width + WindowDistance.Step] : line;
        for (int row = 0; row < canvas.Rows; row++)
        {
            for (int x = 0; x < width; x += Vector<uint>.Count)
            {
                Vector<int> sum = default;
                for (int y = row * grain; y < (row + 1) * grain; y++)
                {
                    var keep = new Vector<uint>(canvas.Known, y * width + x);
                    sum += WindowDistance.Distances(
                        new Vector<uint>(canvas.Values, y * width + x) & keep,
                        new Vector<uint>(plane.Values, (chosen.Y + y) * plane.Width + chosen.X + x) & keep);
                }

                sum.CopyTo(line, x);
            }

            Span<int> costs = overlap.Costs.AsSpan(row * columns, columns), gains = overlap.Gains.AsSpan(row * columns, columns);
            ReadOnlySpan<int> scars = canvas.Scars.AsSpan(row * columns, columns);
            for (int column = 0; column < costs.Length; column++)
            {
                int sum = grain == 1 ? line[column] : line[2 * column] + line[2 * column + 1];
                costs[column] = Least + Math.Min(float.ConvertToIntegerNative<int>(sum * scale), Overlap.MostCost / 16);
                gains[column] = float.ConvertToIntegerNative<int>(scars[column] * ScarGain);
            }
        }
    }

    /// <summary>A cell gains by going to whichever of old and new the guide asks for there.</summary>
    private void FollowGuide(Canvas canvas, Candidate chosen, Guide guide)
    {
        for (int cell = 0; cell < overlap.Count; cell++)
        {
            int column = cell % canvas.Columns, row = cell / canvas.Columns;
            if (overlap.Claims[cell] != Claim.Free)
            {
                continue;
            }

            Vector2 place = plan.Place(canvas.Centre(column, row)), inWindow = new Vector2(column + 0.5f, row + 0.5f) * plan.Grain;
            Layer owner = canvas.Owner(column, row);
            float gain = Misfit(guide, place, owner.Piece.Source, inWindow + new Vector2(owner.Corner.X, owner.Corner.Y))
                - Misfit(guide, place, chosen.Source, inWindow + new Vector2(chosen.X, chosen.Y));
            overlap.Gains[cell] += (int)(gain * 2 * Unrelated);
        }
    }

    /// <summary>From 0, where a point of a source suits the guide, to 1.</summary>
    private float Misfit(Guide guide, Vector2 place, Source source, Vector2 point)
    {
        if (guide.IsLabelled)
        {
            return MathF.Min(1, Feature.Distance(guide.Wanted(place), source.Labels!.Nearest(point)) / (float)Search.OtherLabel);
        }

        guide.Chances(place, chances);
        return MathF.Max(0, 1 - 10 * chances[source.Sample]);
    }

    /// <summary>Lists the runs of cells taken, and the seam between them and the old.</summary>
    private void Trace(Canvas canvas)
    {
        int columns = overlap.Width, rows = overlap.Height;
        runs.Clear();
        seam.Clear();
        probes.Clear();
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<byte> weights = overlap.Weights.AsSpan(row * columns, columns);
            for (int start = 0, end; weights[start..].IndexOfAnyInRange<byte>(128, 255) is >= 0 and var gap; start = end)
            {
                start += gap;
                end = weights[start..].IndexOfAnyInRange<byte>(0, 127) is >= 0 and var length ? start + length : columns;
                runs.Add(new CellRun((ushort)row, (ushort)start, (ushort)end));
                for (int column = start, cell = row * columns + start; column < end; column++, cell++)
                {
                    int cost = (column == start && start > 0 ? Edge(canvas, cell, column - 1, row) : 0)
                        + (column == end - 1 && end < columns ? Edge(canvas, cell, column + 1, row) : 0)
                        + (row > 0 && !overlap.IsTaken(cell - columns) ? Edge(canvas, cell, column, row - 1) : 0)
                        + (row < rows - 1 && !overlap.IsTaken(cell + columns) ? Edge(canvas, cell, column, row + 1) : 0);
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
        return overlap.Costs[taken] + overlap.Costs[row * overlap.Width + column];
    }

    /// <summary>The weights, with one more cell where the site meets a border, so that they do not fade there.</summary>
    private Mask MakeMask(Site site)
    {
        bool endsX = !plan.Tiling.HasFlag(Tiling.X), endsY = !plan.Tiling.HasFlag(Tiling.Y);
        int left = endsX && site.Box.Left <= 0 ? 1 : 0, right = endsX && site.Box.Right >= plan.Width ? 1 : 0;
        int top = endsY && site.Box.Top <= 0 ? 1 : 0, bottom = endsY && site.Box.Bottom >= plan.Height ? 1 : 0;
        int columns = overlap.Width, rows = overlap.Height;
        var mask = new Mask(left + columns + right, top + rows + bottom, site.Corner - new Vector2(left, top) * plan.Cell, plan.Cell);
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
