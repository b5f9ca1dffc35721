using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Every patch of one group beside, or above, every patch of the next: the cost of the pair, and its best seam. A seam
/// runs from one corner of the cells to the next, so seams meet exactly, whichever pairs they belong to.
/// </summary>
internal sealed class PairTable
{
    /// <summary>What the seam's own error counts for, beside that of the whole overlap.</summary>
    private const float SeamWeight = 3;

    private readonly PatchLibrary library;
    private readonly bool beside;
    private readonly int length, depth;

    // For each pair and each step along the cells' common edge, the seam's distance past that edge.
    private readonly sbyte[] seams;

    // The second patches' borders: a vector's worth of patches at a time, interleaved pixel by pixel.
    private readonly uint[] borders;

    public PairTable(PatchLibrary library, LibraryPatch[] firsts, LibraryPatch[] seconds, bool beside)
    {
        (this.library, this.beside, Firsts, Seconds) = (library, beside, firsts, seconds);
        length = (beside ? library.Grid.Down : library.Grid.Across).Step;
        depth = 2 * Math.Min(library.Grid.Reach, sbyte.MaxValue);
        seams = GC.AllocateArray<sbyte>(firsts.Length * seconds.Length * SeamLength, pinned: true);
        Costs = new float[firsts.Length * seconds.Length];
        borders = new uint[(seconds.Length + Lanes - 1) / Lanes * Lanes * length * depth];
        for (int second = 0; second < seconds.Length; second++)
        {
            ReadBorder(
                seconds[second], 0, borders.AsSpan(second / Lanes * Lanes * length * depth + second % Lanes), Lanes);
        }
    }

    public LibraryPatch[] Firsts { get; }

    public LibraryPatch[] Seconds { get; }

    /// <summary>Row after row, a row for each first patch.</summary>
    public float[] Costs { get; }

    private static int Lanes => Vector<int>.Count;

    /// <summary>A seam has an entry for both corners, and a spare one to interpolate towards.</summary>
    private int SeamLength => length + 2;

    /// <summary>In feature pixels, from the cells' corner. The memory never moves.</summary>
    public ReadOnlySpan<sbyte> Seam(int first, int second) =>
        seams.AsSpan((first * Seconds.Length + second) * SeamLength, SeamLength);

    /// <summary>Fills in the pairs of one first patch.</summary>
    public void Join(int first, Workspace space)
    {
        Span<uint> own = space.Border(length * depth);
        Span<Vector<int>> totals = space.Totals((length + 1) * (depth + 1));
        ReadBorder(Firsts[first], (beside ? library.Grid.Across : library.Grid.Down).Step, own, 1);
        for (int start = 0; start < Seconds.Length; start += Lanes)
        {
            var others = MemoryMarshal.Cast<uint, Vector<uint>>(borders.AsSpan(start * own.Length, Lanes * own.Length));
            Vector<float> overlap = Accumulate(own, others, totals);
            int pair = first * Seconds.Length + start, count = Math.Min(Lanes, Seconds.Length - start);
            Trace(MemoryMarshal.Cast<Vector<int>, int>(totals), seams.AsSpan(pair * SeamLength, count * SeamLength));
            for (int lane = 0; lane < count; lane++)
            {
                int seam = totals[length * (depth + 1) + depth / 2][lane];
                Costs[pair + lane] = (overlap[lane] / depth + SeamWeight / 2 * seam) / length;
            }
        }
    }

    /// <summary>
    /// The least error of a seam up to each gap between two pixels of the overlap, for a vector of pairs at once.
    /// Row 0 stands for the starting corner. Returns the overlap's whole error.
    /// </summary>
    private Vector<float> Accumulate(
        ReadOnlySpan<uint> own, ReadOnlySpan<Vector<uint>> others, Span<Vector<int>> totals)
    {
        var barred = new Vector<int>(1 << 30);
        totals[..(depth + 1)].Fill(barred);
        totals[depth / 2] = default;
        Vector<float> whole = default;
        for (int step = 0; step < length; step++)
        {
            ReadOnlySpan<uint> mine = own.Slice(step * depth, depth);
            ReadOnlySpan<Vector<uint>> theirs = others.Slice(step * depth, mine.Length);
            Span<Vector<int>> above = totals.Slice(step * (depth + 1) + 1, mine.Length);
            Span<Vector<int>> row = totals.Slice((step + 1) * (depth + 1), mine.Length);
            Vector<int> before = WindowDistance.Distances(new Vector<uint>(mine[0]), theirs[0]), sum = before;
            Vector<int> left = barred, middle = above[0];
            for (int gap = 1; gap < mine.Length; gap++)
            {
                Vector<int> after = WindowDistance.Distances(new Vector<uint>(mine[gap]), theirs[gap]);
                Vector<int> right = above[gap];
                row[gap] = Vector.Min(Vector.Min(left, right), middle) + (before + after);
                (before, sum, left, middle) = (after, sum + after, middle, right);
            }

            row[0] = totals[(step + 1) * (depth + 1) + depth] = barred;
            whole += Vector.ConvertToSingle(sum);
        }

        return whole;
    }

    /// <summary>
    /// Follows the totals back from the far corner. The pairs take turns, so that their loads overlap.
    /// </summary>
    private void Trace(ReadOnlySpan<int> totals, Span<sbyte> traced)
    {
        for (int step = length - 1, stride = SeamLength; step > 0; step--)
        {
            int straight = (step * (depth + 1) + depth / 2) * Lanes;
            for (int entry = step; entry < traced.Length; entry += stride, straight++)
            {
                int at = straight + traced[entry] * Lanes;
                traced[entry - 1] = (sbyte)(traced[entry] + Step(totals[at - Lanes], totals[at], totals[at + Lanes]));
            }
        }
    }

    /// <summary>Towards the least of three, without a branch, which would be mispredicted half the time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Step(int left, int middle, int right)
    {
        int leftWins = (left - middle) >> 31, least = middle + ((left - middle) & leftWins);
        int rightWins = (right - least) >> 31;
        return (leftWins & ~rightWins) - rightWins;
    }

    /// <summary>
    /// The overlap round a line <paramref name="edge"/> pixels into a patch's cell, step by step along it.
    /// </summary>
    private void ReadBorder(LibraryPatch piece, int edge, Span<uint> border, int stride)
    {
        FeaturePlane plane = library.Sources[piece.Source].Plane;
        int reach = library.Grid.Reach, along = beside ? plane.Width : 1, inward = beside ? 1 : plane.Width;
        int corner = (piece.Y + reach) * plane.Width + piece.X + reach + (edge - depth / 2) * inward;
        for (int step = 0; step < length; step++)
        {
            for (int i = 0; i < depth; i++)
            {
                border[(step * depth + i) * stride] = plane.Values[corner + step * along + i * inward];
            }
        }
    }

    /// <summary>One worker's scratch memory.</summary>
    public sealed class Workspace
    {
        private uint[] border = [];
        private Vector<int>[] totals = [];

        public Span<uint> Border(int count) =>
            (border.Length < count ? border = new uint[count] : border).AsSpan(0, count);

        public Span<Vector<int>> Totals(int count) => totals.Length < count ? totals = new Vector<int>[count] : totals;
    }
}
