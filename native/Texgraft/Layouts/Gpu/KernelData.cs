namespace Texgraft.Layouts;

// What the engine hands to the kernel. Texgraft.Kernels compiles this file too, so the two cannot disagree. Every
// field has four bytes, and so lies at the same place on any device.

/// <summary>Four channels. ILGPU cannot compile the framework's own vectors.</summary>
internal readonly record struct Quad(float X, float Y, float Z, float W)
{
    public static Quad operator +(Quad a, Quad b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W);

    public static Quad operator -(Quad a, Quad b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z, a.W - b.W);

    public static Quad operator *(Quad a, Quad b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z, a.W * b.W);

    public static Quad operator *(Quad a, float b) => new(a.X * b, a.Y * b, a.Z * b, a.W * b);
}

/// <summary>An affine map of the plane: where (0, 0) goes, and the steps for x and for y.</summary>
internal readonly record struct Mapping(float X, float Y, float XPerX, float YPerX, float XPerY, float YPerY)
{
    public float XAt(float x, float y) => X + XPerY * y + XPerX * x;

    public float YAt(float x, float y) => Y + YPerY * y + YPerX * x;
}

/// <summary>A grid in a shared buffer, and the way to it from a pixel's offset in its patch's bounds.</summary>
/// <param name="Start">
/// The index of its first item. Whole numbers of <paramref name="From"/> are the items' centres.
/// </param>
internal readonly record struct KernelGrid(int Start, int Width, int Height, Mapping From);

/// <summary>How a patch reads its image.</summary>
[Flags]
internal enum KernelReading
{
    Filtered = 0,

    /// <summary>The filter weights colour by alpha.</summary>
    ByAlpha = 1,

    /// <summary>Its points are whole pixels, so no filter is needed.</summary>
    Whole = 2,

    /// <summary>Where it shows alone, its pixels are written as they are.</summary>
    Verbatim = 4,

    /// <summary>The image repeats past its borders.</summary>
    WrapsX = 8,
    WrapsY = 16,
}

/// <summary>One placed patch.</summary>
/// <param name="Turn">What turning the patch does to the red and green of a normal.</param>
internal readonly record struct KernelPatch(
    int Left, int Top, int Right, int Bottom, KernelGrid Mask, KernelGrid Image, int ElementBytes,
    KernelReading Reading, Mapping Turn, KernelGrid Tone, Quad Gain, float Saturation);

/// <summary>What a map needs before it is written.</summary>
internal enum KernelFinish
{
    None,
    Unweight,
    Normalize,
}

/// <summary>One band of one output.</summary>
/// <param name="Top">The band's first row, a multiple of <see cref="BinHeight"/>.</param>
internal readonly record struct KernelFrame(
    int Width, int Top, int Channels, int ElementBytes, KernelFinish Finish, Quad Low, Quad High, float LeastAlpha,
    float FaintAlpha, float Lobe)
{
    public const string EntryPoint = "texgraft_render";

    /// <summary>The pixels that share one list of patches.</summary>
    public const int BinWidth = 32, BinHeight = 16;

    public int BinsAcross => (Width + BinWidth - 1) / BinWidth;
}
