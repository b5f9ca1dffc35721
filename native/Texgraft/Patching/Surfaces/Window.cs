using System.Drawing;
using System.Runtime.InteropServices;
using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

internal enum CellState : byte
{
    /// <summary>Off the chart, or on a face that a later patch will found: anything may lie here.</summary>
    Free,

    /// <summary>On a face that this patch founds, so the patch must take it.</summary>
    Needed,

    /// <summary>Already textured.</summary>
    Known,
}

/// <summary>
/// What is already on the surface, seen through one chart as a square grid of cells. With it, matching and cutting
/// on a mesh become plain image work. One instance serves one worker.
/// </summary>
internal sealed class Window(SurfaceCanvas canvas)
{
    /// <summary>About how many cells lie between a window's centre and its rim.</summary>
    private const float UsualRings = 36;

    /// <summary>What a cell is worth, against a seam of one cell's length between unrelated pixels.</summary>
    private const float NeededWorth = 12f, MisfitWorth = 0.4f, ReplacedWorth = 0.1f;

    /// <summary>
    /// An old seam is read between its own cells, where it looks worse than it is, so it is discounted.
    /// </summary>
    private const float SeamWorth = 0.7f;

    private static Vector2 Half => new(0.5f);

    private readonly List<View> views = [];
    private WindowCell[] cells = [];

    /// <summary>The cells from the centre cell to the rim, and from rim to rim.</summary>
    public int Rings { get; private set; }

    public int Side => 2 * Rings + 1;

    /// <summary>The feature pixels from one cell to the next.</summary>
    public int Step { get; private set; }

    /// <summary>The cells that the patch may take. Only these need lie inside its sample.</summary>
    public Rectangle Box { get; private set; }

    public int KnownCount { get; private set; }

    public Span<WindowCell> Cells => cells.AsSpan(0, Side * Side);

    public static int StepFor(float radius) => Math.Max(1, (int)(radius / UsualRings + 0.5f));

    /// <summary>A cell's centre in the chart.</summary>
    public Vector2 Centre(int cell) => new Vector2(cell % Side - Rings, cell / Side - Rings) * Step;

    /// <summary>A mask whose cells are the window's.</summary>
    public Mask NewMask() => new(Side, Side, new Vector2(-(Rings + 0.5f) * Step), Step);

    /// <summary>The patch that shows in a known cell, and where; null where an existing texture does.</summary>
    public SeamProbe? Probe(int cell) => cells[cell].View is >= 0 and var view
        ? new SeamProbe(Centre(cell), views[view].Index, views[view].ToPatch.Apply(new(cell % Side, cell / Side)))
        : null;

    /// <summary>The patch that shows at a point of the chart, if any does.</summary>
    public SeamProbe? Probe(Vector2 point)
    {
        Vector2 at = Vector2.Round(point / Step) + new Vector2(Rings);
        int cell = (int)at.Y * Side + (int)at.X;
        return Vector2.Clamp(at, Vector2.Zero, new Vector2(Side - 1)) == at && cells[cell].State == CellState.Known
            ? Probe(cell)
            : null;
    }

    /// <summary>Looks at the patches before <paramref name="index"/> through that patch's chart.</summary>
    /// <param name="overlap">How far, in feature pixels, the patch may run on past the faces that it founds.</param>
    public void Look(Chart chart, int index, int step, float overlap = float.PositiveInfinity)
    {
        float extent = chart.Faces.Max(face =>
            Vector2.Max(-face.Corners.Low, face.Corners.High) is var far ? MathF.Max(far.X, far.Y) : 0);
        (Step, Rings, KnownCount) =
            (step, Math.Max(1, (int)(MathF.Min(chart.Radius, 1.42f * extent + step) / step)), 0);
        cells = cells.Length >= Side * Side ? cells : new WindowCell[Side * Side];
        Cells.Clear();
        views.Clear();
        var toCells = new Matrix3x2(1f / step, 0, 0, 1f / step, Rings, Rings);
        Box = BoxRound(chart, index, overlap, toCells);
        for (int slot = chart.Faces.Length - 1; slot >= 0; slot--)
        {
            Draw(chart.Faces[slot], chart.Faces[slot].Corners.Transformed(toCells), index);
        }

        for (int wall = 0; wall < chart.Walls.Length; wall += 2)
        {
            DrawWall(toCells.Apply(chart.Walls[wall]), toCells.Apply(chart.Walls[wall + 1]));
        }

        Vector2 low = new(Box.Left - 0.5f, Box.Top - 0.5f), high = new(Box.Right - 0.5f, Box.Bottom - 0.5f);
        foreach (Vector2 corner in (ReadOnlySpan<Vector2>)[new(low.X, high.Y), new(high.X, low.Y)])
        {
            DrawWall(low, corner);
            DrawWall(corner, high);
        }

        if (KnownCount > 0)
        {
            FindSeams();
        }
    }

    private Rectangle BoxRound(Chart chart, int index, float overlap, Matrix3x2 toCells)
    {
        Vector2 low = default, high = default;
        foreach (ChartFace face in chart.Faces)
        {
            if (canvas.Cover.Floors[face.Face] == index)
            {
                (low, high) = (Vector2.MinNative(low, face.Corners.Low), Vector2.MaxNative(high, face.Corners.High));
            }
        }

        var reach = new Vector2(MathF.Min(overlap, Side * Step) + Step);
        low = Vector2.Max(toCells.Apply(low - reach), Vector2.Zero);
        high = Vector2.Min(toCells.Apply(high + reach), new Vector2(Side - 1));
        return Rectangle.FromLTRB((int)low.X, (int)low.Y, (int)high.X + 1, (int)high.Y + 1);
    }

    /// <param name="corners">The face in cells, whose centres are at whole numbers.</param>
    private void Draw(ChartFace face, FlatTriangle corners, int index)
    {
        int floor = canvas.Cover.Floors[face.Face], firstView = views.Count, side = Side;
        if (floor > index || MathF.Abs(corners.Area) < 1e-6f || corners.High.X < Box.Left || corners.High.Y < Box.Top
            || corners.Low.X > Box.Right || corners.Low.Y > Box.Bottom)
        {
            return;
        }

        var scan = new TriangleScan(new(corners.A + Half, corners.B + Half, corners.C + Half), 0.01f);
        AddViews(face.Face, corners, index, floor);
        ReadOnlySpan<View> layers = CollectionsMarshal.AsSpan(views)[firstView..];
        float loss = MisfitWorth * face.Misfit * face.Misfit;
        for (int y = Math.Max(scan.Top, Box.Top); y < Math.Min(scan.Bottom, Box.Bottom); y++)
        {
            var (start, end) = scan.Row(y);
            for (int x = Math.Max(start, Box.Left); x < Math.Min(end, Box.Right); x++)
            {
                ref WindowCell cell = ref cells[y * side + x];
                if (floor == index)
                {
                    cell = new WindowCell { State = CellState.Needed, Face = face.Face, Worth = NeededWorth };
                    continue;
                }

                var point = new Vector2(x, y);
                int shown = 0;
                while (shown < layers.Length && !layers[shown].IsWhole && !layers[shown].Shows(point))
                {
                    shown++;
                }

                KnownCount++;
                cell = new WindowCell { State = CellState.Known, Face = face.Face };
                (cell.View, cell.Feature, cell.Worth) = shown < layers.Length
                    ? (firstView + shown, layers[shown].Feature(point), layers[shown].Worth - loss)
                    : (-1, Existing(face.Face, corners, point), ReplacedWorth - loss);
            }
        }
    }

    private uint Existing(int face, FlatTriangle corners, Vector2 point) =>
        canvas.Existing?.Invoke(new MeshPoint(face, corners.MapTo(FlatTriangle.Unit).Apply(point))) ?? 0;

    private void AddViews(int face, FlatTriangle corners, int index, int floor)
    {
        Cover cover = canvas.Cover;
        for (int at = cover.Top(face); at != Cover.End && cover[at].Patch >= floor; at = cover[at].Below)
        {
            ref readonly Cover.CoverLayer layer = ref cover[at];
            if (layer.Patch >= index || canvas.Cuts[layer.Patch] is not { Patch: var patch } cut)
            {
                continue;
            }

            ref readonly ChartFace theirs = ref cover.InChart(at);
            FaceCoverage coverage = layer.Patch == floor ? FaceCoverage.Whole : patch.Mask.Over(theirs.Corners);
            if (coverage != FaceCoverage.None)
            {
                Matrix3x2 toPatch = corners.MapTo(theirs.Corners),
                    toPlane = toPatch.Then(patch.ToSample) * (1f / canvas.Downsampling);
                float worth = MisfitWorth * theirs.Misfit * theirs.Misfit
                    + (layer.Patch < canvas.FirstWanted ? ReplacedWorth : 0);
                views.Add(new View(layer.Patch, coverage == FaceCoverage.Whole, patch.Mask, cut.Context,
                    canvas.Planes[patch.Sample], toPatch, toPlane, worth));
            }

            if (coverage == FaceCoverage.Whole)
            {
                return;
            }
        }
    }

    private void DrawWall(Vector2 start, Vector2 end)
    {
        // Two cells thick, so that no ray slips through on a diagonal and the feathered seam ends before it.
        int steps = (int)MathF.Min(1.5f * Vector2.Distance(start, end), 4 * Side) + 1;
        for (int step = 0; step <= steps; step++)
        {
            Vector2 point = start + (end - start) * ((float)step / steps) + Vector2.One;
            for (int corner = 0; corner < 4; corner++)
            {
                int x = (int)point.X - (corner & 1), y = (int)point.Y - (corner >> 1);
                if ((uint)x < (uint)Side && (uint)y < (uint)Side)
                {
                    cells[y * Side + x].IsWall = true;
                }
            }
        }
    }

    /// <summary>Prices the seams between earlier patches: the new patch gains by covering them.</summary>
    private void FindSeams()
    {
        ReadOnlySpan<View> all = CollectionsMarshal.AsSpan(views);
        for (int y = Box.Top + 1, side = Side; y < Box.Bottom; y++)
        {
            for (int x = Box.Left + 1; x < Box.Right; x++)
            {
                ref WindowCell cell = ref cells[y * side + x];
                if (cell.State != CellState.Known || cell.View < 0)
                {
                    continue;
                }

                foreach (int beside in (ReadOnlySpan<int>)[y * side + x - 1, (y - 1) * side + x])
                {
                    ref WindowCell other = ref cells[beside];
                    if (other.View != cell.View && other.State == CellState.Known && other.View >= 0
                        && all[other.View].Index != all[cell.View].Index)
                    {
                        var point = new Vector2(x, y);
                        ref readonly View upper =
                            ref all[all[other.View].Index > all[cell.View].Index ? other.View : cell.View];
                        uint hidden = all[other.View].Feature(point);
                        Vector2 inUpper = upper.ToPatch.Apply(point);
                        cell.Seam += SeamWorth * canvas.SeamCost(cell.Feature, hidden, upper.Context, inUpper);
                    }
                }
            }
        }
    }

    public struct WindowCell
    {
        public CellState State;
        public bool IsWall;

        /// <summary>The face of the working mesh, unless the cell is free.</summary>
        public int Face;

        /// <summary>In a known cell, what shows there, and which view of a patch it comes from.</summary>
        public uint Feature;
        public int View;

        /// <summary>
        /// What the new patch gains by taking the cell, and the cost of the old seam that it would hide.
        /// </summary>
        public float Worth, Seam;
    }

    /// <summary>An earlier patch, seen over one face: its maps start from the window's cells.</summary>
    private readonly record struct View(
        int Index, bool IsWhole, Mask Mask, Mask? Context, FeaturePlane Plane, Matrix3x2 ToPatch, Matrix3x2 ToPlane,
        float Worth)
    {
        public bool Shows(Vector2 cell) => Mask.Nearest(ToPatch.Apply(cell)) > Mask.Opaque / 2;

        public uint Feature(Vector2 cell) => Plane.Nearest(ToPlane.Apply(cell));
    }
}
