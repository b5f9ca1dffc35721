using System.Drawing;
using System.Runtime.InteropServices;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// One site of a target, as a small grid of cells in the coordinates of the patch to be laid there. Through it,
/// choosing and cutting are the same work on an image and on a mesh. A target begins it and fills in the cells, and
/// <see cref="Read"/> works out the rest. One instance serves one worker.
/// </summary>
public sealed class Window(PatchPlan plan)
{
    /// <summary>
    /// The share of its overlap that a patch must have in its sample. It may hang over the sample's border by the
    /// rest, or else the rim would never show.
    /// </summary>
    private const float RequiredShare = 0.15f;

    /// <summary>
    /// The share of an old seam's cost that hiding it gains. Below 1, a mere tie leaves things as they are.
    /// </summary>
    private const float OldSeamWorth = 0.95f;

    private readonly List<KnownCell> known = [];
    private readonly List<int> front = [];

    /// <summary>The outer corner of the first cell.</summary>
    public Vector2 Origin { get; private set; }

    public int Columns { get; private set; }

    public int Rows { get; private set; }

    /// <summary>The cells in use; the arrays may be longer.</summary>
    public int Count => Columns * Rows;

    /// <summary>The grid of its blocks of 2 x 2 cells.</summary>
    public Size Blocks => new((Columns + 1) / 2, (Rows + 1) / 2);

    /// <summary>The side of a cell, in pixels.</summary>
    public int Cell { get; private set; }

    public CellState[] States { get; private set; } = [];

    /// <summary>The target claims what must stay, such as the cells along a chart's border.</summary>
    public Claim[] Claims { get; private set; } = [];

    /// <summary>
    /// Known cells that lie so near a hole that the patch must have them, and their pixels prove nothing.
    /// </summary>
    public bool[] NearHole { get; private set; } = [];

    /// <summary>For each known cell, which of the <see cref="Views"/> shows there.</summary>
    public int[] Owners { get; private set; } = [];

    /// <summary>What taking each known cell gains, against a seam of its length between unrelated pixels.</summary>
    public float[] Gains { get; private set; } = [];

    public List<View> Views { get; } = [];

    /// <summary>Whether the patch is laid to hide a seam, and only if it lowers the cost.</summary>
    public bool IsMend { get; set; }

    /// <summary>The sample to take, if it has a pose of the group. Without one, all are searched.</summary>
    public int? Sample { get; set; }

    public int Group { get; set; }

    public PatternAnchor? Anchor { get; set; }

    /// <summary>The label that is wanted at a point.</summary>
    public Func<Vector2, uint>? Labels { get; set; }

    /// <summary>Places for the window's corner, round which alone to search. Without any, all may be.</summary>
    public List<(SearchImage Image, Point Corner)> Proposals { get; } = [];

    public ReadOnlySpan<KnownCell> Known => CollectionsMarshal.AsSpan(known);

    /// <summary>The cells that must lie on a part of the sample that may be copied.</summary>
    public Rectangle Required { get; private set; }

    public Footprint Footprint { get; private set; }

    public Vector2 Centre(int column, int row) => Origin + new Vector2(column + 0.5f, row + 0.5f) * Cell;

    public Vector2 Centre(int cell) => Centre(cell % Columns, cell / Columns);

    /// <summary>The point of a search image at the footprint's centre, with the window's corner at a pixel.</summary>
    public Vector2 CentreAt(int x, int y) => new Vector2(x, y) * plan.Downsampling + Footprint.Centre - Origin;

    /// <summary>The search pixels that some cells touch, counted from the window's corner.</summary>
    public Rectangle InSearchPixels(Rectangle cells) => Rectangle.FromLTRB(
        cells.Left * Cell / plan.Downsampling, cells.Top * Cell / plan.Downsampling,
        (cells.Right * Cell - 1) / plan.Downsampling + 1, (cells.Bottom * Cell - 1) / plan.Downsampling + 1);

    /// <summary>Starts afresh, with every cell absent.</summary>
    public void Begin(Vector2 origin, int columns, int rows, int cell)
    {
        (Origin, Columns, Rows, Cell) = (origin, columns, rows, cell);
        (IsMend, Sample, Group, Anchor, Labels) = (false, null, 0, null, null);
        if (States.Length < Count)
        {
            (States, Claims, Owners, Gains) =
                (new CellState[Count], new Claim[Count], new int[Count], new float[Count]);
            NearHole = new bool[Count];
        }

        Array.Clear(States, 0, Count);
        Array.Clear(Claims, 0, Count);
        Array.Clear(Gains, 0, Count);
        Array.Clear(NearHole, 0, Count);
        Views.Clear();
        Proposals.Clear();
    }

    /// <summary>The patch that shows in a cell, and where; null where none does.</summary>
    public SeamProbe? Probe(int cell) =>
        States[cell] == CellState.Known && Views[Owners[cell]] is { Patch: not null } view
        ? new SeamProbe(Centre(cell), view.Index, view.ToPatch.Apply(Centre(cell)))
        : null;

    public SeamProbe? Probe(Vector2 point)
    {
        Vector2 at = (point - Origin) / Cell;
        return at.X >= 0 && at.Y >= 0 && at.X < Columns && at.Y < Rows ? Probe((int)at.Y * Columns + (int)at.X) : null;
    }

    public void Read()
    {
        ClaimBare();
        known.Clear();
        for (int row = 0, cell = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++, cell++)
            {
                if (States[cell] == CellState.Known)
                {
                    Claims[cell] = KnownClaim(column, row);
                    known.Add(ReadCell(column, row));
                    AddOldSeam(cell, column > 0 ? cell - 1 : cell);
                    AddOldSeam(cell, row > 0 ? cell - Columns : cell);
                }
            }
        }

        (Required, Footprint) = (FindRequired(), FindFootprint(null));
    }

    /// <summary>
    /// The patch takes the wanted cells, and the open ones that it can reach from those. Any other open cell would
    /// make an island, with a seam of its own.
    /// </summary>
    private void ClaimBare()
    {
        front.Clear();
        for (int cell = 0; cell < Count; cell++)
        {
            if (States[cell] == CellState.Wanted)
            {
                Claims[cell] = Claim.New;
                front.Add(cell);
            }
        }

        for (int done = 0; done < front.Count; done++)
        {
            int cell = front[done], column = cell % Columns;
            int left = column > 0 ? cell - 1 : -1, right = column < Columns - 1 ? cell + 1 : -1;
            foreach (int next in (ReadOnlySpan<int>)[left, right, cell - Columns, cell + Columns])
            {
                if ((uint)next < (uint)Count && States[next] == CellState.Open && Claims[next] == Claim.Free)
                {
                    Claims[next] = Claim.New;
                    front.Add(next);
                }
            }
        }

        for (int cell = 0; cell < Count; cell++)
        {
            Claims[cell] = States[cell] == CellState.Open && Claims[cell] == Claim.Free ? Claim.Old : Claims[cell];
        }
    }

    /// <summary>
    /// A cell beside a bare one may be partly bare, so the patch must have it. On the window's rim the old runs on.
    /// </summary>
    private Claim KnownClaim(int column, int row)
    {
        int left = Math.Max(0, column - 1), right = Math.Min(Columns - 1, column + 1);
        for (int y = Math.Max(0, row - 1); y <= Math.Min(Rows - 1, row + 1); y++)
        {
            for (int cell = y * Columns + left; cell <= y * Columns + right; cell++)
            {
                if (States[cell] != CellState.Known && Claims[cell] == Claim.New)
                {
                    return Claim.New;
                }
            }
        }

        Claim given = Claims[row * Columns + column];
        bool onRim = column == 0 || row == 0 || column == Columns - 1 || row == Rows - 1;
        return NearHole[row * Columns + column] ? Claim.New : onRim && given == Claim.Free ? Claim.Old : given;
    }

    private KnownCell ReadCell(int column, int row)
    {
        // From cell to cell the pixel moves a little, lest it fall in step with a weave.
        int downsampling = plan.Downsampling, wobble = Cell >= 2 * downsampling ? 1 : 0, cell = row * Columns + column;
        int x = (column * Cell + Cell / 2) / downsampling - (row & wobble);
        int y = (row * Cell + Cell / 2) / downsampling - (column & wobble);
        int block = row / 2 * Blocks.Width + column / 2;
        Vector2 point = Origin + new Vector2(x + 0.5f, y + 0.5f) * downsampling;
        ref readonly View view = ref CollectionsMarshal.AsSpan(Views)[Owners[cell]];
        if (view.Patch is not { Image: var image })
        {
            uint existing = view.Existing?.Invoke(view.ToPatch.Apply(point)) ?? 0;
            return new KnownCell(cell, block, x, y, existing, existing, 0);
        }

        int at = image.Fine.IndexOf(view.ToPlane.Apply(point));
        return new KnownCell(
            cell, block, x, y, image.Fine.Values[at] & ~Feature.Barred, image.Soft.Values[at], image.Edges[at]);
    }

    /// <summary>If a seam runs between two cells, each gains half of its cost: only taking both hides it.</summary>
    private void AddOldSeam(int cell, int beside)
    {
        if (States[beside] != CellState.Known || Owners[cell] == Owners[beside])
        {
            return;
        }

        ReadOnlySpan<View> views = CollectionsMarshal.AsSpan(Views);
        int first = views[Owners[cell]].Index, second = views[Owners[beside]].Index;
        ref readonly View upper = ref views[Owners[first > second ? cell : beside]];
        if (first != second && upper.Patch?.Costs is { } costs)
        {
            float half = OldSeamWorth / 2 * costs.At(upper.ToPatch.Apply((Centre(cell) + Centre(beside)) / 2));
            (Gains[cell], Gains[beside]) = (Gains[cell] + half, Gains[beside] + half);
        }
    }

    private Rectangle FindRequired()
    {
        Rectangle wanted = default;
        for (int row = 0; row < Rows; row++)
        {
            ReadOnlySpan<byte> states = MemoryMarshal.AsBytes(States.AsSpan(row * Columns, Columns));
            if (states.IndexOf((byte)CellState.Wanted) is >= 0 and var first)
            {
                var run = Rectangle.FromLTRB(first, row, states.LastIndexOf((byte)CellState.Wanted) + 1, row + 1);
                wanted = wanted.IsEmpty ? run : Rectangle.Union(wanted, run);
            }
        }

        var whole = new Rectangle(0, 0, Columns, Rows);
        int margin =
            Math.Max(1, (int)(RequiredShare * Math.Min(plan.Overlap / Cell, Math.Min(Columns, Rows) / 2) + 0.5f));
        return wanted.IsEmpty
            ? Rectangle.Inflate(whole, -Columns / 4, -Rows / 4)
            : Rectangle.Intersect(Rectangle.Inflate(wanted, margin, margin), whole);
    }

    /// <summary>The rectangle with the moments of the cells, each by its chance to show the patch in the end.</summary>
    /// <param name="cut">The patch's seam, once it is known.</param>
    public Footprint FindFootprint(Overlap? cut)
    {
        // By state. A seam runs about half-way through an overlap, and where the sides cross, two have a share.
        ReadOnlySpan<float> chances = [0, 0.4f, 1, cut is null ? 0.4f : 0.8f];
        Vector2 sum = default, squares = default;
        float total = 1e-6f;
        for (int row = 0, cell = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++, cell++)
            {
                float chance = Claims[cell] == Claim.Old || cut?.IsTaken(cell) == false
                    ? 0
                    : chances[(int)States[cell]];
                var at = new Vector2(column + 0.5f, row + 0.5f);
                (sum, squares, total) = (sum + at * chance, squares + at * at * chance, total + chance);
            }
        }

        Vector2 mean = sum / total, variance = Vector2.Max(squares / total - mean * mean, new Vector2(0.1f));
        return new Footprint(Origin + mean * Cell, Vector2.SquareRoot(12 * variance) * Cell);
    }
}
