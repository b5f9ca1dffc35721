using System.Drawing;
using System.Runtime.CompilerServices;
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
    private const float ScarGain = 0.9f, Hiding = 2;

    private const int MostProbes = 64;

    /// <summary>How many times the median cost makes an edge of a seam a clash of shapes.</summary>
    private const float Clash = 2.5f;

    /// <summary>The pixels in a layout from which its masks are stored as runs.</summary>
    private const int PackFrom = 2048 * 2048;

    private readonly Overlap overlap = new();
    private readonly Joiner joiner = new(progress);
    private readonly BandedCut banded = new(progress);
    private readonly List<CellRun> runs = [];
    private readonly List<SeamCell> seam = [];
    private readonly List<SeamProbe> probes = [];
    private readonly List<int> probeCosts = [];
    private readonly float[] chances = new float[plan.Samples.Count];
    private int[] line = [];

    /// <summary>Null if the window improves nothing.</summary>
    public Piece? Stitch(Canvas canvas, Candidate chosen, IReadOnlyList<Piece?> pieces)
    {
        overlap.Reset(canvas.Columns, canvas.Rows);
        SetClaims(canvas);
        SetCosts(canvas, chosen);
        if (plan.OutlineWeight > 0)
        {
            SpareOutlines(canvas, chosen);
        }

        if (plan.Guide is not null)
        {
            FollowGuide(canvas, chosen, plan.Guide);
        }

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
        return new Piece(canvas.Site, chosen.Source, from, [.. runs], patch) { Seam = [.. seam] };
    }

    /// <summary>The new patch must have empty cells and those beside them; the old, those where it runs on outside.</summary>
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

    private void SetCosts(Canvas canvas, Candidate chosen)
    {
        FeaturePlane plane = chosen.Source.Plane;
        int grain = plan.Grain, width = canvas.Width, columns = canvas.Columns;
        float scale = Unrelated / (2 * (plan.Variance + 1) * grain * grain);
        line = line.Length < width + WindowDistance.Step ? new int[width + WindowDistance.Step] : line;
        for (int row = 0; row < canvas.Rows; row++)
        {
            int length = canvas.Known.AsSpan(row * grain * width, width).LastIndexOf(Feature.AllLanes) + 1;
            for (int x = 0; x < length; x += Vector<uint>.Count)
            {
                Vector<float> sum = default;
                for (int y = row * grain; y < (row + 1) * grain; y++)
                {
                    sum += Visible(canvas, plane, y * width + x, (chosen.Y + y) * plane.Width + chosen.X + x, y < canvas.Height - 1);
                }

                Vector.ConvertToInt32Native(Vector.MinNative(sum * scale, new(Overlap.MostCost / 32))).CopyTo(line, x);
            }

            Span<int> costs = overlap.Costs.AsSpan(row * columns, columns), gains = overlap.Gains.AsSpan(row * columns, columns);
            ReadOnlySpan<int> scars = canvas.Scars.AsSpan(row * columns, columns);
            for (int column = 0; column < length / grain; column++)
            {
                costs[column] = Least + (grain == 1 ? line[column] : line[2 * column] + line[2 * column + 1]);
                gains[column] = float.ConvertToIntegerNative<int>(scars[column] * ScarGain);
            }
        }
    }

    /// <summary>The squared distances of some pixels, less where an edge that both old and new have would hide them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Visible(Canvas canvas, FeaturePlane plane, int at, int from, bool hasRowBelow)
    {
        static Vector<int> Edges(uint[] values, int at, int below, Vector<uint> here, Vector<uint> across, Vector<uint> down) =>
            WindowDistance.Distances(here & across, new Vector<uint>(values, at + 1) & across)
            + WindowDistance.Distances(here & down, new Vector<uint>(values, at + below) & down);

        int below = hasRowBelow ? canvas.Width : 0;
        Vector<uint> known = new(canvas.Known, at), old = new(canvas.Values, at), fresh = new(plane.Values, from);
        Vector<uint> across = known & new Vector<uint>(canvas.Known, at + 1), down = known & new Vector<uint>(canvas.Known, at + below);
        Vector<float> distance = Vector.ConvertToSingle(WindowDistance.Distances(old & known, fresh & known));
        Vector<float> edges = Vector.ConvertToSingle(Vector.Min(
            Edges(canvas.Values, at, below, old, across, down),
            Edges(plane.Values, from, hasRowBelow ? plane.Width : 0, fresh, across, down)));
        return distance * distance / (distance + edges * Hiding + Vector<float>.One);
    }

    /// <summary>A seam would break an outline wherever only one of old and new is marked.</summary>
    private void SpareOutlines(Canvas canvas, Candidate chosen)
    {
        int shift = plan.Grain - 1, cost = (int)(plan.OutlineWeight * Unrelated / (2 * plan.Grain * plan.Grain));
        for (int y = 0; y < canvas.Height; y++)
        {
            for (int x = 0, at = y * canvas.Width; x < canvas.Width; x++, at++)
            {
                uint differs = (canvas.Values[at] ^ chosen.Source.Plane[chosen.X + x, chosen.Y + y]) >> 31 & canvas.Known[at];
                overlap.Costs[(y >> shift) * canvas.Columns + (x >> shift)] += (int)differs * cost;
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
        probeCosts.Clear();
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
        probeCosts.Add(overlap.Costs[taken] + overlap.Costs[row * overlap.Width + column]);
        return probeCosts[^1];
    }

    /// <summary>A spread of the probes, less those where shapes clash: that is no step in tone, and would stain.</summary>
    private SeamProbe[] ToneProbes()
    {
        // A patch of a few pixels has no tone apart from its texture.
        if (Math.Min(overlap.Width, overlap.Height) < 8 || probes.Count == 0)
        {
            return [];
        }

        Span<int> spread = stackalloc int[15];
        for (int i = 0; i < spread.Length; i++)
        {
            spread[i] = probeCosts[i * probes.Count / spread.Length];
        }

        spread.Sort();
        int limit = (int)(Clash * spread[spread.Length / 2]), step = Math.Max(2, probes.Count / MostProbes);
        return [.. probes.Where((_, i) => i % step == 0 && probeCosts[i] <= limit)];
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
