using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Texgraft.Layouts;

/// <summary>
/// Works out, a row at a time and from the top patch down, where each patch shows. Most pixels belong to one patch
/// alone and are drawn straight into the output; only those on a seam are mixed, and hidden ones are never read.
/// One instance serves one worker.
/// </summary>
internal abstract class RowCompositor(Sheet sheet)
{
    private const int Lanes = 16;

    // A pixel's state. The masks of the vector code rely on these values.
    private const byte Bare = 0, Mixing = 1, Mixed = 2, Drawn = 3;

    // What a patch does to a pixel.
    private const byte Draws = 1, Mixes = 2;

    private readonly byte[] states = new byte[sheet.Width + Lanes], actions = new byte[sheet.Width + Lanes];
    private readonly float[] open = [.. Enumerable.Repeat(1f, sheet.Width)], shares = new float[sheet.Width];
    private readonly MaskReader masks = new(sheet);

    protected Sheet Sheet { get; } = sheet;

    public void Compose(int strip)
    {
        for (int y = strip * Sheet.Strip; y < Math.Min(Sheet.Height, (strip + 1) * Sheet.Strip); y++)
        {
            Array.Clear(states);
            foreach (int index in Sheet.InStrip(strip))
            {
                Placement placement = Sheet.Placements[index];
                if (y >= placement.Bounds.Top && y < placement.Bounds.Bottom)
                {
                    Underlay(index, placement.Bounds.Left, y, masks.Row(placement, y, Lanes));
                }
            }

            Close(y);
        }
    }

    /// <summary>Writes a run of pixels that one placement has to itself.</summary>
    protected abstract void Draw(int placement, int x, int y, int count);

    /// <summary>Adds a placement's shares to a run of pixels.</summary>
    protected abstract void Mix(int placement, int x, int y, ReadOnlySpan<float> shares);

    /// <summary>Writes a run of mixed pixels, and forgets them. Each has a part that no patch covered.</summary>
    protected abstract void WriteMixed(int x, int y, ReadOnlySpan<float> uncovered);

    /// <summary>Where the run that starts at an index ends. Most are short, so this beats a library search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RunEnd(byte[] values, int start, int end, byte value, bool equal = true)
    {
        uint others = 0, flip = equal ? 0xFFFFu : 0;
        for (; start < end && others == 0; start += Lanes)
        {
            others = Vector128.Equals(Vector128.Create(values, start), Vector128.Create(value))
                .ExtractMostSignificantBits() ^ flip;
        }

        return others == 0 ? end : Math.Min(end, start - Lanes + BitOperations.TrailingZeroCount(others));
    }

    /// <param name="weights">The mask along the row, and then a vector of zeros.</param>
    private void Underlay(int placement, int left, int y, ReadOnlySpan<byte> weights)
    {
        int width = weights.Length - Lanes;
        for (int i = 0; i < width; i += Lanes)
        {
            Vector128<byte> weight = Vector128.Create(weights[i..]), state = Vector128.Create(states, left + i);
            Vector128<byte> opaque = Vector128.Equals(weight, Vector128.Create(Mask.Opaque));
            Vector128<byte> draws = opaque & Vector128.Equals(state, Vector128.Create(Bare));
            Vector128<byte> shows = Vector128.AndNot(
                Vector128.Equals(state & Vector128.Create(Mixed), Vector128<byte>.Zero),
                Vector128.Equals(weight, Vector128<byte>.Zero));

            // True is -1, so subtracting a comparison adds 1.
            Vector128.ConditionalSelect(shows, Vector128.Create(Mixing) - opaque - draws, state)
                .CopyTo(states, left + i);
            (shows & (Vector128.Create(Mixes) + draws)).CopyTo(actions, i);
        }

        for (int start = 0, count; start < width; start += count)
        {
            count = RunEnd(actions, start, width, actions[start]) - start;
            if (actions[start] == Draws)
            {
                Draw(placement, left + start, y, count);
            }
            else if (actions[start] == Mixes)
            {
                for (int i = 0; i < count; i++)
                {
                    shares[i] = weights[start + i] * (1f / Mask.Opaque) * open[left + start + i];
                    open[left + start + i] -= shares[i];
                }

                Mix(placement, left + start, y, shares.AsSpan(0, count));
            }
        }
    }

    private void Close(int y)
    {
        for (int start = 0, count; start < Sheet.Width; start += count)
        {
            count = RunEnd(states, start, Sheet.Width, Drawn, equal: states[start] == Drawn) - start;
            if (states[start] != Drawn)
            {
                WriteMixed(start, y, open.AsSpan(start, count));
                open.AsSpan(start, count).Fill(1);
            }
        }
    }
}
