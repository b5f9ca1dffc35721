using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// An image to lay patches on. Its windows are plain rectangles of it, and patches share its coordinates.
/// </summary>
public class FlatTarget(PatchPlan plan, SearchImage[] images, Size size, Tiling tiling) : Target(plan, images)
{
    /// <summary>
    /// A mend's side, as a share of the patch's that it mends. A short ring is easier to match than a long one.
    /// </summary>
    private const float MendShare = 0.5f;

    /// <summary>A mend of fewer cells across has no room for a seam of its own.</summary>
    private const int SmallestMend = 8;

    /// <summary>
    /// A site also waits for those within this share of its side, or they could show the same part unknown to it.
    /// </summary>
    private const float Foresight = 0.3f;

    private readonly SiteIndex sites = new(size, tiling, plan.PatchSize);

    public Size Size { get; } = size;

    public Tiling Tiling { get; } = tiling;

    /// <summary>Each sample's chance at a place; null for equal chances. Workers call it.</summary>
    public SampleChances? Chances { get; init; }

    /// <summary>Seams bend to the guide's outlines, and its labels take part in the search.</summary>
    public Guide? Guide { get; init; }

    /// <summary>Where the layout's corner lies in a regular pattern.</summary>
    public Vector2 PatternShift { get; init; }

    /// <summary>Where a point of the layout lies, from (0, 0) to (1, 1), wrapped along an axis that tiles.</summary>
    public Vector2 Place(Vector2 point) => Tiling.Wrap(point / new Vector2(Size.Width, Size.Height), Vector2.One);

    /// <summary>Adds a site, cut off one cell past each border that does not tile.</summary>
    public void Add(Site site)
    {
        int Excess(bool wraps, int pixels) => wraps ? 0 : Math.Max(0, pixels / site.Cell - 1) * site.Cell;
        bool wrapsX = Tiling.HasFlag(Tiling.X), wrapsY = Tiling.HasFlag(Tiling.Y);
        Rectangle box = site.Box;
        box = Rectangle.FromLTRB(
            box.Left + Excess(wrapsX, -box.Left), box.Top + Excess(wrapsY, -box.Top),
            box.Right - Excess(wrapsX, box.Right - Size.Width), box.Bottom - Excess(wrapsY, box.Bottom - Size.Height));
        sites.Add(site with { Box = box });
        Patches.Add(null);
    }

    public override int[] Beneath(int site)
    {
        List<Neighbour> found = [];
        sites.Find(
            sites[site].Box, sites[site].Core.IsEmpty ? 0 : (int)(Foresight * sites[site].Box.Width), site, found);
        return [.. found.Select(other => other.Index)];
    }

    public override void FindNear(int site, float reach, List<Neighbour> found) =>
        sites.Find(sites[site].Box, (int)reach, site, found);

    public override void Look(int site, Window window, ref RandomStream random)
    {
        var (box, core, cell, group) = sites[site];
        window.Begin(sites[site].Corner, box.Width / cell, box.Height / cell, cell);
        (window.IsMend, window.Group) = (core.IsEmpty, group);
        window.Anchor = new PatternAnchor(PatternShiftAt(sites[site]), Vector2.One);
        Rectangle within = CellsWithin(window);
        for (int row = within.Top; row < within.Bottom; row++)
        {
            Span<CellState> states = window.States.AsSpan(row * window.Columns, window.Columns);
            states[within.Left..within.Right].Fill(CellState.Open);
            if (core.Contains(core.X, box.Y + row * cell))
            {
                states.Slice((core.X - box.X) / cell, core.Width / cell).Fill(CellState.Wanted);
            }
        }

        foreach (var (index, shift) in Overlapped(site))
        {
            if (Patches[index] is { } patch)
            {
                window.Views.Add(new View(index, patch, Matrix3x2.CreateTranslation(-shift)));
                Draw(window, within, index, shift);
            }
        }

        Steer(window, ref random);
    }

    public override void AddMends(IEnumerable<Fault> faults, int most, Workers workers)
    {
        var added = new SiteIndex(Size, Tiling, Plan.PatchSize);
        List<Neighbour> near = [];
        foreach (Fault fault in faults.TakeWhile(_ => added.Count < most))
        {
            workers.Progress.ThrowIfCancelled();
            Site mended = sites[fault.Patch];
            int side = Math.Min(Math.Max(mended.Box.Width, mended.Box.Height), Math.Min(Size.Width, Size.Height));
            int cell = mended.Cell, reach = (int)(side * (mended.Core.IsEmpty ? 1 : MendShare)) / (2 * cell);
            Vector2 at = Tiling.Wrap(fault.Point, new Vector2(Size.Width, Size.Height)) / cell;
            Site site =
                Site.Round(new Rectangle((int)at.X, (int)at.Y, 0, 0), new Size(reach, reach), cell, mended.Group);
            added.Find(site.Box, -site.Box.Width * 2 / 5, added.Count, near);
            if (near.Count == 0 && 2 * reach >= SmallestMend)
            {
                added.Add(site);
                Add(site with { Core = default });
            }
        }
    }

    /// <summary>
    /// The patches that were laid. One whose cells lay off the grid of those that it met may have missed a gap between
    /// them, so it also lies under all the rest, across its core.
    /// </summary>
    public Layout ToLayout()
    {
        List<Patch> patches = [];
        foreach (int index in Enumerable.Range(0, Patches.Count).Where(MetAnotherGrid))
        {
            var (_, core, cell, _) = sites[index];
            var mask = Mask.Solid(core.Width / cell, core.Height / cell, new Vector2(core.X, core.Y), cell);
            patches.Add(Patches[index]!.Patch with { Mask = mask, Probes = [] });
        }

        var numbers = new int[Patches.Count];
        foreach (var (index, laid) in Patches.Index())
        {
            numbers[index] = patches.Count;
            if (laid is { Patch: var patch })
            {
                patches.Add(patch with
                {
                    Probes = Array.ConvertAll(patch.Probes, probe => probe with { Under = numbers[probe.Under] }),
                });
            }
        }

        return new Layout(new Vector2(Size.Width, Size.Height), Tiling, patches);
    }

    protected virtual Vector2 PatternShiftAt(Site site) => PatternShift;

    /// <summary>Gives the last of the window's views the cells in which an earlier site's patch shows.</summary>
    protected virtual void Draw(Window window, Rectangle within, int site, Vector2 shift)
    {
        Mask mask = Patches[site]!.Patch.Mask;
        Vector2 first = (window.Centre(0, 0) - shift - mask.Origin) / mask.Cell;
        float step = window.Cell / mask.Cell;
        int ColumnAt(int x) => Math.Clamp((int)MathF.Ceiling((x - first.X) / step), within.Left, within.Right);
        for (int row = within.Top; row < within.Bottom; row++)
        {
            int start = ColumnAt(0);
            foreach (var (runEnd, weight) in mask.Row((int)MathF.Floor(first.Y + row * step)))
            {
                int end = ColumnAt(runEnd);
                if (weight > Mask.Opaque / 2)
                {
                    window.States.AsSpan(row * window.Columns + start, end - start).Fill(CellState.Known);
                    window.Owners.AsSpan(row * window.Columns + start, end - start).Fill(window.Views.Count - 1);
                }

                start = end;
            }
        }
    }

    /// <summary>The window's cells that touch the layout.</summary>
    private Rectangle CellsWithin(Window window)
    {
        Vector2 ends = Vector2.One - Tiling.Axes(), all = new(window.Columns, window.Rows);
        Vector2 low = Vector2.Max(-window.Origin / window.Cell, Vector2.Zero) * ends;
        Vector2 past = all - (new Vector2(Size.Width, Size.Height) - window.Origin) / window.Cell;
        Vector2 high = all - Vector2.Truncate(Vector2.Max(past, Vector2.Zero)) * ends;
        return Rectangle.FromLTRB((int)low.X, (int)low.Y, (int)high.X, (int)high.Y);
    }

    private List<Neighbour> Overlapped(int site)
    {
        List<Neighbour> found = [];
        sites.Find(sites[site].Box, 0, site, found);
        return found;
    }

    private bool MetAnotherGrid(int site)
    {
        Site own = sites[site];
        bool IsOffGrid(Neighbour other)
        {
            Vector2 apart = sites[other.Index].Corner + other.Shift - own.Corner;
            return sites[other.Index].Cell != own.Cell || apart.X % own.Cell != 0 || apart.Y % own.Cell != 0;
        }

        return !own.Core.IsEmpty && Overlapped(site).Exists(IsOffGrid);
    }

    /// <summary>
    /// Draws the window's sample by its chance. A cell gains by going to a sample that the guide wants there.
    /// </summary>
    private void Steer(Window window, ref RandomStream random)
    {
        if (Guide is { IsLabelled: true } labelled)
        {
            window.Labels = point => labelled.Wanted(Place(point));
            return;
        }

        Span<float> chances = stackalloc float[Plan.Samples.Count];
        chances.Fill(1);
        Chances?.Invoke(Place(window.Centre(window.Columns / 2, window.Rows / 2)), chances);
        var (drawn, total) = (0, 0f);
        for (int sample = 0; sample < chances.Length; sample++)
        {
            total += chances[sample];
            drawn = random.Fraction() * total < chances[sample] ? sample : drawn;
        }

        window.Sample = drawn;
        static float Misfit(float chance) => MathF.Max(0, 1 - 10 * chance);
        for (int cell = 0; Guide is not null && cell < window.Count; cell++)
        {
            if (window.States[cell] == CellState.Known)
            {
                Guide.Chances(Place(window.Centre(cell)), chances);
                int old = window.Views[window.Owners[cell]].Patch!.Patch.Sample;
                window.Gains[cell] += Misfit(chances[old]) - Misfit(chances[drawn]);
            }
        }
    }
}
