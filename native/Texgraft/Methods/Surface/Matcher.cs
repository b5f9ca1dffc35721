using System.Drawing;
using System.Runtime.InteropServices;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Shortlists the places in a sample that fit what a window shows. One instance serves one worker.
/// </summary>
/// <param name="ways">The turns that a patch may take: 1, 2 or 4.</param>
/// <param name="chance">
/// Matches this near in cost, as a share, are as good as each other: chance picks among them.
/// </param>
internal sealed class Matcher(SurfaceCanvas canvas, Window window, SelectionPenalty[] drawbacks, int ways, float chance)
{
    /// <summary>
    /// The candidates whose seams are cut, and the template's pixels that the two steps of search read.
    /// </summary>
    private const int Shortlist = 16, ScanTaps = 128, RefineTaps = 256;

    /// <summary>The burden of showing the same part of the sample as a patch close by. A landmark's is 1.</summary>
    private const float Repeating = 0.25f;

    /// <summary>
    /// A burden of 1 doubles a match's cost in the shortlist, and is this handicap when seams are compared.
    /// </summary>
    private const float Handicap = 2;

    /// <summary>
    /// Where all is known, this share of the radius is covered whatever the seam, so it need not match.
    /// </summary>
    private const float Inner = 0.45f;

    private readonly Search search = new();
    private readonly Template[] templates = [.. Enumerable.Range(0, ways).Select(_ => new Template())];
    private readonly Vector2[] centres = new Vector2[ways];
    private readonly List<(float Rank, int Way, Match Match, float Burden)> found = [];
    private readonly List<Placing> candidates = [];

    /// <param name="sample">The sample to take.</param>
    /// <param name="neighbours">Finished patches close by.</param>
    public ReadOnlySpan<Placing> Find(int sample, int[] neighbours, RandomStream random)
    {
        MakeTemplates();
        found.Clear();
        FeaturePlane plane = canvas.Planes[sample];
        for (int way = 0; way < ways; way++)
        {
            Template template = templates[way];
            foreach (Match match in search.Scan(plane, template, Search.Places(plane, template), ScanTaps, 2))
            {
                float burden = chance * random.Fraction()
                    + Repeating * Repetition(sample, Middle(way, match), neighbours)
                    + drawbacks[sample].Of(new Rectangle(match.X, match.Y, template.Width, template.Height));
                found.Add(((match.Cost * canvas.CostScale + 0.01f) * (1 + burden), way, match, burden));
            }
        }

        found.Sort((a, b) => a.Rank.CompareTo(b.Rank));
        candidates.Clear();
        foreach (var (_, way, rough, burden) in found.Take(Shortlist))
        {
            Match match = rough;
            if (templates[way].Count > 0)
            {
                search.Refine(plane, templates[way], new Span<Match>(ref match), 1, RefineTaps);
            }
            else
            {
                match = Anywhere(plane, templates[way], rough, ref random);
            }

            candidates.Add(new Placing(
                sample, Turn.ToMatrix(TurnOf(way), Middle(way, match)), IsOnGrid: true, Handicap * burden));
        }

        return CollectionsMarshal.AsSpan(candidates);
    }

    private Vector2 TurnOf(int way) => (way * 4 / ways) switch
    {
        0 => Vector2.UnitX,
        1 => Turn.Quarter,
        2 => -Vector2.UnitX,
        _ => -Turn.Quarter,
    };

    /// <summary>Where the chart's centre falls in the sample.</summary>
    private Vector2 Middle(int way, Match match) => new Vector2(match.X + 0.5f, match.Y + 0.5f) + centres[way];

    /// <summary>
    /// With nothing to match, every place ties and a block puts its first forward; any other will do too.
    /// </summary>
    private static Match Anywhere(FeaturePlane plane, Template template, Match match, ref RandomStream random)
    {
        Match moved = match with { X = match.X + random.Below(Search.Block), Y = match.Y + random.Below(Search.Block) };
        return Search.Places(plane, template).Contains(moved.X, moved.Y)
            && plane.IsClear(moved.X, moved.Y, template.Width, template.Height)
            ? moved
            : match;
    }

    /// <summary>The known cells of the outer ring, where the seam will run.</summary>
    private void MakeTemplates()
    {
        int rings = window.Rings, step = window.Step, side = window.Side;
        int inner = window.KnownCount > 2 * rings * rings ? (int)(Inner * Inner * rings * rings) : 0;
        ReadOnlySpan<Window.WindowCell> cells = window.Cells;
        for (int way = 0; way < ways; way++)
        {
            Template template = templates[way];
            Rectangle box = window.Box;
            Vector2 first = new Vector2(box.Left - rings, box.Top - rings).Times(TurnOf(way));
            Vector2 last = new Vector2(box.Right - 1 - rings, box.Bottom - 1 - rings).Times(TurnOf(way));
            Vector2 size = Vector2.Abs(last - first) * step, centre = centres[way] = -Vector2.Min(first, last) * step;
            template.Reset((int)size.X + 1, (int)size.Y + 1);
            int cosine = (int)TurnOf(way).X * step, sine = (int)TurnOf(way).Y * step;
            for (int y = box.Top - rings; y < box.Bottom - rings; y++)
            {
                for (int x = box.Left - rings + (y & 1); x < box.Right - rings; x += 2)
                {
                    ref readonly Window.WindowCell cell = ref cells[(y + rings) * side + x + rings];
                    if (cell.State == CellState.Known && x * x + y * y >= inner && x * x + y * y <= rings * rings)
                    {
                        template.Add(
                            (int)centre.X + x * cosine - y * sine, (int)centre.Y + x * sine + y * cosine, cell.Feature);
                    }
                }
            }
        }
    }

    private float Repetition(int sample, Vector2 middle, int[] neighbours)
    {
        float sum = 0, reach = 0.8f * window.Rings * window.Step;
        foreach (int neighbour in neighbours)
        {
            if (canvas.Cuts[neighbour] is { Patch: var patch } && patch.Sample == sample)
            {
                sum += MathF.Max(0, 1 - Vector2.Distance(patch.ToSample.Translation / canvas.Downsampling, middle) / reach);
            }
        }

        return sum;
    }
}
