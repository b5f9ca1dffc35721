using System.Runtime.CompilerServices;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>Prices a seam through each cell of an overlap. One instance serves one worker.</summary>
internal sealed class SeamCosts(QuiltPlan plan)
{
    /// <summary>The cost of a cell where old and new are unrelated and nothing hides it, on average.</summary>
    private const int Unrelated = 512;

    /// <summary>What any cell costs, so that a seam takes no long way round for a trifle.</summary>
    private const int Least = 12;

    /// <summary>
    /// The share of an old seam's cost that hiding it gains. Below 1, a mere tie leaves things as they are.
    /// </summary>
    private const float ScarGain = 0.85f;

    /// <summary>
    /// A difference costs half where it is this many times the edge that both old and new have there.
    /// </summary>
    private const float Hiding = 5;

    /// <summary>The weight of the squared <see cref="LowPassError"/>. More makes seams run straight.</summary>
    private const float Context = 1.5f;

    private readonly LowPassError discord = new(plan);
    private readonly float[] chances = new float[plan.Samples.Count];
    private int[] distances = [], edges = [], edgesAbove = [];
    private bool[] hidden = [];

    private bool ByShapes => plan.Sources[0].Soft is not null;

    /// <summary>
    /// Whether old and new share a strong edge in a known cell, so that their tones may rightly differ there.
    /// </summary>
    public bool IsOnJoint(int cell) => hidden[cell];

    /// <summary>Writes costs and gains. The claims must be set.</summary>
    public void Price(Canvas canvas, Candidate chosen, Overlap overlap)
    {
        if (distances.Length < canvas.Width + WindowDistance.Step)
        {
            int length = canvas.Width + WindowDistance.Step;
            (distances, edges, edgesAbove) = (new int[length], new int[length], new int[length]);
        }

        hidden = hidden.Length < overlap.Count ? new bool[overlap.Count] : hidden;
        Array.Clear(edgesAbove);
        if (ByShapes)
        {
            discord.Measure(canvas, chosen);
        }

        for (int row = 0; row < canvas.Rows; row++)
        {
            PriceRow(canvas, chosen, overlap, row);
        }

        if (plan.OutlineWeight > 0)
        {
            SpareOutlines(canvas, chosen, overlap);
        }

        if (plan.Guide is not null)
        {
            FollowGuide(canvas, chosen, overlap, plan.Guide);
        }
    }

    /// <summary>
    /// The squared distance of old and new, less where both have an edge: a seam along a joint is not seen.
    /// </summary>
    private void PriceRow(Canvas canvas, Candidate chosen, Overlap overlap, int row)
    {
        int grain = plan.Stride, first = row * canvas.Columns;
        int length = canvas.Known.AsSpan(row * grain * canvas.Width, canvas.Width).LastIndexOf(Feature.AllLanes) + 1;
        for (int x = 0; x < length; x += Vector<uint>.Count)
        {
            Vector<int> distance = default, edge = default;
            for (int y = row * grain; y < (row + 1) * grain; y++)
            {
                Measure(canvas, chosen, x, y, ref distance, ref edge);
            }

            distance.CopyTo(distances, x);
            edge.CopyTo(edges, x);
        }

        // An edge counts as a joint once it is as strong as the distance between unrelated pixels.
        float scale = Unrelated / (2 * (plan.Variance + 1) * grain * grain), joint = Unrelated / scale;
        Span<int> costs = overlap.Costs.AsSpan(first, length / grain);
        Span<int> gains = overlap.Gains.AsSpan(first, costs.Length);
        ReadOnlySpan<int> scars = canvas.Scars.AsSpan(first, costs.Length);
        for (int column = 0, before = 0; column < costs.Length; column++)
        {
            float distance = grain == 1 ? distances[column] : distances[2 * column] + distances[2 * column + 1];
            int edge = grain == 1 ? edges[column] : edges[2 * column] + edges[2 * column + 1];
            float seen = distance * distance / (distance + Hiding * (edge + (before + edgesAbove[column]) / 2) + 1);
            float around = ByShapes ? discord[column * grain, row * grain] : 0;
            float cost = seen * scale + Context * Unrelated * around * around;
            costs[column] = Least + float.ConvertToIntegerNative<int>(float.MinNative(cost, Overlap.MostCost / 16));
            gains[column] = float.ConvertToIntegerNative<int>(scars[column] * ScarGain);
            hidden[first + column] = edge + before + edgesAbove[column] > joint;
            before = edgesAbove[column] = edge;
        }
    }

    /// <summary>
    /// Adds the distances of some pixels, and the lesser of old's and new's steps to the right and down.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Measure(
        Canvas canvas, Candidate chosen, int x, int y, ref Vector<int> distance, ref Vector<int> edge)
    {
        FeaturePlane plane = chosen.Source.Plane;
        int at = y * canvas.Width + x, from = (chosen.Y + y) * plane.Width + chosen.X + x;
        int rows = y < canvas.Height - 1 ? 1 : 0;
        Vector<uint> known = new(canvas.Known, at), old = new(canvas.Values, at), fresh = new(plane.Values, from);
        Vector<uint> across = known & new Vector<uint>(canvas.Known, at + 1);
        Vector<uint> down = known & new Vector<uint>(canvas.Known, at + rows * canvas.Width);
        distance += Between(old, fresh, known);
        edge += Vector.Min(
            Between(old, new(canvas.Values, at + 1), across), Between(fresh, new(plane.Values, from + 1), across))
            + Vector.Min(
                Between(old, new(canvas.Values, at + rows * canvas.Width), down),
                Between(fresh, new(plane.Values, from + rows * plane.Width), down));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Between(Vector<uint> a, Vector<uint> b, Vector<uint> lanes) =>
        WindowDistance.Distances(a & lanes, b & lanes);

    /// <summary>A seam would break an outline wherever only one of old and new is marked.</summary>
    private void SpareOutlines(Canvas canvas, Candidate chosen, Overlap overlap)
    {
        int shift = plan.Stride - 1, cost = (int)(plan.OutlineWeight * Unrelated / (4 * plan.Stride * plan.Stride));
        for (int y = 0; y < canvas.Height; y++)
        {
            for (int x = 0, at = y * canvas.Width; x < canvas.Width; x++, at++)
            {
                uint differs =
                    (canvas.Values[at] ^ chosen.Source.Plane[chosen.X + x, chosen.Y + y]) >> 31 & canvas.Known[at];
                overlap.Costs[(y >> shift) * canvas.Columns + (x >> shift)] += (int)differs * cost;
            }
        }
    }

    /// <summary>A cell gains by going to whichever of old and new the guide asks for there.</summary>
    private void FollowGuide(Canvas canvas, Candidate chosen, Overlap overlap, Guide guide)
    {
        for (int cell = 0; cell < overlap.Count; cell++)
        {
            int column = cell % canvas.Columns, row = cell / canvas.Columns;
            if (overlap.Claims[cell] != Claim.Free)
            {
                continue;
            }

            Vector2 place = plan.Place(canvas.Centre(column, row));
            Vector2 inWindow = new Vector2(column + 0.5f, row + 0.5f) * plan.Stride;
            Layer owner = canvas.Owner(column, row);
            float gain =
                Misfit(guide, place, owner.Piece.Source, inWindow + new Vector2(owner.Corner.X, owner.Corner.Y))
                - Misfit(guide, place, chosen.Source, inWindow + new Vector2(chosen.X, chosen.Y));
            overlap.Gains[cell] += (int)(gain * Unrelated);
        }
    }

    /// <summary>From 0, where a point of a source suits the guide, to 1.</summary>
    private float Misfit(Guide guide, Vector2 place, Source source, Vector2 point)
    {
        if (guide.IsLabelled)
        {
            return MathF.Min(
                1, Feature.Distance(guide.Wanted(place), source.Labels!.Nearest(point)) / (float)Search.OtherLabel);
        }

        guide.Chances(place, chances);
        return MathF.Max(0, 1 - 10 * chances[source.Sample]);
    }
}
