using ILGPU;

namespace Texgraft.Kernels;

/// <summary>
/// The flat renderer, a pixel to a work item. It follows the engine's compositor and painter step by step.
/// </summary>
internal static class LayoutKernel
{
    /// <param name="bins">
    /// Where each bin's list starts in this same buffer, then the lists: patches from the top down.
    /// </param>
    /// <param name="images">The samples' pixels as they are stored, each image starting on a word.</param>
    public static void Render(
        Index1D index, ArrayView<KernelFrame> frames, ArrayView<KernelPatch> patches, ArrayView<int> bins,
        ArrayView<byte> masks, ArrayView<Quad> tones, ArrayView<uint> images, ArrayView<byte> target)
    {
        KernelFrame frame = frames[0];
        int x = index % frame.Width, row = index / frame.Width, y = frame.Top + row;
        int bin = row / KernelFrame.BinHeight * frame.BinsAcross + x / KernelFrame.BinWidth;
        Quad sum = default;
        float open = 1;
        int verbatim = 0;
        for (int entry = bins[bin]; entry < bins[bin + 1] && open > 0; entry++)
        {
            KernelPatch patch = patches[bins[entry]];
            if (x >= patch.Left && x < patch.Right && y >= patch.Top && y < patch.Bottom)
            {
                float share = open * Weight(patch.Mask, masks, x - patch.Left, y - patch.Top);
                if (share > 0)
                {
                    Quad colour = Paint(frame, patch, tones, images, x - patch.Left, y - patch.Top);
                    verbatim = share == 1 ? (int)(patch.Reading & KernelReading.Verbatim) : 0;
                    colour = frame.Finish == KernelFinish.Unweight && verbatim == 0
                        ? Sampling.Weighted(frame, colour)
                        : colour;
                    (sum, open) = (sum + colour * share, open - share);
                }
            }
        }

        sum = open is > 0 and < 1 ? sum * (1 / (1 - open)) : sum;
        Write(frame, target, index, verbatim != 0 ? sum : Finish(frame, sum));
    }

    /// <summary>The mask, interpolated and then rounded to its own 255 levels.</summary>
    private static float Weight(KernelGrid mask, ArrayView<byte> masks, int x, int y)
    {
        float across = mask.From.XAt(x, y), down = mask.From.YAt(x, y);
        int left = (int)MathF.Floor(across), top = (int)MathF.Floor(down);
        float a = Cell(mask, masks, left, top), b = Cell(mask, masks, left + 1, top);
        float c = Cell(mask, masks, left, top + 1), d = Cell(mask, masks, left + 1, top + 1);
        float high = a + (b - a) * (across - left), low = c + (d - c) * (across - left);
        float level = MathF.Floor(high + (low - high) * (down - top) + 0.5f);
        return level >= 255 ? 1 : level / 255;
    }

    private static float Cell(KernelGrid mask, ArrayView<byte> masks, int x, int y) =>
        x >= 0 && x < mask.Width && y >= 0 && y < mask.Height ? masks[mask.Start + y * mask.Width + x] & 0xFF : 0;

    private static Quad Paint(
        KernelFrame frame, KernelPatch patch, ArrayView<Quad> tones, ArrayView<uint> images, int x, int y)
    {
        Quad colour = Sampling.Read(frame, patch, images, patch.Image.From.XAt(x, y), patch.Image.From.YAt(x, y));
        colour = new Quad(patch.Turn.XAt(colour.X, colour.Y), patch.Turn.YAt(colour.X, colour.Y), colour.Z, colour.W);
        KernelGrid tone = patch.Tone;
        if (tone.Width == 0)
        {
            return colour;
        }

        float grey = (colour.X + colour.Y + colour.Z) / 3;
        colour += (new Quad(grey, grey, grey, colour.W) - colour) * (1 - patch.Saturation);
        float across = Sampling.Clamp(tone.From.XAt(x, y), 0, tone.Width - 1.001f);
        float down = Sampling.Clamp(tone.From.YAt(x, y), 0, tone.Height - 1.001f);
        int node = tone.Start + (int)down * tone.Width + (int)across;
        Quad left = tones[node] + (tones[node + tone.Width] - tones[node]) * (down - (int)down);
        Quad right = tones[node + 1] + (tones[node + tone.Width + 1] - tones[node + 1]) * (down - (int)down);
        return colour * patch.Gain + (left + (right - left) * (across - (int)across));
    }

    private static Quad Finish(KernelFrame frame, Quad colour)
    {
        if (frame.Finish == KernelFinish.Normalize)
        {
            Quad normal = colour - new Quad(0.5f, 0.5f, 0.5f, colour.W);
            float length = MathF.Sqrt(normal.X * normal.X + normal.Y * normal.Y + normal.Z * normal.Z);
            normal = length > 1e-6f ? normal * (0.5f / length) : new Quad(0, 0, 0.5f, 0);
            colour = normal + new Quad(0.5f, 0.5f, 0.5f, colour.W);
        }

        colour = frame.Finish == KernelFinish.Unweight ? Sampling.Unweighted(frame, colour) : colour;
        return new Quad(
            Sampling.Clamp(colour.X, frame.Low.X, frame.High.X), Sampling.Clamp(colour.Y, frame.Low.Y, frame.High.Y),
            Sampling.Clamp(colour.Z, frame.Low.Z, frame.High.Z), Sampling.Clamp(colour.W, frame.Low.W, frame.High.W));
    }

    private static void Write(KernelFrame frame, ArrayView<byte> target, int pixel, Quad colour)
    {
        for (int channel = 0; channel < frame.Channels; channel++)
        {
            float value = channel == 0 ? colour.X : channel == 1 ? colour.Y : channel == 2 ? colour.Z : colour.W;
            uint bits = frame.ElementBytes == 4
                ? Interop.FloatAsInt(value)
                : (uint)(int)(Sampling.Clamp(value, 0, 1) * Sampling.White(frame.ElementBytes) + 0.5f);
            for (int part = 0; part < frame.ElementBytes; part++)
            {
                target[(pixel * frame.Channels + channel) * frame.ElementBytes + part] = (byte)(bits >> (8 * part));
            }
        }
    }
}
