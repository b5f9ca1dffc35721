using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// An image whose windows ask for a guide's labels. Its patches are small and many, so each is searched for only round
/// the few places whose labels fit best at a glance.
/// </summary>
internal sealed class TransferTarget : FlatTarget
{
    /// <summary>A glance compares about this many labels each way, and never more than so many.</summary>
    private const int GlanceTaps = 5, MostTaps = 8;

    /// <summary>The places that are scored at once.</summary>
    private const int Stretch = 256;

    /// <summary>The most by which chance multiplies a cost, lest one place serve all of a plain area.</summary>
    private const float Chance = 1.5f;

    /// <summary>Twins are avoided within this many patches; further off, a piece so small is not recognised.</summary>
    private const float TwinReach = 3;

    /// <summary>The cost of being half a period out of phase, over that of being in it.</summary>
    private const float OutOfPhase = 25;

    private readonly FeaturePlane guide;

    // Each image's labels at every so many pixels.
    private readonly FeaturePlane[] coarse;
    private readonly int stride;

    /// <param name="guide">The labels wanted, stretched over the image.</param>
    public TransferTarget(PatchPlan plan, Size size, Tiling tiling, FeaturePlane guide, Workers workers)
        : base(plan, SearchImage.All(plan, workers), size, tiling)
    {
        // The search round a proposal reaches further than 4 pixels, so a finer stride would find nothing more.
        (this.guide, stride) = (guide, Math.Max(4, plan.PatchSize / (GlanceTaps * plan.Downsampling)));
        coarse = Array.ConvertAll(Images, image =>
        {
            var (width, height) = (Math.Max(1, image.Fine.Width / stride), Math.Max(1, image.Fine.Height / stride));
            FeaturePlane labels = image.Labels!.Resample(Matrix3x2.CreateScale(stride), width, height, workers);
            labels.Exclude((x, y) => !image.Fine.IsClearAround(x * stride + stride / 2, y * stride + stride / 2, 0));
            return labels;
        });
    }

    public override void FindNear(int site, float reach, List<Neighbour> found) =>
        base.FindNear(site, MathF.Min(reach, TwinReach * Plan.PatchSize), found);

    public override void Look(int site, Window window, ref RandomStream random)
    {
        base.Look(site, window, ref random);
        (window.Sample, window.Labels) = (null, Wanted);
        int step = stride * Plan.Downsampling, columns = Math.Clamp(window.Columns * window.Cell / step, 1, MostTaps);
        Span<uint> wanted = stackalloc uint[columns * Math.Clamp(window.Rows * window.Cell / step, 1, MostTaps)];
        for (int i = 0; i < wanted.Length; i++)
        {
            wanted[i] = Wanted(window.Origin + new Vector2(i % columns + 0.5f, i / columns + 0.5f) * step);
        }

        var best = new Proposals();
        for (int image = 0; image < Images.Length; image++)
        {
            Propose(window, image, wanted, columns, best, ref random);
        }

        window.Proposals.AddRange(best.Places);
    }

    /// <summary>Offers the places of one image.</summary>
    /// <param name="wanted">The labels of the glance, row after row.</param>
    private void Propose(
        Window window, int index, ReadOnlySpan<uint> wanted, int columns, Proposals best, ref RandomStream random)
    {
        var (image, labels, rows) = (Images[index], coarse[index], wanted.Length / columns);
        Rectangle places = Places(image);
        places.Intersect(new Rectangle(0, 0, labels.Width - columns + 1, labels.Height - rows + 1));
        Span<Tap> taps = stackalloc Tap[wanted.Length];
        for (int i = 0; i < taps.Length; i++)
        {
            taps[i] = new Tap(i / columns * labels.Width + i % columns, wanted[i]);
        }

        Span<int> costs = stackalloc int[Stretch + WindowDistance.Step];
        for (int y = places.Top; y < places.Bottom; y++)
        {
            for (int left = places.Left; left < places.Right; left += Stretch)
            {
                int count = Math.Min(Stretch, places.Right - left);
                WindowDistance.Row(labels, y * labels.Width + left, count, taps, costs);

                // Neither phase nor chance makes a place better, so most are out by their cost alone.
                for (int i = 0; costs[i..count].IndexOfAnyInRange(0, best.Limit) is >= 0 and var skipped; i++)
                {
                    int x = left + (i += skipped);
                    if (labels.IsClear(x, y, columns, rows))
                    {
                        var corner = new Point(x * stride, y * stride);
                        float factor = PhaseFactor(window, image, corner) * random.Between(1, Chance);
                        best.Offer(image, corner, (costs[i] + taps.Length) * factor);
                    }
                }
            }
        }
    }

    private float PhaseFactor(Window window, SearchImage image, Point corner)
    {
        Vector2 inImage = new Vector2(corner.X, corner.Y) * Plan.Downsampling;
        return image.IsAnchored
            ? 1 + 4 * OutOfPhase * image.Slip(inImage, window.Origin, window.Anchor!.Value).LengthSquared()
            : 1;
    }

    private uint Wanted(Vector2 point)
    {
        Vector2 last = new(guide.Width - 1, guide.Height - 1);
        return guide.Between(Filter.Inside(Place(point) * (last + Vector2.One), last));
    }

    private Rectangle Places(SearchImage image) => new(
        image.Inside.X / stride, image.Inside.Y / stride, image.Inside.Width / stride, image.Inside.Height / stride);
}
