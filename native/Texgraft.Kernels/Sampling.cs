using ILGPU;

namespace Texgraft.Kernels;

/// <summary>The engine's cubic filter and its treatment of straight alpha, for the kernel.</summary>
internal static class Sampling
{
    public static float Clamp(float value, float low, float high) => Math.Min(Math.Max(value, low), high);

    public static float White(int elementBytes) => elementBytes == 1 ? 255 : 65535;

    public static Quad Weighted(KernelFrame frame, Quad colour) => colour * Factors(frame, AlphaWeight(frame, colour));

    public static Quad Unweighted(KernelFrame frame, Quad colour) =>
        colour * Factors(frame, 1 / AlphaWeight(frame, colour));

    /// <summary>A patch's image at a point, given in pixel indices.</summary>
    public static Quad Read(KernelFrame frame, KernelPatch patch, ArrayView<uint> images, float x, float y)
    {
        x = Inside(x, patch.Image.Width, patch.Reading & KernelReading.WrapsX);
        y = Inside(y, patch.Image.Height, patch.Reading & KernelReading.WrapsY);
        Quad nearest = Pixel(frame, patch, images, (int)(x + 0.5f), (int)(y + 0.5f));
        if ((patch.Reading & KernelReading.Whole) != 0)
        {
            return nearest;
        }

        Quad sum = default;
        for (int tap = 0; tap < 16; tap++)
        {
            int column = (int)x - 1 + (tap & 3), row = (int)y - 1 + (tap >> 2);
            Quad colour = Pixel(frame, patch, images, column, row);
            colour = (patch.Reading & KernelReading.ByAlpha) != 0 ? Weighted(frame, colour) : colour;
            sum += colour * (Cubic(Math.Abs(column - x), frame.Lobe) * Cubic(Math.Abs(row - y), frame.Lobe));
        }

        return (patch.Reading & KernelReading.ByAlpha) == 0 ? sum
            : Alpha(frame, sum) >= frame.FaintAlpha ? Unweighted(frame, sum)
            : sum + (nearest - sum) * (new Quad(1, 1, 1, 1) - Factors(frame, 0));
    }

    private static float Inside(float at, int length, KernelReading wraps) =>
        wraps != 0 ? at - MathF.Floor(at / length) * length : Clamp(at, 0, length - 1);

    /// <summary>A tap's index, which lies within two pixels of the image.</summary>
    private static int Tap(int at, int length, KernelReading wraps) =>
        wraps != 0 ? (at + 2 * length) % length : Math.Min(Math.Max(at, 0), length - 1);

    private static float Cubic(float distance, float lobe) => distance < 1
        ? ((2 - lobe) * distance + lobe - 3) * distance * distance + 1
        : lobe * (((5 - distance) * distance - 8) * distance + 4);

    private static float Alpha(KernelFrame frame, Quad colour) => frame.Channels == 2 ? colour.Y : colour.W;

    private static float AlphaWeight(KernelFrame frame, Quad colour) =>
        Math.Max(Alpha(frame, colour), 0) + frame.LeastAlpha;

    /// <summary>A weight in the colour's lanes, and 1 in alpha's.</summary>
    private static Quad Factors(KernelFrame frame, float weight) =>
        new(weight, frame.Channels == 2 ? 1 : weight, weight, 1);

    private static Quad Pixel(KernelFrame frame, KernelPatch patch, ArrayView<uint> images, int x, int y)
    {
        x = Tap(x, patch.Image.Width, patch.Reading & KernelReading.WrapsX);
        y = Tap(y, patch.Image.Height, patch.Reading & KernelReading.WrapsY);
        int first = (y * patch.Image.Width + x) * frame.Channels;
        return new Quad(
            Element(patch, images, first), frame.Channels > 1 ? Element(patch, images, first + 1) : 0,
            frame.Channels > 2 ? Element(patch, images, first + 2) : 0,
            frame.Channels > 3 ? Element(patch, images, first + 3) : 0);
    }

    private static float Element(KernelPatch patch, ArrayView<uint> images, int element)
    {
        int halvings = 2 - (patch.ElementBytes >> 1), bits = 8 * patch.ElementBytes;
        uint word = images[patch.Image.Start + (element >> halvings)];
        int level =
            (int)(word >> (bits * (element & ((1 << halvings) - 1)))) & (patch.ElementBytes == 1 ? 0xFF : 0xFFFF);
        return patch.ElementBytes == 4 ? Interop.IntAsFloat(word) : level / White(patch.ElementBytes);
    }
}
