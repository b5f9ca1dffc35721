using System.Drawing;

namespace Texgraft.Patching;

/// <summary>
/// The places for a window's corner in all search images, in tiles, the one with the least penalty first. Each tile
/// puts one place forward, so that a shortlist holds real alternatives. One instance serves one worker.
/// </summary>
internal sealed class SearchTiles(Target target, Window window, SelectionPenalty penalty)
{
    /// <summary>The side of the blocks of a tile, among whose best places its own is chosen.</summary>
    public const int Block = 8;

    /// <summary>A tile is as wide as one step of the distance kernel.</summary>
    private const int Width = WindowDistance.Step, Height = 16;

    /// <summary>The most that chance adds to a tile's penalty, so that seeds differ where penalties tie.</summary>
    private const float Chance = 0.1f;

    private readonly List<(float Rank, int Order, SearchImage Image, Rectangle Area)> tiles = [];
    private readonly HashSet<(SearchImage, Point)> listed = [];

    public int Count => tiles.Count;

    public (SearchImage Image, Rectangle Area, float Rank) this[int index] =>
        (tiles[index].Image, tiles[index].Area, tiles[index].Rank);

    /// <param name="matches">Whether there is anything to match. If not, one place of each tile will do.</param>
    public void List(Template template, bool matches, ref RandomStream random)
    {
        tiles.Clear();
        listed.Clear();
        foreach (var (image, corner) in window.Proposals)
        {
            Add(image, Places(image, template), corner, matches, ref random);
        }

        foreach (SearchImage image in tiles.Count == 0 ? Admitted() : [])
        {
            Rectangle places = Places(image, template);
            int left = places.Left - random.Below(Width), top = places.Top - random.Below(Height);
            for (int y = top; y < places.Bottom; y += Height)
            {
                for (int x = left; x < places.Right; x += Width)
                {
                    Add(image, places, new Point(x + Width / 2, y + Height / 2), matches, ref random);
                }
            }
        }

        tiles.Sort(static (a, b) => (a.Rank, a.Order).CompareTo((b.Rank, b.Order)));
    }

    /// <summary>The images that the window may take from.</summary>
    public IEnumerable<SearchImage> Admitted()
    {
        IEnumerable<SearchImage> group = target.Images.Where(image => image.Pose.Group == window.Group);
        return group.Any(image => image.Pose.Sample == window.Sample)
            ? group.Where(image => image.Pose.Sample == window.Sample)
            : group;
    }

    /// <summary>
    /// The corners for which the required cells lie on the sample, or, where it tiles, one period of them.
    /// </summary>
    private static Rectangle Places(SearchImage image, Template template)
    {
        Vector2 wraps = image.Back.Extent(image.Wraps.Axes());
        Rectangle inside = image.Inside, core = template.Core;
        var (left, width) = wraps.X > 0.5f
            ? (inside.X - template.Width / 2, inside.Width)
            : (inside.X - core.X, inside.Width - core.Width + 1);
        var (top, height) = wraps.Y > 0.5f
            ? (inside.Y - template.Height / 2, inside.Height)
            : (inside.Y - core.Y, inside.Height - core.Height + 1);
        return Rectangle.Intersect(new Rectangle(left, top, width, height), Search.Places(image.Fine, template));
    }

    /// <summary>Lists the tile round a place, moved to the nearest one that is in phase.</summary>
    private void Add(SearchImage image, Rectangle places, Point middle, bool matches, ref RandomStream random)
    {
        Vector2 slip = penalty.Slip(image, window.CentreAt(middle.X, middle.Y));
        Vector2 move = slip == default ? default : Vector2.Round(image.Lattice!.Shift(-slip) / image.Downsampling);
        Rectangle tile = matches
            ? new(middle.X - Width / 2, middle.Y - Height / 2, Width, Height)
            : new(middle, new Size(1, 1));
        tile.Offset((int)move.X, (int)move.Y);
        bool isNew = listed.Add((image, new Point((tile.X + Block / 2) / Block, (tile.Y + Block / 2) / Block)));
        tile.Intersect(places);
        if (isNew && tile.Width > 0 && tile.Height > 0)
        {
            float rank = penalty.Broad(image, window.CentreAt(tile.X + tile.Width / 2, tile.Y + tile.Height / 2));
            tiles.Add((rank + Chance * random.Fraction(), tiles.Count, image, tile));
        }
    }
}
