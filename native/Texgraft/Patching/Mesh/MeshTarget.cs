using System.Drawing;
using System.Runtime.InteropServices;
using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>
/// A mesh to lay patches on. Each site is a chart, whose coordinates its patch has, and its window shows the earlier
/// patches through that chart, face by face.
/// </summary>
public abstract class MeshTarget(PatchPlan plan, SearchImage[] images, Cover cover) : Target(plan, images)
{
    /// <summary>A patch neither founds nor runs on over a face that it fits worse than this.</summary>
    public const float MostMisfit = 0.9f;

    /// <summary>
    /// What a cell of squared misfit costs, and what hiding one that is due to be replaced gains. Both outweigh a good
    /// seam's detour, and not a bad one's.
    /// </summary>
    private const float MisfitWorth = 0.2f, ReplacedWorth = 0.03f;

    /// <summary>More patches than this hardly ever show on one face; any further down are passed over.</summary>
    private const int MostLayers = 16;

    private static readonly Patch Withdrawn = new(0, Matrix3x2.Identity, Mask.Empty);

    private readonly List<int[]> beneath = [];

    public Cover Cover { get; } = cover;

    /// <summary>The feature of the existing texture at a point of the working mesh.</summary>
    public Func<MeshPoint, uint>? Existing { get; init; }

    /// <summary>The patches before this one are due to be replaced, so covering them is a gain.</summary>
    public int FirstWanted { get; init; }

    /// <summary>Takes on the next chart of the cover, with the sites just under it.</summary>
    public void Add(int[] under, LaidPatch? patch = null)
    {
        beneath.Add(under);
        Patches.Add(patch);
    }

    public override int[] Beneath(int site) => beneath[site];

    /// <summary>The patches by the cover's numbers. One that was withdrawn has an empty mask.</summary>
    public Patch[] ToPatches() => [.. Patches.Select(laid => laid?.Patch ?? Withdrawn)];

    /// <summary>Begins a window on a chart, and draws in it the patches before a site.</summary>
    /// <param name="reach">How far, in pixels, the window runs on past the faces that the site founds, if any.</param>
    public void Look(Chart chart, int site, int cell, float reach, Window window)
    {
        Rectangle box = BoxRound(chart, site, cell, reach);
        window.Begin(new Vector2(box.X, box.Y) * cell, box.Width, box.Height, cell);
        window.IsMend = Cover.Floors[chart.Centre] != site;
        var toCells = new Matrix3x2(1f / cell, 0, 0, 1f / cell, -box.X, -box.Y);

        // Where the chart folds over itself, the faces nearest its centre lie on top.
        for (int slot = chart.Faces.Length - 1; slot >= 0; slot--)
        {
            Draw(chart.Faces[slot], chart.Faces[slot].Corners.Transformed(toCells), site, window);
        }

        for (int wall = 0; wall < chart.Walls.Length; wall += 2)
        {
            DrawWall(toCells.Apply(chart.Walls[wall]), toCells.Apply(chart.Walls[wall + 1]), window);
        }
    }

    /// <summary>The window's cells, counted from the chart's centre.</summary>
    private Rectangle BoxRound(Chart chart, int site, int cell, float reach)
    {
        Vector2 low = default, high = default, lowFounded = default, highFounded = default;
        foreach (var (face, corners, _) in chart.Faces)
        {
            (low, high) = (Vector2.MinNative(low, corners.Low), Vector2.MaxNative(high, corners.High));
            if (Cover.Floors[face] == site || Cover.Floors[chart.Centre] != site)
            {
                (lowFounded, highFounded) =
                    (Vector2.MinNative(lowFounded, corners.Low), Vector2.MaxNative(highFounded, corners.High));
            }
        }

        var most = new Vector2(Math.Max(1, (int)(chart.Radius / cell)));
        low = Vector2.Max(low - new Vector2(cell), lowFounded - new Vector2(reach)) / cell;
        high = Vector2.Min(high + new Vector2(cell), highFounded + new Vector2(reach)) / cell;
        low = Vector2.Clamp(Vector2.Round(low, MidpointRounding.ToNegativeInfinity), -most, -Vector2.One);
        high = Vector2.Clamp(Vector2.Round(high, MidpointRounding.ToPositiveInfinity), Vector2.One, most);
        return Rectangle.FromLTRB((int)low.X, (int)low.Y, (int)high.X, (int)high.Y);
    }

    /// <param name="corners">The face in the window's cells.</param>
    private void Draw(ChartFace face, FlatTriangle corners, int site, Window window)
    {
        int floor = Cover.Floors[face.Face], firstView = window.Views.Count;
        if (MathF.Abs(corners.Area) < 1e-6f || corners.High.X < 0 || corners.High.Y < 0
            || corners.Low.X > window.Columns || corners.Low.Y > window.Rows)
        {
            return;
        }

        Span<float> worths = stackalloc float[MostLayers + 1];
        int fallback = AddViews(face, site, window, worths, out bool isCovered);
        ReadOnlySpan<View> views = CollectionsMarshal.AsSpan(window.Views);
        int masked = views.Length - (isCovered ? 1 : 0);
        float loss = MisfitWorth * face.Misfit * face.Misfit;
        var scan = new TriangleScan(corners, 0.01f);
        for (int y = Math.Max(scan.Top, 0); y < Math.Min(scan.Bottom, window.Rows); y++)
        {
            var (start, end) = scan.Row(y);
            for (int x = Math.Max(start, 0); x < Math.Min(end, window.Columns); x++)
            {
                int cell = y * window.Columns + x, shown = firstView;
                while (shown < masked && !views[shown].Shows(window.Centre(x, y)))
                {
                    shown++;
                }

                shown = shown < views.Length ? shown : fallback;
                window.States[cell] = shown >= 0 ? CellState.Known : floor == site ? CellState.Wanted : CellState.Open;
                window.Claims[cell] = shown < 0 && face.Misfit >= MostMisfit ? Claim.Old : Claim.Free;
                (window.Owners[cell], window.Gains[cell]) = (shown, shown < 0 ? 0 : worths[shown - firstView] - loss);
            }
        }

        // A face may be too thin to hold a cell's centre.
        for (int k = 0; k < 3 && floor == site; k++)
        {
            Vector2 at = Vector2.Clamp(corners[k], Vector2.Zero, new Vector2(window.Columns - 1, window.Rows - 1));
            ref CellState state = ref window.States[(int)at.Y * window.Columns + (int)at.X];
            state = state == CellState.Absent && masked == views.Length ? CellState.Wanted : state;
        }
    }

    /// <summary>
    /// Adds a view of each patch that shows on a face, from the top down, and what hiding it is worth.
    /// </summary>
    /// <param name="isCovered">Whether the last view shows wherever the others do not.</param>
    /// <returns>The view of the face's floor, or -1.</returns>
    private int AddViews(ChartFace face, int site, Window window, Span<float> worths, out bool isCovered)
    {
        int floor = Cover.Floors[face.Face], fallback = -1, count = 0;
        isCovered = false;
        for (int at = Cover.Top(face.Face); at != Cover.End && !isCovered && count < MostLayers; at = Cover[at].Below)
        {
            int index = Cover[at].Patch;
            if (index >= site || index < Cover.Bottoms[face.Face] || Patches[index] is not { } laid)
            {
                continue;
            }

            ref readonly ChartFace theirs = ref Cover.InChart(at);
            FaceCoverage coverage = laid.Patch.Mask.Blocks.Over(theirs.Corners.Low, theirs.Corners.High);
            if (coverage != FaceCoverage.None || index == floor)
            {
                fallback = index == floor ? window.Views.Count : fallback;
                isCovered = coverage == FaceCoverage.Whole;
                worths[count++] =
                    MisfitWorth * theirs.Misfit * theirs.Misfit + (index < FirstWanted ? ReplacedWorth : 0);
                window.Views.Add(new View(index, laid, face.Corners.MapTo(theirs.Corners)));
            }
        }

        if (!isCovered && floor == Cover.Existing)
        {
            (isCovered, worths[count]) = (true, ReplacedWorth);
            window.Views.Add(
                new View(-1, null, face.Corners.MapTo(FlatTriangle.Unit)) { Existing = ExistingOn(face.Face) });
        }

        return fallback;
    }

    private Func<Vector2, uint>? ExistingOn(int face) =>
        Existing is { } read ? weights => read(new MeshPoint(face, weights)) : null;

    /// <summary>Past a wall the surface goes on, so what is known along it must stay.</summary>
    private static void DrawWall(Vector2 start, Vector2 end, Window window)
    {
        // Two cells thick, so that no seam slips through on a diagonal.
        int steps = (int)MathF.Min(1.5f * Vector2.Distance(start, end), 4 * (window.Columns + window.Rows)) + 1;
        for (int step = 0; step <= steps; step++)
        {
            Vector2 point = start + (end - start) * ((float)step / steps) + new Vector2(1.5f);
            for (int corner = 0; corner < 4; corner++)
            {
                int x = (int)point.X - 1 - (corner & 1), y = (int)point.Y - 1 - (corner >> 1),
                    cell = y * window.Columns + x;
                if ((uint)x < (uint)window.Columns && (uint)y < (uint)window.Rows
                    && window.States[cell] == CellState.Known)
                {
                    window.Claims[cell] = Claim.Old;
                }
            }
        }
    }
}
