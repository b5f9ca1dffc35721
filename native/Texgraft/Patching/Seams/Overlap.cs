namespace Texgraft.Patching;

/// <summary>Who must have a cell, whatever the seam would cost.</summary>
public enum Claim : byte
{
    Free,

    /// <summary>What was there before.</summary>
    Old,

    /// <summary>The patch being laid.</summary>
    New,
}

/// <summary>
/// A new patch over what is already there, as a grid of cells, row after row. The caller fills in claims and costs,
/// and a <see cref="Joiner"/> writes the weights. It is reused from patch to patch.
/// </summary>
public sealed class Overlap
{
    /// <summary>The most that a cell may cost or gain, so that sums along a seam fit in an int.</summary>
    public const int MostCost = 1 << 16;

    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>The cells in use; the arrays may be longer.</summary>
    public int Count => Width * Height;

    public Claim[] Claims { get; private set; } = [];

    /// <summary>How much old and new differ. A seam between two cells costs the sum of theirs.</summary>
    public int[] Costs { get; private set; } = [];

    /// <summary>
    /// What taking a cell saves, such as an old seam that it hides; it may be negative. Graph cut only.
    /// </summary>
    public int[] Gains { get; private set; } = [];

    /// <summary>The result: from 0, where the old stays, to 255, where the new patch covers it.</summary>
    public byte[] Weights { get; private set; } = [];

    /// <summary>Starts afresh, with every cell free and of no cost.</summary>
    public void Reset(int width, int height)
    {
        (Width, Height) = (width, height);
        if (Claims.Length < Count)
        {
            (Claims, Costs, Gains, Weights) = (new Claim[Count], new int[Count], new int[Count], new byte[Count]);
        }

        Array.Clear(Claims, 0, Count);
        Array.Clear(Costs, 0, Count);
        Array.Clear(Gains, 0, Count);
    }

    /// <summary>The cost of the seam that the weights draw, less the gains of the cells taken.</summary>
    public long Energy()
    {
        long sum = 0;
        for (int y = 0, cell = 0; y < Height; y++)
        {
            for (int x = 0; x < Width; x++, cell++)
            {
                bool taken = IsTaken(cell);
                sum -= taken ? Gains[cell] : 0;
                sum += x > 0 && IsTaken(cell - 1) != taken ? Costs[cell] + Costs[cell - 1] : 0;
                sum += y > 0 && IsTaken(cell - Width) != taken ? Costs[cell] + Costs[cell - Width] : 0;
            }
        }

        return sum;
    }

    public bool IsTaken(int cell) => Weights[cell] > byte.MaxValue / 2;
}
