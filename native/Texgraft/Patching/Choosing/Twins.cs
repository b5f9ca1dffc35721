using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Texgraft.Patching;

/// <summary>
/// The rectangles of samples that the patches near a site show, one to a vector lane, and how near a second copy of a
/// place would come. One instance serves one worker.
/// </summary>
internal sealed class Twins
{
    /// <summary>
    /// The eye pairs two copies that are less than about a sample apart, since it sees both at once. Nearness fades
    /// out between these distances, in sides of the sample.
    /// </summary>
    private const float Near = 0.55f, Far = 0.68f;

    /// <summary>Shares are summed in whole parts, so that the vectors' width does not matter.</summary>
    private const float Parts = 4096;

    private Shown[] shown = [];
    private int count;

    /// <summary>How far from a site the patches lie that can be twins of one from an image.</summary>
    public static float Reach(SearchImage image) => Far * SideOf(image);

    public void Clear() => count = 0;

    /// <param name="offset">From the centre of the window's footprint to that of the patch's.</param>
    public void Add(int index, LaidPatch laid, Vector2 offset)
    {
        var (vector, lane) = Math.DivRem(count++, Vector<float>.Count);
        if (vector == shown.Length)
        {
            Array.Resize(ref shown, 2 * vector + 8);
        }

        ref Shown all = ref shown[vector];
        all = lane == 0 ? default : all;
        (Lane(ref all.Index, lane), Lane(ref all.Sample, lane)) = (index, laid.Patch.Sample);
        all.Centre.Set(lane, laid.Patch.ToSample.Apply(laid.Footprint.Centre));
        all.Size.Set(lane, laid.Patch.ToSample.Extent(laid.Footprint.Size));
        all.Offset.Set(lane, offset);
        all.Across.Set(lane, laid.Image.Back[0]);
        all.Down.Set(lane, laid.Image.Back[1]);
    }

    /// <summary>The share of a rectangle of the sample that shows nearby, each copy by its nearness.</summary>
    /// <param name="offset">From the centre of the window's footprint to where the rectangle's would show.</param>
    /// <param name="except">A patch that does not count.</param>
    public float Share(SearchImage image, Vector2 centre, Vector2 size, Vector2 offset, int except)
    {
        Points own = new(size), across = new(image.Back[0]), down = new(image.Back[1]);
        Vector2 period = image.SampleSize * image.Wraps.Axes(), turns = Vector2.One / image.SampleSize;
        float perSide = 1 / SideOf(image), perArea = Parts / (size.X * size.Y);
        Vector<int> sum = default;
        foreach (ref readonly Shown other in shown.AsSpan(0, (count + Vector<float>.Count - 1) / Vector<float>.Count))
        {
            Points apart = other.Centre + new Points(-centre);
            apart.X -= Vector.Round(apart.X * turns.X) * period.X;
            apart.Y -= Vector.Round(apart.Y * turns.Y) * period.Y;
            Vector<float> common = Common(own.X, other.Size.X, apart.X) * Common(own.Y, other.Size.Y, apart.Y);
            Points between = other.Offset + new Points(-offset)
                + (other.Across + across) * (apart.X * -0.5f) + (other.Down + down) * (apart.Y * -0.5f);
            Vector<float> sides = Vector.SquareRoot(between.X * between.X + between.Y * between.Y) * perSide;
            Vector<float> nearness =
                Vector.ClampNative((new Vector<float>(Far) - sides) * (1 / (Far - Near)), default, Vector<float>.One);
            Vector<int> counts = Vector.AndNot(
                Vector.Equals(other.Sample, new(image.Pose.Sample)), Vector.Equals(other.Index, new(except)));
            sum += Vector.ConvertToInt32Native(common * nearness * perArea) & counts;
        }

        return Vector.Sum(sum) / Parts;
    }

    private static ref T Lane<T>(ref Vector<T> vector, int lane)
        where T : struct => ref MemoryMarshal.Cast<Vector<T>, T>(new Span<Vector<T>>(ref vector))[lane];

    private static float SideOf(SearchImage image) =>
        Math.Min(image.Inside.Width, image.Inside.Height) * image.Downsampling;

    /// <summary>The length that two spans share, whose centres are some way apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Common(Vector<float> first, Vector<float> second, Vector<float> apart) =>
        Vector.ClampNative((first + second) * 0.5f - Vector.Abs(apart), default, Vector.MinNative(first, second));

    /// <summary>A lane that is not in use has no size. Across and Down take steps in the sample to the patch.</summary>
    private struct Shown
    {
        public Vector<int> Index, Sample;
        public Points Centre, Size, Offset, Across, Down;
    }

    /// <summary>A point in each lane.</summary>
    private struct Points(Vector<float> x, Vector<float> y)
    {
        public Vector<float> X = x, Y = y;

        public Points(Vector2 point)
            : this(new(point.X), new(point.Y))
        {
        }

        public static Points operator +(Points a, Points b) => new(a.X + b.X, a.Y + b.Y);

        public static Points operator *(Points a, Vector<float> factor) => new(a.X * factor, a.Y * factor);

        public void Set(int lane, Vector2 point) => (Lane(ref X, lane), Lane(ref Y, lane)) = (point.X, point.Y);
    }
}
