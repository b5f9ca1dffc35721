using System.Drawing;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>The best few places for a patch so far, of which no two would be searched round as one.</summary>
internal sealed class Proposals
{
    /// <summary>The search round each takes most of a patch's time, and more would join hardly better.</summary>
    private const int Most = 6;

    /// <summary>In search pixels: about how far the search round a place reaches.</summary>
    private static readonly Size Reach = new(16, 8);

    // The best comes first.
    private readonly List<(SearchImage Image, Point Corner, float Rank)> kept = new(Most + 1);

    /// <summary>No place of a higher rank would be kept.</summary>
    public int Limit { get; private set; } = int.MaxValue;

    public IEnumerable<(SearchImage, Point)> Places => kept.Select(place => (place.Image, place.Corner));

    /// <param name="rank">Lower is better.</param>
    public void Offer(SearchImage image, Point corner, float rank)
    {
        if (rank > Limit)
        {
            return;
        }

        int at = 0;
        for (; at < kept.Count && kept[at].Rank <= rank; at++)
        {
            if (IsNear(at, image, corner))
            {
                return;
            }
        }

        kept.Insert(at, (image, corner, rank));
        for (int worse = kept.Count - 1; worse > at; worse--)
        {
            if (IsNear(worse, image, corner))
            {
                kept.RemoveAt(worse);
            }
        }

        kept.RemoveRange(Math.Min(kept.Count, Most), Math.Max(0, kept.Count - Most));
        Limit = kept.Count == Most ? (int)kept[^1].Rank : Limit;
    }

    private bool IsNear(int place, SearchImage image, Point corner) => kept[place].Image == image
        && Math.Abs(kept[place].Corner.X - corner.X) < Reach.Width
        && Math.Abs(kept[place].Corner.Y - corner.Y) < Reach.Height;
}
