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

    /// <summary>Shares are summed as whole numbers of these parts, so that the vectors' width does not matter.</summary>
    private const float Parts = 4096;

    private Shown[] shown = [];
    private int count;

    private Span<Shown> Vectors => shown.AsSpan(0, (count + Vector<float>.Count - 1) / Vector<float>.Count);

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
    /// <param name="except">A patch that does not count.</param>
    public float Share(SearchImage image, Vector2 centre, Vector2 size, int except)
    {
        Points own = new(size), across = new(image.Back[0]), down = new(image.Back[1]);
        float perSide = 1 / SideOf(image), perArea = Parts / (size.X * size.Y);
        Vector<int> sum = default;
        foreach (ref readonly Shown other in Vectors)
        {
            Points apart = Apart(image, other.Centre, centre);
            Vector<float> common = Common(own.X, other.Size.X, apart.X) * Common(own.Y, other.Size.Y, apart.Y);
            Points step = (other.Across + across) * apart.X + (other.Down + down) * apart.Y;
            Vector<float> share = common * Nearness(other.Offset + step * new Vector<float>(-0.5f), perSide);
            sum += Vector.ConvertToInt32Native(share * perArea) & Counts(other, image, except);
        }

        return Vector.Sum(sum) / Parts;
    }

    /// <summary>The nearness of the nearest copy of a point of the sample.</summary>
    /// <param name="offset">From the centre of the window's footprint to where the point would show.</param>
    public float At(SearchImage image, Vector2 inSample, Vector2 offset, int except)
    {
        float perSide = 1 / SideOf(image), nearest = 0;
        Vector<float> most = default;
        foreach (ref readonly Shown other in Vectors)
        {
            Points apart = Apart(image, other.Centre, inSample);
            Vector<int> holds = Vector.LessThan(Vector.Abs(apart.X) * 2, other.Size.X)
                & Vector.LessThan(Vector.Abs(apart.Y) * 2, other.Size.Y) & Counts(other, image, except);
            Points between = other.Offset + new Points(-offset) + other.Across * -apart.X + other.Down * -apart.Y;
            most = Vector.MaxNative(most, Nearness(between, perSide) & Vector.AsVectorSingle(holds));
        }

        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            nearest = float.MaxNative(nearest, most[lane]);
        }

        return nearest;
    }

    private static ref T Lane<T>(ref Vector<T> vector, int lane)
        where T : struct => ref MemoryMarshal.Cast<Vector<T>, T>(new Span<Vector<T>>(ref vector))[lane];

    private static float SideOf(SearchImage image) =>
        Math.Min(image.Inside.Width, image.Inside.Height) * image.Downsampling;

    /// <summary>The shortest steps from a point of the sample to others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Points Apart(SearchImage image, in Points others, Vector2 point)
    {
        Points step = others + new Points(-point);
        Vector2 period = image.SampleSize * image.Wraps.Axes(), turns = Vector2.One / image.SampleSize;
        return new Points(
            step.X - Vector.Round(step.X * turns.X) * period.X, step.Y - Vector.Round(step.Y * turns.Y) * period.Y);
    }

    /// <summary>The length that two spans share, whose centres are some way apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Common(Vector<float> first, Vector<float> second, Vector<float> apart) =>
        Vector.ClampNative((first + second) * 0.5f - Vector.Abs(apart), default, Vector.MinNative(first, second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Nearness(in Points between, float perSide)
    {
        Vector<float> sides = Vector.SquareRoot(between.X * between.X + between.Y * between.Y) * perSide;
        return Vector.ClampNative((new Vector<float>(Far) - sides) * (1 / (Far - Near)), default, Vector<float>.One);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Counts(in Shown other, SearchImage image, int except) => Vector.AndNot(
        Vector.Equals(other.Sample, new Vector<int>(image.Pose.Sample)), Vector.Equals(other.Index, new(except)));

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
