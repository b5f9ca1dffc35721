namespace Texgraft.Samples;

/// <summary>
/// Finds the hard shadows of poles and rails, which are too narrow to stand out in the window that finds strays. Such a
/// shadow is a straight, dark band that crosses the material and takes no notice of its grain. The dark cells vote for
/// lines, as in a Hough transform, so that a pale stone in the shadow does not break it.
/// </summary>
internal static class ShadowBands
{
    /// <summary>The fall in the logarithm of the brightness that counts: half of what a faint shadow takes.</summary>
    private const float Depth = 0.2f;

    /// <summary>In cells: the standard deviation of the surroundings, and the margin for a soft edge.</summary>
    private const float Surroundings = 6, Margin = 1.5f;

    /// <summary>In cells. A narrower band is a joint, and a shorter one may be dark stones in a row.</summary>
    private const int Narrowest = 3, Shortest = 32;

    /// <summary>The share of dark cells on each line of a band, and on the lines that flank it.</summary>
    private const float Shaded = 0.7f, Lit = 0.35f;

    /// <summary>The ends of a band then lie within a cell of one of these directions.</summary>
    private const int Directions = 90;

    /// <summary>Where steps across a band are this much larger than along it, it is a plank or a course.</summary>
    private const float WithTheGrain = 1.2f;

    /// <summary>More bands than this are the material's own stripes.</summary>
    private const int Most = 2;

    /// <summary>The cells in and beside such shadows.</summary>
    /// <param name="kept">The cells that were taken for the material so far.</param>
    public static FloatPlane Find(Proxy proxy, FloatPlane kept, Workers workers)
    {
        // The shadows darken their own surroundings, so these are measured again without them.
        FloatPlane brightness = proxy.InCells(proxy.LogGrey), dark = DarkerThan(kept.Minus(DarkerThan(kept)));
        var found = new List<Band>[Directions];
        workers.For(Directions, (index, _) => found[index] = BandsAcross((float)index / Directions, dark, kept));

        // Each band is found in a few neighbouring directions, and the fullest counts.
        List<Band> bands = [];
        foreach (Band band in found.SelectMany(some => some).OrderByDescending(band => band.Votes))
        {
            if (bands.Count <= Most && Cover(bands, kept).Mean(Cover([band], kept).Times(kept)) < 0.5f)
            {
                bands.Add(band);
            }
        }

        FloatPlane material = kept.Times(Cover(bands, kept).Not());
        return Cover(bands.Count > Most ? [] : bands.FindAll(band => !FollowsGrain(band, proxy, material)), kept);

        FloatPlane DarkerThan(FloatPlane cells) =>
            brightness.Blur(cells, Surroundings).Minus(brightness).Above(Depth).Times(kept);
    }

    /// <param name="angle">Of the bands' normal, in half turns.</param>
    private static List<Band> BandsAcross(float angle, FloatPlane dark, FloatPlane kept)
    {
        Vector2 normal = new(float.CosPi(angle), float.SinPi(angle));
        int reach = kept.Width + kept.Height + Narrowest;
        float[] votes = new float[2 * reach], lengths = new float[2 * reach];
        for (int y = 0; y < kept.Height; y++)
        {
            for (int x = 0; x < kept.Width; x++)
            {
                int line = (int)(x * normal.X + y * normal.Y + reach + 0.5f);
                (votes[line], lengths[line]) = (votes[line] + dark[x, y], lengths[line] + kept[x, y]);
            }
        }

        List<Band> bands = [];
        for (int start = 0, end = 0; end < votes.Length; end++)
        {
            if (lengths[end] < Shortest || votes[end] < Shaded * lengths[end])
            {
                // The line on each side of the band may be half in shadow.
                if (end - start >= Narrowest && IsLit(start - 2) && IsLit(end + 1))
                {
                    bands.Add(new Band(normal, start - reach - 0.5f, end - reach - 0.5f, votes[start..end].Sum()));
                }

                start = end + 1;
            }
        }

        return bands;

        bool IsLit(int line) => votes[line] < Lit * lengths[line];
    }

    private static FloatPlane Cover(List<Band> bands, FloatPlane like) =>
        FloatPlane.From(like.Width, like.Height, (x, y) =>
        {
            foreach (Band band in bands)
            {
                float offset = x * band.Normal.X + y * band.Normal.Y;
                if (offset > band.Start - Margin && offset < band.End + Margin)
                {
                    return 1;
                }
            }

            return 0;
        });

    private static bool FollowsGrain(Band band, Proxy proxy, FloatPlane material)
    {
        var (across, down) = Slopes.Of(proxy.Levels[1]);
        return Steps(band.Normal) > WithTheGrain * Steps(new Vector2(-band.Normal.Y, band.Normal.X));

        float Steps(Vector2 way) =>
            proxy.InCells(across.Zip(down, (x, y) => x * way.X + y * way.Y), absolute: true).Mean(material);
    }

    /// <summary>The cells whose offset along a normal lies in a range, and how many of them are dark.</summary>
    private readonly record struct Band(Vector2 Normal, float Start, float End, float Votes);
}
