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
/// and a seam of one kind or another writes the weights. It is reused from patch to patch.
/// </summary>
public sealed class Overlap
{
    /// <summary>The cost of a cell where old and new are unrelated, on average.</summary>
    public const int Unrelated = 256;

    /// <summary>The most that a cell may cost, so that sums along a seam fit in an int.</summary>
    private const int MostCost = 16 * Unrelated;

    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>The cells in use; the arrays may be longer.</summary>
    public int Count => Width * Height;

    public Claim[] Claims { get; private set; } = [];

    /// <summary>
    /// Whether the new patch has something of its sample to show in a cell, and a little way round it.
    /// </summary>
    public bool[] Reached { get; private set; } = [];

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
            Reached = new bool[Count];
        }

        Array.Clear(Claims, 0, Count);
        Array.Clear(Costs, 0, Count);
        Array.Clear(Gains, 0, Count);
    }

    /// <summary>A cost as a whole number, from one in which unrelated pixels cost 1.</summary>
    public static int ToLevels(float cost) =>
        float.ConvertToIntegerNative<int>(float.ClampNative(cost * Unrelated, 1, MostCost));

    /// <summary>Multiplies the cost of each free cell that lies beside a claimed one.</summary>
    public void ChargeAlongClaims(int factor)
    {
        bool IsClaimed(int cell) => (uint)cell < (uint)Count && Claims[cell] != Claim.Free;
        for (int cell = 0; cell < Count; cell++)
        {
            bool isBeside =
                IsClaimed(cell - 1) || IsClaimed(cell + 1) || IsClaimed(cell - Width) || IsClaimed(cell + Width);
            Costs[cell] *= isBeside && !IsClaimed(cell) ? factor : 1;
        }
    }

    public bool IsTaken(int cell) => Weights[cell] > byte.MaxValue / 2;
}
