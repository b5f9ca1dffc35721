using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// How often each part of each sample shows so far, and the price that evens that out, after Kaspar and others, "Self
/// Tuning Texture Optimization". A search left to itself takes the sample's middle, which every window can reach, and
/// its dull parts, which match anything. Workers add to the counts at once; prices hold for a whole wave.
/// </summary>
internal sealed class UseCount
{
    /// <summary>A sample is counted in this many blocks each way.</summary>
    private const int Blocks = 24;

    /// <summary>
    /// A price is the excess of use over this much of the mean use, plus one showing. Without that share, the price of
    /// a rim that cannot be shown would grow without end.
    /// </summary>
    private const float Leeway = 0.1f;

    /// <summary>
    /// A part that has not had its share gets no more credit than this, or seams would be cut along the rim.
    /// </summary>
    private const float MostCredit = 1;

    private readonly Tally[] tallies;

    private UseCount(IEnumerable<Tally> tallies) => this.tallies = [.. tallies];

    /// <summary>
    /// Two counts with one total, for waves to take in turn. While one is in use, the other can be priced.
    /// </summary>
    public static UseCount[] Pair(PatchPlan plan)
    {
        var first = new UseCount(plan.Samples.Samples.Select((sample, i) => new Tally(
            sample.Size, plan.Planes[i], plan.Wraps.ElementAtOrDefault(i),
            new Landmarks(plan.Features.Planes[i], plan.Features.Downsampling), new long[Blocks * Blocks])));
        return [first, new UseCount(first.tallies.Select(tally => tally.WithSameTotal()))];
    }

    /// <summary>Notes that an area round a point of a sample now shows, or, if negative, has been covered.</summary>
    public void Add(int sample, Vector2 point, float area) =>
        Interlocked.Add(ref tallies[sample].Added[tallies[sample].BlockAt(point)], (long)(area * Tally.Parts));

    /// <summary>Takes what was added into the total, and sets the prices by that.</summary>
    public void SetPrices() => Array.ForEach(tallies, tally => tally.SetPrices());

    /// <summary>The mean price of a rectangle of a sample: 0 if it has had its share, and less if it has not.</summary>
    public float Price(int sample, Vector2 centre, Vector2 size) => tallies[sample].Price(centre, size);

    public float Price(int sample, Vector2 point) => tallies[sample].Price(point);

    /// <summary>The summed strength of the landmarks in a rectangle that have had their share.</summary>
    public float SpentLandmarks(int sample, Vector2 centre, Vector2 size) =>
        tallies[sample].SpentLandmarks(centre, size);

    private sealed class Tally(Vector2 sampleSize, FeaturePlane plane, Tiling wraps, Landmarks landmarks, long[] areas)
    {
        /// <summary>
        /// Areas are whole numbers of these parts of a pixel, so that the order of adding does not matter.
        /// </summary>
        public const float Parts = 64;

        // The table holds the blocks twice each way, so that a rectangle can wrap.
        private const int Stride = 2 * Blocks + 1;

        private readonly float[] sums = new float[Stride * Stride], prices = new float[Blocks * Blocks];
        private readonly List<(Vector2 Place, float Strength)> spent = [];
        private readonly Vector2 block = sampleSize / Blocks;

        // Whether each block may be copied at all.
        private readonly bool[] clear = [.. Enumerable.Range(0, Blocks * Blocks).Select(i => plane.IsClear(
            (2 * (i % Blocks) + 1) * plane.Width / (2 * Blocks), (2 * (i / Blocks) + 1) * plane.Height / (2 * Blocks),
            1, 1))];

        public long[] Added { get; } = new long[Blocks * Blocks];

        public Tally WithSameTotal() => new(sampleSize, plane, wraps, landmarks, areas);

        public int BlockAt(Vector2 point)
        {
            Vector2 at =
                Vector2.ClampNative(wraps.Wrap(point, sampleSize) / block, Vector2.Zero, new Vector2(Blocks - 1));
            return (int)at.Y * Blocks + (int)at.X;
        }

        public void SetPrices()
        {
            for (int i = 0; i < areas.Length; i++)
            {
                (areas[i], Added[i]) = (areas[i] + Added[i], 0);
            }

            float showings = 1 / (Parts * block.X * block.Y);
            float mean = MathF.Max(0, areas.Sum() * showings / Math.Max(1, clear.AsSpan().Count(true)));
            for (int i = 0; i < prices.Length; i++)
            {
                prices[i] = clear[i] ? MathF.Max(-MostCredit, (areas[i] * showings - mean) / (1 + Leeway * mean)) : 0;
            }

            for (int y = 0; y < 2 * Blocks; y++)
            {
                float inRow = 0;
                for (int x = 0; x < 2 * Blocks; x++)
                {
                    inRow += prices[y % Blocks * Blocks + x % Blocks];
                    sums[(y + 1) * Stride + x + 1] = sums[y * Stride + x + 1] + inRow;
                }
            }

            // One more showing must not take a landmark past the mean, though each may show once.
            spent.Clear();
            spent.AddRange(
                landmarks.Spots.Where(spot => areas[BlockAt(spot.Place)] * showings > MathF.Max(0.5f, mean - 1)));
        }

        public float Price(Vector2 point) => prices[BlockAt(point)];

        public float Price(Vector2 centre, Vector2 size)
        {
            Vector2 corner = wraps.Wrap(centre - size / 2, sampleSize), last = Blocks * (Vector2.One + wraps.Axes());
            Vector2 low = Vector2.Clamp(Vector2.Round(corner / block), Vector2.Zero, last - Vector2.One);
            Vector2 high = Vector2.Clamp(Vector2.Round((corner + size) / block), low + Vector2.One, last);
            int top = (int)low.Y * Stride, bottom = (int)high.Y * Stride, left = (int)low.X, right = (int)high.X;
            return (sums[bottom + right] - sums[bottom + left] - sums[top + right] + sums[top + left])
                / ((high.X - low.X) * (high.Y - low.Y));
        }

        public float SpentLandmarks(Vector2 centre, Vector2 size)
        {
            float sum = 0;
            foreach (var (place, strength) in spent)
            {
                // Seams wander, so a landmark just outside the rectangle may show too.
                Vector2 apart = Vector2.Abs(wraps.Shorten(place - centre, sampleSize)) / size;
                sum += strength * Math.Clamp(3.5f - 5 * MathF.Max(apart.X, apart.Y), 0, 1);
            }

            return sum;
        }
    }
}
