using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// What a seam through each cell of a window would cost, one candidate to a vector lane. It pays for its length and
/// for the mismatch that no outline hides. That is the step in the cell itself, and the low-pass error all round it,
/// which keeps a seam from slipping through a gap between elements that do not belong side by side. One instance serves
/// one worker.
/// </summary>
internal sealed class SeamCosts(PatchPlan plan, Window window)
{
    /// <summary>The cost of a seam's mere length, which keeps it from wandering where all is equal.</summary>
    private const float Length = 0.015f;

    /// <summary>The steps in grain and in shapes count alike.</summary>
    private const float FineWeight = 0.5f, SoftWeight = 0.5f;

    /// <summary>
    /// The weight of the squared low-pass error, and how slowly that fades over blocks of 2 x 2 cells.
    /// </summary>
    private const float Context = 1.5f, Fade = 0.4f;

    /// <summary>The error assumed where nothing is known, over its mean elsewhere.</summary>
    private const float Unknown = 1.2f;

    /// <summary>The cost of a cell that the sample does not reach, and of one that is not there to be seen.</summary>
    private const float Barred = 16, Unseen = 1f / Overlap.Unrelated;

    /// <summary>
    /// A mismatch is half hidden where it is this many times the outline that old or new has there: one element then
    /// seems to lie over another. In a pattern nothing does, so little is hidden.
    /// </summary>
    private const float Hiding = 8, HidingInPattern = 1.2f;

    /// <summary>
    /// The share that no outline hides, so that a gap which old and new share is the better place still.
    /// </summary>
    private const float Exposed = 0.2f;

    /// <summary>The weight of the square of what is seen: one cut stone is worse than a long, faint seam.</summary>
    private const float Gross = 1.5f;

    /// <summary>
    /// How much of a cell's broad cost its parts keep. With all of it, seams run straight through detail.
    /// </summary>
    private const float Inherited = 0.25f;

    /// <summary>
    /// A step in broad tone of this cost is half believed, since large elements give some by chance. A large one is
    /// known only roughly, to this share of its cost.
    /// </summary>
    private const float ChanceShade = 0.25f, RoughShade = 0.2f;

    private readonly float hiding = Array.Exists(plan.Patterns, pattern => pattern is not null)
        ? HidingInPattern
        : Hiding;
    private Vector<uint>[] fine = [], soft = [], edges = [];
    private Vector<float>[] costs = [], broad = [], around = [];

    /// <summary>Prices each cell for each of some candidates.</summary>
    public ReadOnlySpan<Vector<float>> Price(ReadOnlySpan<Candidate> batch)
    {
        Reserve();
        for (int lane = 0; lane < batch.Length; lane++)
        {
            var (image, x, y, _, _) = batch[lane];
            Span<uint> fines = Lane(fine, lane), softs = Lane(soft, lane), steps = Lane(edges, lane);
            uint[] fineValues = image.Fine.Values, softValues = image.Soft.Values;
            int[] edgeValues = image.Edges;
            int width = image.Fine.Width, corner = y * width + x, to = 0;
            foreach (ref readonly KnownCell cell in window.Known)
            {
                int at = corner + cell.Y * width + cell.X;
                (fines[to], softs[to], steps[to]) = (fineValues[at], softValues[at], (uint)edgeValues[at]);
                to += Vector<uint>.Count;
            }
        }

        return Combine();
    }

    /// <summary>Prices each cell for the patch that is laid, in the first lane. It may lie at any angle.</summary>
    public ReadOnlySpan<Vector<float>> Price(SearchImage image, Matrix3x2 toImage)
    {
        Reserve();
        int downsampling = plan.Downsampling, to = 0;
        Matrix3x2 toPlane = new Matrix3x2(downsampling, 0, 0, downsampling, window.Origin.X, window.Origin.Y)
            .Then(toImage) * (1f / downsampling);
        foreach (ref readonly KnownCell cell in window.Known)
        {
            int at = image.Fine.IndexOf(toPlane.Apply(new Vector2(cell.X + 0.5f, cell.Y + 0.5f)));
            (fine[to], soft[to]) = (new(image.Fine.Values[at]), new(image.Soft.Values[at]));
            edges[to] = new((uint)image.Edges[at]);
            to++;
        }

        return Combine();
    }

    /// <summary>The cost of a smaller cell inside one of the window's, for the patch that was last priced.</summary>
    /// <param name="distance">The squared distance of old and new there.</param>
    /// <param name="edge">Their own squared steps to the cells round it.</param>
    /// <param name="endsOutline">Whether only one of them is marked.</param>
    public float Within(int cell, float distance, float edge, bool endsOutline)
    {
        Vector<float> mismatch = broad[cell] * Inherited + new Vector<float>(distance * plan.CostScale);
        return Inherited * Length + Seen(mismatch, new(edge * plan.CostScale))[0] + (endsOutline ? OutlineCost : 0);
    }

    /// <summary>
    /// For the patch that was last priced, how far the shapes of old and new differ in the nth known cell, and how
    /// strong their outlines are there.
    /// </summary>
    /// <param name="shade">How far their broad tones differ there, which is no difference of shape.</param>
    public (float Step, float Outline) Compare(int known, Vector4 shade)
    {
        float square = shade.LengthSquared() * plan.CostScale;
        Vector4 step = Feature.Unpack(soft[known][0]) - Feature.Unpack(window.Known[known].Soft)
            - shade * (square / (square + ChanceShade));
        return (MathF.Max(0, step.LengthSquared() * plan.CostScale - RoughShade * square),
            (edges[known][0] + window.Known[known].Edge) * plan.CostScale);
    }

    /// <summary>At a weight of 1, ending a marked outline costs a quarter of what unrelated pixels do.</summary>
    private float OutlineCost => plan.OutlineWeight / 4;

    private static Span<uint> Lane(Vector<uint>[] values, int lane) =>
        MemoryMarshal.Cast<Vector<uint>, uint>(values.AsSpan())[lane..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Seen(Vector<float> mismatch, Vector<float> outline)
    {
        Vector<float> unhidden = mismatch / (mismatch + outline * hiding + new Vector<float>(Unseen));
        Vector<float> seen = mismatch * (new Vector<float>(Exposed) + unhidden * (1 - Exposed));
        return seen + seen * seen * Gross;
    }

    private void Reserve()
    {
        if (costs.Length < window.Count)
        {
            int length = window.Count + window.Count / 4;
            (fine, soft, edges) = (new Vector<uint>[length], new Vector<uint>[length], new Vector<uint>[length]);
            (costs, broad, around) = (new Vector<float>[length], new Vector<float>[length], new Vector<float>[length]);
        }
    }

    private ReadOnlySpan<Vector<float>> Combine()
    {
        ReadOnlySpan<KnownCell> known = window.Known;
        Span<Vector<float>> blocks = around.AsSpan(0, window.Blocks.Width * window.Blocks.Height);
        var (lanes, scale, mean) = (new Vector<uint>(Feature.AllLanes), plan.CostScale, Vector<float>.Zero);
        costs.AsSpan(0, window.Count).Fill(new Vector<float>(Unseen));
        for (int i = 0; i < known.Length; i++)
        {
            Vector<int> distance = WindowDistance.Distances(soft[i] & lanes, new Vector<uint>(known[i].Soft) & lanes);
            mean += broad[known[i].Index] = Vector.ConvertToSingle(distance) * scale;
        }

        // The error is blurred less the unknown's level, so that a cell which is not known adds nothing to it.
        Vector<float> unknown = mean * (Unknown / Math.Max(1, known.Length));
        blocks.Clear();
        foreach (ref readonly KnownCell cell in known)
        {
            blocks[cell.Block] += broad[cell.Index] - unknown;
        }

        Blur(blocks, window.Blocks.Width);
        for (int i = 0; i < known.Length; i++)
        {
            int cell = known[i].Index;
            Vector<float> error = blocks[known[i].Block] * 0.25f + unknown;
            broad[cell] = broad[cell] * SoftWeight + error * error * Context;
            Vector<uint> own = new(known[i].Fine), endsOutline = (fine[i] ^ own) >>> 31;
            Vector<float> step = Vector.ConvertToSingle(WindowDistance.Distances(fine[i] & lanes, own & lanes)) * scale;
            Vector<float> edge =
                Vector.ConvertToSingle(Vector.AsVectorInt32(edges[i]) + new Vector<int>(known[i].Edge)) * scale;
            Vector<float> cost = new Vector<float>(Length) + Seen(broad[cell] + step * FineWeight, edge)
                + Vector.ConvertToSingle(Vector.AsVectorInt32(endsOutline)) * OutlineCost;
            Vector<uint> shows = Vector.Equals(fine[i] & new Vector<uint>(Feature.Barred), Vector<uint>.Zero);
            costs[cell] = Vector.ConditionalSelect(Vector.AsVectorInt32(shows), cost, new Vector<float>(Barred));
        }

        return costs;
    }

    /// <summary>An exponential blur: down, up, right and left.</summary>
    private static void Blur(Span<Vector<float>> grid, int columns)
    {
        float keep = Fade, take = 1 - Fade;
        for (int block = columns; block < grid.Length; block++)
        {
            grid[block] = grid[block] * take + grid[block - columns] * keep;
        }

        for (int block = grid.Length - columns - 1; block >= 0; block--)
        {
            grid[block] = grid[block] * take + grid[block + columns] * keep;
        }

        for (int x = 1; x < columns; x++)
        {
            for (int block = x; block < grid.Length; block += columns)
            {
                grid[block] = grid[block] * take + grid[block - 1] * keep;
            }
        }

        for (int x = columns - 2; x >= 0; x--)
        {
            for (int block = x; block < grid.Length; block += columns)
            {
                grid[block] = grid[block] * take + grid[block + 1] * keep;
            }
        }
    }
}
