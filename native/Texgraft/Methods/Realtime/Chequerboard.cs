using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>A chosen patch with the seams on its left and top. Coordinates are the layout's pixels.</summary>
/// <param name="left">Its cell's first column, counted from the window's.</param>
internal readonly unsafe struct Cell(int left, LibraryPatch piece, sbyte* leftSeam, sbyte* topSeam)
{
    public readonly int Left = left;
    public readonly LibraryPatch Piece = piece;
    public readonly sbyte* LeftSeam = leftSeam, TopSeam = topSeam;
}

/// <summary>
/// One seed's endless texture, and the window on it. Alternate cells take a patch at random, and each gap one that
/// suits its four neighbours. A choice depends on the cell's place alone, so any part can be made without the rest.
/// </summary>
internal readonly struct Chequerboard
{
    private readonly PatchPairs pairs;
    private readonly int seed;
    private readonly Guide? guide;
    private readonly long left, top;

    /// <param name="window">In the output's pixels.</param>
    public Chequerboard(PatchPairs pairs, int seed, Guide? guide, bool feathers, Rectangle window)
    {
        (this.pairs, this.seed, this.guide, Feathers, Grid) = (pairs, seed, guide, feathers, pairs.Library.Grid);
        Size = new Vector2((float)(window.Width * Grid.Across.Stretch), (float)(window.Height * Grid.Down.Stretch));

        // Each seed shifts the grid, so that even a sample with few patches gives a new picture. The shift is a
        // multiple of 4 pixels, which keeps maps of a half or a quarter of the resolution on whole pixels.
        var random = new RandomStream(seed, long.MinValue);
        left = (long)Math.Round(window.X * Grid.Across.Stretch) + 4 * random.Below(1024);
        top = (long)Math.Round(window.Y * Grid.Down.Stretch) + 4 * random.Below(1024);
        FirstColumn = Grid.Across.CellAt(left - Reach);
        Columns = (int)(Grid.Across.CellAt(left + (long)MathF.Ceiling(Size.X) + Reach) - FirstColumn) + 1;
    }

    public CellGrid Grid { get; }

    public PatchLibrary Library => pairs.Library;

    public bool Feathers { get; }

    /// <summary>The window's size in the layout's pixels.</summary>
    public Vector2 Size { get; }

    /// <summary>The cells in a row that reach into the window.</summary>
    public int Columns { get; }

    /// <summary>How far a patch reaches past its cell, in pixels.</summary>
    public int Reach => Grid.Reach * Grid.Downsampling;

    /// <summary>The blend across a seam. A feathered one is straight, and blends the whole overlap.</summary>
    public Ramp Ramp => new(Feathers ? Reach : Grid.Downsampling);

    private long FirstColumn { get; }

    /// <summary>The row of cells that holds a row of the window.</summary>
    public long RowAt(int y) => Grid.Down.CellAt(top + y);

    /// <summary>The window's row at which a row of cells begins.</summary>
    public int Top(long row) => (int)(Grid.Down.Edge(row) - top);

    /// <summary>
    /// Where a seam crosses a line so many pixels from its first corner: its distance past the cells' edge.
    /// </summary>
    public unsafe int Offset(sbyte* seam, (int Step, int Part) along) =>
        Feathers ? 0 : seam[along.Step] * Grid.Downsampling + (seam[along.Step + 1] - seam[along.Step]) * along.Part;

    /// <summary>
    /// A distance along a seam, in feature pixels and a remainder. Past its corners a seam runs straight.
    /// </summary>
    public (int Step, int Part) Along(int pixels, GridAxis axis) =>
        pixels < 0 || pixels >= axis.Step * Grid.Downsampling ? (axis.Step, 0) : Math.DivRem(pixels, Grid.Downsampling);

    /// <summary>Chooses a row of cells, and one more that closes it on the right.</summary>
    public unsafe void ChooseRow(long row, Span<Cell> cells)
    {
        int before = Choose(FirstColumn - 1, row);
        for (int i = 0; i <= Columns; i++)
        {
            long column = FirstColumn + i;
            int patch = Choose(column, row);
            fixed (sbyte* leftSeam = pairs.Beside[Grid.PhaseOf(column - 1, row)].Seam(before, patch),
                topSeam = pairs.Above[Grid.PhaseOf(column, row - 1)].Seam(Choose(column, row - 1), patch))
            {
                LibraryPatch piece = Library.Groups[Grid.PhaseOf(column, row)][patch];
                cells[i] = new Cell((int)(Grid.Across.Edge(column) - left), piece, leftSeam, topSeam);
            }

            before = patch;
        }
    }

    /// <summary>A cell's patch, by its index in the cell's phase.</summary>
    public int Choose(long column, long row) => ((column + row) & 1) == 0 ? Place(column, row) : FillGap(column, row);

    private static int Count(UInt128 set) => (int)UInt128.PopCount(set);

    private static int PickFrom(UInt128 set, ref RandomStream random)
    {
        int skipped = random.Below(Count(set));
        if ((set & (set + 1)) == 0)
        {
            return skipped;
        }

        for (; skipped > 0; skipped--)
        {
            set &= set - 1;
        }

        return (int)UInt128.TrailingZeroCount(set);
    }

    private int Place(long column, long row)
    {
        RandomStream random = RandomAt(column, row);
        return PickFrom(Allowed(column, row, ref random), ref random);
    }

    /// <summary>
    /// At random from the intersection of the neighbours' sets; else the cheapest that most of them hold.
    /// </summary>
    private int FillGap(long column, long row)
    {
        RandomStream random = RandomAt(column, row);
        int phase = Grid.PhaseOf(column, row);
        Neighbours a = pairs.Right[Grid.PhaseOf(column - 1, row)][Place(column - 1, row)];
        Neighbours b = pairs.Below[Grid.PhaseOf(column, row - 1)][Place(column, row - 1)];
        Neighbours c = pairs.Left[phase][Place(column + 1, row)], d = pairs.Over[phase][Place(column, row + 1)];
        UInt128 allowed = Allowed(column, row, ref random);
        UInt128 both = a.Best & b.Best, either = a.Best | b.Best;
        UInt128 bothOthers = c.Best & d.Best, eitherOther = c.Best | d.Best;
        if ((both & bothOthers & allowed) != 0)
        {
            return PickFrom(both & bothOthers & allowed, ref random);
        }

        UInt128 held = allowed & ((both & eitherOther) | (either & bothOthers));
        held = held != 0 ? held : allowed & (both | bothOthers | (either & eitherOther));
        held = held != 0 ? held : allowed & (either | eitherOther);
        (int best, float least) = (0, float.MaxValue);
        for (held = held != 0 ? held : allowed; held != 0; held &= held - 1)
        {
            int patch = (int)UInt128.TrailingZeroCount(held);
            float cost = a.Costs[patch] + b.Costs[patch] + c.Costs[patch] + d.Costs[patch];
            (best, least) = cost < least ? (patch, cost) : (best, least);
        }

        return best;
    }

    private RandomStream RandomAt(long column, long row) => new(seed, Grid.Across.Name(column), Grid.Down.Name(row));

    /// <summary>
    /// The patches that a cell may take: all of its phase, or those nearest to what the guide asks for.
    /// </summary>
    private UInt128 Allowed(long column, long row, ref RandomStream random)
    {
        LibraryPatch[] group = Library.Groups[Grid.PhaseOf(column, row)];
        if (guide is null)
        {
            return UInt128.MaxValue >> (PatchLibrary.GroupSize - group.Length);
        }

        var place = new Vector2(Place(Grid.Across, column, left, Size.X), Place(Grid.Down, row, top, Size.Y));
        uint wanted = guide.IsLabelled
            ? guide.Wanted(place)
            : (uint)guide.Draw(place, Library.Sources[^1].Sample + 1, random.Fraction());
        (UInt128 nearest, int least) = (0, int.MaxValue);
        for (int patch = 0; patch < group.Length; patch++)
        {
            int distance = Feature.Distance(wanted, guide.IsLabelled ? group[patch].Label : (uint)group[patch].Sample);
            (nearest, least) = distance < least ? (0, distance) : (nearest, least);
            nearest |= distance == least ? UInt128.One << patch : 0;
        }

        return nearest;
    }

    /// <summary>A cell's centre, from 0 to 1 across the window.</summary>
    private static float Place(GridAxis axis, long cell, long start, float size)
    {
        long centre = ((axis.Edge(cell) + axis.Edge(cell + 1)) >> 1) - start;
        return (axis.Tile > 0 ? GridAxis.Wrap(centre, axis.Length) : centre) / size;
    }
}
