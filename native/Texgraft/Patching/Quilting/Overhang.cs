using System.Drawing;

namespace Texgraft.Patching;

/// <summary>
/// Lets a window hang over its source's border by a part of the overlap, and trims it afterwards. A large patch then
/// has far more places to choose from, and the rim of the sample is seen more often.
/// </summary>
internal static class Overhang
{
    /// <summary>Two neighbours may both be trimmed, so this must stay well under a half.</summary>
    private const float Share = 0.36f;

    /// <summary>A large patch reaches the rim anyway, and gains more from room for its seams.</summary>
    private const float LargeShare = 0.15f;

    /// <summary>The plan with each source's surround made, for the sites of a <see cref="Grid"/>.</summary>
    public static QuiltPlan Allow(QuiltPlan plan, List<Site> sites, Workers workers)
    {
        float share = sites[0].IsLargeFor(plan.Sources[0], plan.Downsampling) ? LargeShare : Share;
        int depth = sites[0].Depth, reach = (int)((depth - 1) * share) * plan.Stride;
        bool roomy = Math.Min(plan.Width, plan.Height) >= 4 * depth * plan.Cell;
        return reach < 2 || !roomy || plan.Guide is not null || plan.Seam == SeamKind.Feather ? plan : plan with
        {
            Overhang = reach,
            Sources =
                Array.ConvertAll(plan.Sources, source => source with { Surround = source.Plane.Pad(reach, workers) }),
        };
    }

    /// <summary>
    /// Where a site's window may have its corner in a source's surround. Only a side that is overlapped may hang.
    /// </summary>
    public static Rectangle Places(QuiltPlan plan, Canvas canvas, Source source)
    {
        Rectangle box = canvas.Site.Box;
        bool wrapsX = plan.Tiling.HasFlag(Tiling.X), wrapsY = plan.Tiling.HasFlag(Tiling.Y);
        int Inset(bool overlapped) => overlapped && canvas.Site.Purpose == Purpose.Cover ? 0 : plan.Overhang;
        return Rectangle.FromLTRB(
            Inset(wrapsX || box.Left > 0), Inset(wrapsY || box.Top > 0),
            source.Surround.Width - canvas.Width + 1 - Inset(wrapsX || box.Right < plan.Width),
            source.Surround.Height - canvas.Height + 1 - Inset(wrapsY || box.Bottom < plan.Height));
    }

    /// <summary>The cells of a window in the surround that lie on the source itself.</summary>
    public static Rectangle Inside(QuiltPlan plan, Canvas canvas, Candidate window)
    {
        int x = window.X - plan.Overhang, y = window.Y - plan.Overhang, grain = plan.Stride;
        return Rectangle.FromLTRB(
            (Math.Max(0, -x) + grain - 1) / grain, (Math.Max(0, -y) + grain - 1) / grain,
            Math.Min(canvas.Columns, (window.Source.Plane.Width - x) / grain),
            Math.Min(canvas.Rows, (window.Source.Plane.Height - y) / grain));
    }

    /// <summary>The site cut down to what lies on the source, and its window in the source's own plane.</summary>
    public static (Site Site, Candidate Window) Trim(QuiltPlan plan, Canvas canvas, Candidate window)
    {
        Rectangle cells = Inside(plan, canvas, window);
        int x = window.X - plan.Overhang + cells.X * plan.Stride, y = window.Y - plan.Overhang + cells.Y * plan.Stride;
        Site part = Grid.Site(plan, cells, canvas.Site.Depth, canvas.Site.Purpose);
        return (
            part with { Box = part.Box with { Location = part.Box.Location + (Size)canvas.Site.Box.Location } },
            window with { X = x, Y = y });
    }
}
