using System.Runtime.CompilerServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>
/// Writes a zlib stream (RFC 1950 and 1951) of Huffman codes and runs of zeros, and searches for no other matches. The
/// differences between a photo's pixels have hardly any, and the search is where zlib's time goes.
/// </summary>
internal sealed class Deflater(int longestBlock)
{
    private const int Word = sizeof(ulong), EndOfBlock = 256, Symbols = 286, AdlerPrime = 65521;

    /// <summary>Four codes and the odd bits before them fit in a word.</summary>
    private const int LongestCode = 14;

    /// <summary>The most whole words that one match can copy.</summary>
    private const int LongestRun = 256;

    private readonly byte[] output = new byte[2 * longestBlock + 2 * Symbols];
    private readonly int[] counts = new int[4 * Symbols];
    private readonly uint[] codes = new uint[Symbols];
    private readonly byte[] lengths = new byte[Symbols];

    // The stream starts with its header: deflate, at the fastest level.
    private Bits bits = new() { Pending = 0x0178, Count = 16 };
    private ulong adlerLow = 1, adlerHigh;

    /// <summary>The next whole bytes of the stream, valid until the next call.</summary>
    public ReadOnlySpan<byte> Pack(ReadOnlySpan<byte> block, bool isLast)
    {
        bits.Position = 0;
        Count(block);
        ChooseLengths();
        AssignCodes();
        WriteHeader(isLast);
        WriteSymbols(block);
        AddToChecksum(block);
        if (isLast)
        {
            bits.Write(output, 0, -bits.Count & 7);
            bits.Write(output, ReverseEndianness((uint)((adlerHigh << 16) | adlerLow)), 32);
        }

        return output.AsSpan(0, bits.Position);
    }

    /// <summary>The length of the run of zero words from a place, if the byte before it is zero too.</summary>
    private static int RunAt(ReadOnlySpan<byte> block, int at)
    {
        if (at == 0 || block[at - 1] != 0)
        {
            return 0;
        }

        ReadOnlySpan<byte> reach = block.Slice(at, Math.Min(LongestRun, block.Length - at));
        int zeros = reach.IndexOfAnyExcept((byte)0);
        return (zeros < 0 ? reach.Length : zeros) & -Word;
    }

    /// <summary>The symbol of a match's length, and how many further bits tell that length from its like.</summary>
    private static (int Symbol, int ExtraBits) LengthSymbol(int length)
    {
        int extra = BitOperations.Log2((uint)length - 3) - 2;
        return (EndOfBlock + 1 + 4 * extra + ((length - 3) >> extra), extra);
    }

    private static uint Reversed(uint code, int length)
    {
        uint reversed = 0;
        for (int bit = 0; bit < length; bit++)
        {
            reversed = (reversed << 1) | ((code >> bit) & 1);
        }

        return reversed;
    }

    /// <summary>Counts in four tables by turns, so that equal neighbours do not wait for each other.</summary>
    private unsafe void Count(ReadOnlySpan<byte> block)
    {
        Array.Clear(counts);
        fixed (int* table = counts)
        {
            for (int at = 0; at + Word <= block.Length;)
            {
                ulong word = ReadUInt64LittleEndian(block[at..]);
                if (word == 0 && RunAt(block, at) is > 0 and int run)
                {
                    table[LengthSymbol(run).Symbol]++;
                    at += run;
                    continue;
                }

                for (int half = 0; half < 2; half++, word >>= 32, at += 4)
                {
                    table[(byte)word]++;
                    table[Symbols + (byte)(word >> 8)]++;
                    table[2 * Symbols + (byte)(word >> 16)]++;
                    table[3 * Symbols + (byte)(word >> 24)]++;
                }
            }
        }

        for (int index = Symbols; index < counts.Length; index++)
        {
            counts[index % Symbols] += counts[index];
        }
    }

    /// <summary>Huffman's tree, of every symbol. Rare ones count for more until no code is too long.</summary>
    private void ChooseLengths()
    {
        Span<int> weights = stackalloc int[2 * Symbols - 1], parents = stackalloc int[2 * Symbols - 1];
        Span<int> order = stackalloc int[Symbols], depths = stackalloc int[2 * Symbols - 1];
        for (int symbol = 0; symbol < Symbols; symbol++)
        {
            (weights[symbol], order[symbol]) = (counts[symbol], symbol);
        }

        weights[..Symbols].Sort(order);
        int least = 1 + (counts.Take(Symbols).Sum() >> LongestCode);
        do
        {
            for (int leaf = 0; leaf < Symbols; leaf++)
            {
                weights[leaf] = Math.Max(weights[leaf], least);
            }

            // Leaves and branches both come in the order of their weights, so the lightest is first among either.
            for (int node = Symbols, leaf = 0, branch = Symbols; node < weights.Length; node++)
            {
                weights[node] = 0;
                for (int side = 0; side < 2; side++)
                {
                    bool isLeaf = leaf < Symbols && (branch == node || weights[leaf] <= weights[branch]);
                    int child = isLeaf ? leaf++ : branch++;
                    (parents[child], weights[node]) = (node, weights[node] + weights[child]);
                }
            }

            for (int node = depths.Length - 2; node >= 0; node--)
            {
                depths[node] = depths[parents[node]] + 1;
            }

            least *= 2;
        }
        while (depths[0] > LongestCode);

        for (int leaf = 0; leaf < Symbols; leaf++)
        {
            lengths[order[leaf]] = (byte)depths[leaf];
        }
    }

    private void AssignCodes()
    {
        uint next = 0;
        for (int length = 1; length <= LongestCode; length++, next <<= 1)
        {
            for (int symbol = 0; symbol < Symbols; symbol++)
            {
                codes[symbol] = lengths[symbol] == length ? Reversed(next++, length) : codes[symbol];
            }
        }
    }

    /// <summary>Each code's length takes four bits. Distances get two codes of one bit; the first means 1.</summary>
    private void WriteHeader(bool isLast)
    {
        const int ownCodes = 2, distances = 2, repeatCodes = 3, lengthCodes = 16;
        bits.Write(output, (isLast ? 1u : 0u) | (ownCodes << 1), 3);
        bits.Write(output, Symbols - 257, 5);
        bits.Write(output, distances - 1, 5);
        bits.Write(output, repeatCodes + lengthCodes - 4, 4);
        for (int code = 0; code < repeatCodes + lengthCodes; code++)
        {
            bits.Write(output, code < repeatCodes ? 0u : 4u, 3);
        }

        for (int symbol = 0; symbol < Symbols + distances; symbol++)
        {
            bits.Write(output, Reversed(symbol < Symbols ? lengths[symbol] : 1u, 4), 4);
        }
    }

    private unsafe void WriteSymbols(ReadOnlySpan<byte> block)
    {
        var (writer, bytes, at) = (bits, output, 0);
        fixed (uint* code = codes)
        fixed (byte* length = lengths)
        {
            while (at + Word <= block.Length)
            {
                ulong word = ReadUInt64LittleEndian(block[at..]);
                if (word == 0 && RunAt(block, at) is > 0 and int run)
                {
                    var (symbol, extra) = LengthSymbol(run);
                    writer.Add(code[symbol], length[symbol]);
                    writer.Write(bytes, (uint)(run - 3) & ((1u << extra) - 1), extra + 1);  // and the distance's 0
                    at += run;
                    continue;
                }

                for (int half = 0; half < 2; half++, word >>= 32, at += 4)
                {
                    writer.Add(code[(byte)word], length[(byte)word]);
                    writer.Add(code[(byte)(word >> 8)], length[(byte)(word >> 8)]);
                    writer.Add(code[(byte)(word >> 16)], length[(byte)(word >> 16)]);
                    writer.Write(bytes, code[(byte)(word >> 24)], length[(byte)(word >> 24)]);
                }
            }
        }

        foreach (byte value in block[at..])
        {
            writer.Write(bytes, codes[value], lengths[value]);
        }

        writer.Write(bytes, codes[EndOfBlock], lengths[EndOfBlock]);
        bits = writer;
    }

    /// <summary>Adler-32, a word at a time: a product sums four weighted 16-bit lanes into its top one.</summary>
    private void AddToChecksum(ReadOnlySpan<byte> block)
    {
        const ulong lanes = 0x00FF00FF00FF00FF;
        var (low, high) = (adlerLow, adlerHigh);
        for (; block.Length >= Word; block = block[Word..])
        {
            ulong word = ReadUInt64LittleEndian(block), even = word & lanes, odd = (word >> 8) & lanes;
            high += Word * low + ((even * 0x0008000600040002 + odd * 0x0007000500030001) >> 48);
            low += ((even + odd) * 0x0001000100010001) >> 48;
        }

        foreach (byte value in block)
        {
            low += value;
            high += low;
        }

        (adlerLow, adlerHigh) = (low % AdlerPrime, high % AdlerPrime);
    }

    /// <summary>Bits on their way into bytes, the lowest first.</summary>
    private struct Bits
    {
        public ulong Pending;
        public int Count, Position;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(uint value, int length) =>
            (Pending, Count) = (Pending | ((ulong)value << Count), Count + length);

        /// <summary>Adds bits, and stores the whole bytes that there are then.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(byte[] bytes, uint value, int length)
        {
            Add(value, length);
            WriteUInt64LittleEndian(bytes.AsSpan(Position), Pending);
            (Position, Pending, Count) = (Position + (Count >> 3), Pending >> (Count & ~7), Count & 7);
        }
    }
}
