using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Takes the steps at the rim and at every seam out of one map's filled holes, after Pérez, Gangnet and Blake, "Poisson
/// Image Editing". On smooth skin each patch would otherwise show as a block. In a busy texture a step is a clash of
/// shapes, which would stain if it were spread, so there it fades within a few pixels.
/// </summary>
internal sealed class HoleLevelling
{
    /// <summary>It takes about this much memory for each pixel, so holes with more are left to the Painter.</summary>
    public const int PixelBytes = 112, MostPixels = 2048 * 2048;

    /// <summary>
    /// Where the usual step over a few pixels is this share of white, a seam fades over one pixel. At a quarter of that
    /// it fades over sixteen.
    /// </summary>
    private const float Busy = 0.16f;

    /// <summary>The bounds of that length, and the one from which on a map counts as smooth.</summary>
    private const float ShortestFade = 4, LongestFade = 2000, SmoothFade = 40;

    /// <summary>The widest fringe in pixels, as filtering leaves one, and how many times further off it is.</summary>
    private const int Fringe = 4, FarOff = 3;

    /// <summary>Most of a row is far from any seam, so it is first judged in stretches of this many pixels.</summary>
    private const int Stretch = 16;

    /// <summary>The solver's cycles leave about a level of 8 bits, or the few that a busy texture hides.</summary>
    private const int QuietCycles = 4, BusyCycles = 2;

    private static readonly Size[] Sides = [new(1, 0), new(0, 1), new(-1, 0), new(0, -1)];

    private readonly Map map;
    private readonly PixelRole[] roles;
    private readonly Point[] pixels;
    private readonly Vector4 lanes;
    private readonly float fade;
    private readonly Sheet sheet;
    private readonly Raster drawn;

    public HoleLevelling(Run run, Layout layout, SampleSet samples, int index, PixelRole[] roles, Raster drawn)
    {
        (map, this.roles, this.drawn) = (samples.Maps[index], roles, drawn);
        (pixels, sheet) = (HolePixels(roles, drawn.Width), new Sheet(layout, drawn.Width, drawn.Height));
        lanes = map.IsNormal ? Texels.Lanes(2) : map.GradedLanes;
        fade = FindFade();

        // The painter's own tone fades within each patch, which on smooth skin would leave lumps. A band that
        // must tile has nothing else.
        bool byTone = fade < SmoothFade || roles.Contains(PixelRole.Faded);
        Painter = new Painter(layout.Patches, samples, index, byTone, run.Workers);
    }

    /// <summary>What the layout must be drawn with.</summary>
    public Painter Painter { get; }

    /// <summary>Whether one pixel is much like the next.</summary>
    private bool IsQuiet => fade > 2 * Fringe;

    /// <summary>Writes the holes' pixels, once the layout is drawn.</summary>
    public void Write(Raster target, Workers workers)
    {
        var membrane = new Membrane(pixels, drawn.Width, Rim, 1 / (fade * fade), workers);
        membrane.Sweep((start, end) => AddSeams(membrane, start, end));
        membrane.Solve(IsQuiet ? QuietCycles : BusyCycles);
        workers.ForBlocks(pixels.Length, 4096, (first, last) =>
        {
            Span<Vector4> room = stackalloc Vector4[Stretch];
            for (int start = first, end; start < last; start = end)
            {
                end = EndOfStretch(start, last);
                Span<Vector4> colours = room[..(end - start)];
                drawn.Read(pixels[start].X, pixels[start].Y, colours);
                for (int i = 0; i < colours.Length; i++)
                {
                    colours[i] += membrane[start + i] * lanes;
                }

                Painter.FinishUnmixed(colours);
                target.Write(pixels[start].X, pixels[start].Y, colours);
            }
        });
    }

    private static Point[] HolePixels(PixelRole[] roles, int width)
    {
        var pixels = new Point[roles.AsSpan().Count(PixelRole.Hole)];
        for (int y = 0, count = 0; count < pixels.Length; y++)
        {
            ReadOnlySpan<PixelRole> row = roles.AsSpan(y * width, width);
            for (int x = row.IndexOf(PixelRole.Hole), last = row.LastIndexOf(PixelRole.Hole); x >= 0 && x <= last; x++)
            {
                if (row[x] == PixelRole.Hole)
                {
                    pixels[count++] = new Point(x, y);
                }
            }
        }

        return pixels;
    }

    /// <summary>Where the pixels from one on stop lying side by side, or make a stretch.</summary>
    private int EndOfStretch(int start, int limit)
    {
        int end = start + 1;
        while (end < Math.Min(limit, start + Stretch) && pixels[end] == pixels[end - 1] + Sides[0])
        {
            end++;
        }

        return end;
    }

    private PixelRole RoleAt(Point pixel) => (uint)pixel.X < drawn.Width && (uint)pixel.Y < drawn.Height
        ? roles[pixel.Y * drawn.Width + pixel.X]
        : PixelRole.Unknown;

    /// <summary>The fixed pixels beside one, and the sum of the offsets that would take the drawing to them.</summary>
    private (float Count, Vector4 Sum) Rim(Point pixel)
    {
        var (count, sum) = (0, Vector4.Zero);
        foreach (Size side in Sides)
        {
            Point other = pixel + side;
            PixelRole role = RoleAt(other);
            count += role is PixelRole.Kept or PixelRole.Faded ? 1 : 0;
            sum += role == PixelRole.Kept ? Offset(pixel, other) : default;
        }

        return (count, sum);
    }

    /// <summary>
    /// What takes the drawing to a pixel of the rim. A fringe of what was painted out often lies there, and on smooth
    /// skin it would tint the whole hole, so a pixel further out stands in for one that is far off.
    /// </summary>
    private Vector4 Offset(Point inside, Point rim)
    {
        // A seam may run right along the rim, so on a quiet map the drawing is read inside it.
        Vector4 own = IsQuiet ? drawn.Read(inside.X, inside.Y) : drawn.Read(rim.X, rim.Y);
        Vector4 offset = map.Image.Read(rim.X, rim.Y) - own, least = offset;
        foreach (Size side in IsQuiet ? Sides : [])
        {
            Point other = rim + side * Fringe;
            Vector4 further = RoleAt(other) == PixelRole.Kept ? map.Image.Read(other.X, other.Y) - own : offset;
            least = further.LengthSquared() < least.LengthSquared() ? further : least;
        }

        return offset.LengthSquared() > FarOff * FarOff * least.LengthSquared() ? least : offset;
    }

    /// <summary>
    /// In pixels. It is judged by the upper quartile of the steps round the holes, which a few lines on skin leave low,
    /// and the outlines of large, smooth stones do not.
    /// </summary>
    private float FindFade()
    {
        const int Probes = 16381;
        float count = MathF.Max(1, Vector4.Sum(lanes));
        float white = MathF.Max(count, Vector4.Sum(Vector4.Abs(map.Mean) * lanes));
        List<float> steps = [];
        for (int i = 0, probes = Math.Min(Probes, pixels.Length); i < probes; i++)
        {
            foreach (Size side in Sides)
            {
                Point near = pixels[(long)i * pixels.Length / probes] + side * (3 * Fringe);
                Point next = near + new Size(Fringe, Fringe);
                if (IsPastFringe(near) && IsPastFringe(next))
                {
                    Vector4 step = map.Image.Read(next.X, next.Y) - map.Image.Read(near.X, near.Y);
                    steps.Add(Vector4.Sum(Vector4.Abs(step) * lanes));
                }
            }
        }

        float usual = steps.Count > 0 ? steps.Order().ElementAt(steps.Count * 3 / 4) / white : Busy;
        return Math.Clamp(Busy * Busy / (usual * usual), ShortestFade, LongestFade);
    }

    private bool IsPastFringe(Point pixel)
    {
        bool IsClear(int side) => RoleAt(pixel + Sides[side] * Fringe) != PixelRole.Hole;
        return RoleAt(pixel) == PixelRole.Kept && IsClear(0) && IsClear(1) && IsClear(2) && IsClear(3);
    }

    /// <summary>Has the membrane take out the part of each step between some pixels that a seam makes.</summary>
    private void AddSeams(Membrane membrane, int first, int last)
    {
        int top = pixels[first].Y, bottom = pixels[last - 1].Y + 1;
        List<Placement> near = sheet.Placements.FindAll(each => bottom >= each.Bounds.Top && top < each.Bounds.Bottom);

        // For each pixel, the one to its right and the one under it: the share that no patch has taken yet.
        Span<Vector3> room = stackalloc Vector3[Stretch];
        for (int start = first, end; start < last; start = end)
        {
            end = EndOfStretch(start, last);
            var reached = new Rectangle(pixels[start], new Size(end - start + 1, 2));
            Span<Vector3> open = room[..(end - start)];
            open.Fill(Vector3.One);
            foreach (Placement placed in near)
            {
                if (placed.Bounds.IntersectsWith(reached) && AddSeam(membrane, placed, start, open))
                {
                    break;
                }
            }
        }
    }

    /// <summary>A seam's step is the sum of each patch's colour times the change in its share of the pixel.</summary>
    /// <returns>Whether the patch covers all of the stretch.</returns>
    private bool AddSeam(Membrane membrane, Placement placed, int start, Span<Vector3> open)
    {
        var (x, y, mask) = (pixels[start].X, pixels[start].Y, placed.Patch.Mask);
        FaceCoverage coverage =
            mask.Blocks.Over(sheet.Point(placed, x, y), sheet.Point(placed, x + open.Length, y + 1));
        for (int i = 0; i < open.Length && coverage != FaceCoverage.None; i++)
        {
            Vector2 here = sheet.Point(placed, x + i, y), right = sheet.Point(placed, x + i + 1, y);
            Vector2 below = sheet.Point(placed, x + i, y + 1);
            Vector3 shares = coverage == FaceCoverage.Whole || open[i] == Vector3.Zero
                ? open[i]
                : open[i] * new Vector3(mask.At(here), mask.At(right), mask.At(below));
            open[i] -= shares;
            if (shares != new Vector3(shares.X))
            {
                membrane.Level(
                    start + i, Step(placed.Index, here, right, shares.Y - shares.X),
                    Step(placed.Index, here, below, shares.Z - shares.X));
            }
        }

        return coverage == FaceCoverage.Whole;
    }

    private Vector4 Step(int patch, Vector2 from, Vector2 to, float change)
    {
        Span<Vector4> colours = stackalloc Vector4[2];
        Painter.Paint(patch, [from, to], Matrix3x2.CreateScale(sheet.Step), colours);
        Painter.Finish(colours);
        return (colours[0] + colours[1]) * (change / 2);
    }
}
