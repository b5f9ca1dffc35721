using System.Drawing;

namespace Texgraft.Patching;

/// <summary>The sites of an image, found by place. Workers may search it while none is being added.</summary>
internal sealed class SiteIndex
{
    private readonly List<Site> sites = [];
    private readonly List<int>?[] buckets;
    private readonly Size period;
    private readonly int side, columns, rows;

    /// <param name="usualSide">About how wide its sites are.</param>
    public SiteIndex(Size size, Tiling tiling, int usualSide)
    {
        period = new Size(tiling.HasFlag(Tiling.X) ? size.Width : 0, tiling.HasFlag(Tiling.Y) ? size.Height : 0);
        side = Math.Max(Math.Max(usualSide, 4), Math.Max(size.Width, size.Height) / 1024);
        (columns, rows) = (size.Width / side + 1, size.Height / side + 1);
        buckets = new List<int>?[columns * rows];
    }

    public int Count => sites.Count;

    public Site this[int index] => sites[index];

    public void Add(Site site)
    {
        for (int row = Row(site.Box.Top); row <= Row(site.Box.Bottom - 1); row++)
        {
            for (int column = Column(site.Box.Left); column <= Column(site.Box.Right - 1); column++)
            {
                (buckets[row * columns + column] ??= []).Add(sites.Count);
            }
        }

        sites.Add(site);
    }

    /// <summary>
    /// The sites before an index that come within a margin of a box, in the order that they are laid.
    /// </summary>
    public void Find(Rectangle box, int margin, int before, List<Neighbour> found)
    {
        found.Clear();
        box.Inflate(margin, margin);
        for (int down = -period.Height; down <= period.Height; down += Math.Max(1, period.Height))
        {
            for (int across = -period.Width; across <= period.Width; across += Math.Max(1, period.Width))
            {
                Collect(box with { X = box.X - across, Y = box.Y - down }, new Vector2(across, down), before, found);
            }
        }

        found.Sort(static (a, b) =>
            (a.Index, a.Shift.Y, a.Shift.X).CompareTo((b.Index, b.Shift.Y, b.Shift.X)));
    }

    private void Collect(Rectangle box, Vector2 shift, int before, List<Neighbour> found)
    {
        for (int row = Row(box.Top); row <= Row(box.Bottom - 1); row++)
        {
            for (int column = Column(box.Left); column <= Column(box.Right - 1); column++)
            {
                List<int>? bucket = buckets[row * columns + column];
                for (int i = 0; i < bucket?.Count && bucket[i] < before; i++)
                {
                    // A site lies in several buckets, and counts in the one where it first meets the box.
                    Rectangle other = sites[bucket[i]].Box;
                    if (other.IntersectsWith(box)
                        && Column(Math.Max(other.X, box.X)) == column && Row(Math.Max(other.Y, box.Y)) == row)
                    {
                        found.Add(new Neighbour(bucket[i], shift));
                    }
                }
            }
        }
    }

    private int Column(int x) => Math.Clamp(x / side, 0, columns - 1);

    private int Row(int y) => Math.Clamp(y / side, 0, rows - 1);
}
