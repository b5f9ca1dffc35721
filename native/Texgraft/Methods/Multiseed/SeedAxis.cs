using System.Runtime.CompilerServices;

namespace Texgraft.Methods;

/// <summary>The cells along one axis of the result, each of which holds one seed.</summary>
internal sealed record SeedAxis(int Length, int Cells, bool Wraps)
{
    /// <summary>
    /// How far past its cell a seed may grow: too little to reach the growth from the next cell but one.
    /// </summary>
    public int Spill { get; } = Length / Cells / 3;

    /// <summary>Where the axis wraps, the cells are even in number, so that their turns alternate all round.</summary>
    public static SeedAxis Of(int length, float pitch, bool wraps) => wraps
        ? new SeedAxis(Math.Max(2, length), 2 * Math.Max(1, (int)(length / (2 * pitch) + 0.5f)), wraps)
        : new SeedAxis(length, Math.Max(1, (int)(length / pitch + 0.5f)), wraps);

    /// <summary>
    /// How far the border between two seeds' growth is pushed aside at each pixel, lest it be straight.
    /// </summary>
    public int[] Wobble(int seed)
    {
        const int Period = 8;
        float Knot(int index) => new RandomStream(seed, index, -Length).Between(-Spill, Spill) * 0.6f;
        int Between(int knot, int past) => (int)(Knot(knot) + (Knot(knot + 1) - Knot(knot)) * past / Period);
        return [.. Enumerable.Range(0, Length).Select(pixel => Between(pixel / Period, pixel % Period))];
    }

    public int Edge(int cell) => (int)((long)cell * Length / Cells);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Wrap(int pixel) => (uint)pixel < (uint)Length ? pixel : Wraps ? (pixel % Length + Length) % Length : -1;
}
