using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>The feature pixel of a source that a pixel of the result is a copy of.</summary>
/// <param name="Turn">In which of the four turns it was grown, from 1; 0 while it is unknown.</param>
internal readonly record struct Origin(ushort X, ushort Y, byte Source, byte Turn)
{
    public Origin(int x, int y, int source, int turn)
        : this((ushort)x, (ushort)y, (byte)source, (byte)turn)
    {
    }
}

/// <summary>A layout with an origin for each pixel. Only the rows in use are held.</summary>
internal sealed class Mosaic(SeedAxis across, SeedAxis down)
{
    private readonly Origin[]?[] rows = new Origin[down.Length][];
    private readonly Stack<Origin[]> spare = new();

    public int Width => across.Length;

    public int Height => down.Length;

    /// <summary>The column that holds x, round a border that wraps; -1 past one that does not.</summary>
    public int Column(int x) => across.Wrap(x);

    /// <summary>An open row, round a border that wraps; null past one that does not.</summary>
    public Origin[]? Row(int y) => down.Wrap(y) is >= 0 and var row ? rows[row] : null;

    /// <summary>Makes rows ready for use. Those that are new hold unknown pixels.</summary>
    public void Open(int start, int end)
    {
        for (int y = start; y < end; y++)
        {
            if (down.Wrap(y) is >= 0 and var row && rows[row] is null)
            {
                Array.Clear(rows[row] = spare.TryPop(out Origin[]? used) ? used : new Origin[Width]);
            }
        }
    }

    /// <summary>Forgets rows that have been drawn, and that no growing seed will read.</summary>
    public void Close(int start, int end)
    {
        for (int y = start; y < end; y++)
        {
            spare.Push(rows[y]!);
            rows[y] = null;
        }
    }
}
