using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>A rectangle of the result, copied from a source before anything grows. All are in feature pixels.</summary>
/// <param name="Shift">Takes the result's pixels to the source's.</param>
internal readonly record struct Seed(Rectangle Area, int Source, Size Shift);

/// <summary>Scatters seeds evenly, one to a cell.</summary>
internal sealed class SeedField
{
    private const int BlockSide = 3;

    private readonly SeedCutter cutter;
    private readonly Size size;
    private readonly int seed;
    private readonly float jitter;
    private readonly Seed[]?[] rows;

    public SeedField(Run run, MatchRules rules, int width, int height)
    {
        // A seed must have room in the sample to grow.
        int room = run.Get(Source.Oriented).Room(), line = Math.Min(3 * rules.Side / 2, room / 2);
        SeedOrder order = run.Get(MultiseedOptions.Order);
        float windows = run.Get(MultiseedOptions.Spacing) is > 0 and var asked
            ? asked
            : order == SeedOrder.Random ? 6 : 1;
        float gap = MathF.Max(rules.Side, MathF.Min(windows * rules.Side, room / 3f));
        size = run.Get(MultiseedOptions.Shape) switch
        {
            SeedShape.Point => new Size(1, 1),
            SeedShape.Line => order == SeedOrder.X ? new Size(line, 1) : new Size(1, line),
            _ => new Size(BlockSide, BlockSide),
        };
        Tiling tiling = run.Get(OutputOptions.Tile);
        SeedAxis Axis(int pixels, int extent, Tiling tiles) =>
            SeedAxis.Of(
                (pixels + rules.Downsampling - 1) / rules.Downsampling, extent + 0.75f * gap, tiling.HasFlag(tiles));
        (Across, Down) = (Axis(width, size.Width, Tiling.X), Axis(height, size.Height, Tiling.Y));
        (seed, jitter, rows) = (run.Get(JobOptions.Seed), gap / 8, new Seed[Down.Cells][]);
        (WobbleDown, WobbleAcross) = (Across.Wobble(seed), Down.Wobble(~seed));
        cutter = new SeedCutter(run, rules, Across, Down);
        run.Report.Set("seeds", (double)Across.Cells * Down.Cells);
    }

    public SeedAxis Across { get; }

    public SeedAxis Down { get; }

    /// <summary>By row.</summary>
    public int[] WobbleAcross { get; }

    /// <summary>By column.</summary>
    public int[] WobbleDown { get; }

    /// <summary>The turn in which a cell's seed is cut and grown, from 0 to 3. Neighbours never share one.</summary>
    public static int Turn(int column, int row) => (column & 1) + 2 * (row & 1);

    /// <summary>
    /// Makes the seeds of a band of rows and those next to it, and forgets the others. The band starts at an even row.
    /// </summary>
    public void Scatter(int start, int end, Workers workers)
    {
        Array.Clear(rows);
        int[] wanted = [.. Enumerable.Range(start - 2, end - start + 3)
            .Where(row => Down.Wraps || (row >= 0 && row < Down.Cells))
            .Select(row => (row + Down.Cells) % Down.Cells).Distinct()];
        Array.ForEach(wanted, row => rows[row] = new Seed[Across.Cells]);
        for (int turn = 0; turn < 4; turn++)
        {
            int[] taking = Array.FindAll(wanted, row => row % 2 == turn / 2);
            int columns = (Across.Cells - turn % 2 + 1) / 2;
            workers.For(
                columns * taking.Length, (index, _) => Cut(turn % 2 + index % columns * 2, taking[index / columns]));
        }
    }

    /// <summary>A cell's seed. One cell past a border there is a shifted one if it wraps, and otherwise none.</summary>
    public Seed? At(int column, int row)
    {
        int across = column < 0 ? -1 : column / Across.Cells, down = row < 0 ? -1 : row / Down.Cells;
        if ((across != 0 && !Across.Wraps) || (down != 0 && !Down.Wraps))
        {
            return null;
        }

        Seed found = rows[row - down * Down.Cells]![column - across * Across.Cells];
        var move = new Size(across * Across.Length, down * Down.Length);
        return new Seed(found.Area with { Location = found.Area.Location + move }, found.Source, found.Shift - move);
    }

    public Rectangle Cell(int column, int row) =>
        Rectangle.FromLTRB(Across.Edge(column), Down.Edge(row), Across.Edge(column + 1), Down.Edge(row + 1));

    private void Cut(int column, int row)
    {
        var random = new RandomStream(seed, column, row);
        Rectangle cell = Cell(column, row);
        var extent = new Size(Math.Min(size.Width, cell.Width), Math.Min(size.Height, cell.Height));
        int Offset(int slack, float draw) => Math.Clamp((int)(slack / 2f + (2 * draw - 1) * jitter + 0.5f), 0, slack);
        int x = cell.X + Offset(cell.Width - extent.Width, random.Fraction());
        int y = cell.Y + Offset(cell.Height - extent.Height, random.Fraction());
        Seed? Earlier(int across, int down) =>
            Turn(column + across, row + down) < Turn(column, row) ? At(column + across, row + down) : null;
        rows[row]![column] = cutter.Cut(
            new Rectangle(new Point(x, y), extent), cell,
            [Earlier(-1, 0), Earlier(1, 0), Earlier(0, -1), Earlier(0, 1)], random);
    }
}
