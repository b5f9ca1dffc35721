namespace Texgraft.Methods;

/// <summary>How well the patches of a neighbouring cell suit one patch.</summary>
/// <param name="Best">The paper's set of compatible patches, a bit for each.</param>
/// <param name="Costs">The cost of each, against what is usual for it.</param>
internal readonly record struct Neighbours(UInt128 Best, float[] Costs);

/// <summary>All that is precomputed for a library: the seam of every pair, and each patch's best neighbours.</summary>
internal sealed class PatchPairs
{
    /// <summary>How many of its best neighbours a patch keeps on each side.</summary>
    private const int SetSize = 8;

    public PatchPairs(PatchLibrary library, Workers workers)
    {
        Library = library;
        CellGrid grid = library.Grid;
        var tables = new PairTable[2 * grid.Phases];
        workers.For(tables.Length, (index, _) =>
        {
            int phase = index % grid.Phases, beside = index < grid.Phases ? 1 : 0;
            int next = grid.PhaseOf(phase % grid.Across.Phases + beside, phase / grid.Across.Phases + 1 - beside);
            tables[index] = new PairTable(library, library.Groups[phase], library.Groups[next], beside == 1);
        });
        var rows = tables.SelectMany(table => table.Firsts.Select((_, first) => (Table: table, First: first)))
            .ToArray();
        var spaces = workers.Scratch(() => new PairTable.Workspace());
        workers.For(rows.Length, (row, worker) => rows[row].Table.Join(rows[row].First, spaces[worker]));

        var sides = new Neighbours[2 * tables.Length][];
        workers.For(
            sides.Length, (index, _) => sides[index] = Rank(tables[index % tables.Length], index < tables.Length));
        (Beside, Above) = (tables[..grid.Phases], tables[grid.Phases..]);
        Neighbours[][][] bySide = [.. sides.Chunk(grid.Phases)];
        (Right, Below, Left, Over) = (bySide[0], bySide[1], bySide[2], bySide[3]);
    }

    public PatchLibrary Library { get; }

    /// <summary>By the phase of the left patch.</summary>
    public PairTable[] Beside { get; }

    /// <summary>By the phase of the upper patch.</summary>
    public PairTable[] Above { get; }

    /// <summary>
    /// What may stand right of a patch: by the phase of the left one of the two, and then by the patch.
    /// </summary>
    public Neighbours[][] Right { get; }

    /// <summary>What may stand left of a patch, indexed likewise.</summary>
    public Neighbours[][] Left { get; }

    /// <summary>
    /// What may stand below a patch: by the phase of the upper one of the two, and then by the patch.
    /// </summary>
    public Neighbours[][] Below { get; }

    /// <summary>What may stand over a patch, indexed likewise.</summary>
    public Neighbours[][] Over { get; }

    /// <param name="onward">Whether the table's second patches are ranked for each first, or the reverse.</param>
    private Neighbours[] Rank(PairTable table, bool onward)
    {
        var (owners, others) = onward ? (table.Firsts, table.Seconds) : (table.Seconds, table.Firsts);
        float Cost(int owner, int other) =>
            table.Costs[onward ? owner * others.Length + other : other * owners.Length + owner];

        // A bland patch suits everything. Judged by its own mean, it is chosen no more often than the rest.
        float[] usual = [.. others.Select((_, other) => owners.Select((_, owner) => Cost(owner, other)).Average() + 1)];
        return [.. owners.Select((piece, owner) =>
        {
            float[] costs = [.. others.Select(
                (next, other) => Cost(owner, other) / usual[other] + (AreTwins(piece, next) ? 1 : 0))];
            IEnumerable<int> best = Enumerable.Range(0, costs.Length).OrderBy(other => costs[other]).Take(SetSize);
            return new Neighbours(best.Aggregate(UInt128.Zero, (set, other) => set | UInt128.One << other), costs);
        })];
    }

    /// <summary>
    /// Whether two patches show much the same part of an irregular sample, which side by side is noticed.
    /// </summary>
    private bool AreTwins(LibraryPatch first, LibraryPatch second) =>
        Library.Grid.Lattice is null && first.Source == second.Source
        && Math.Abs(first.X - second.X) < Library.Grid.Across.Step / 3
        && Math.Abs(first.Y - second.Y) < Library.Grid.Down.Step / 3;
}
