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
    public const int PixelBytes = 160, MostPixels = 2048 * 2048;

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

    /// <summary>Writes the holes' pixels, once the layout is drawn.</summary>
    public void Write(Raster target, Workers workers)
    {
        var (anchors, rims) = (new float[pixels.Length], new Vector4[pixels.Length]);
        workers.ForEach(pixels.Length, i => (anchors[i], rims[i]) = Rim(pixels[i]));
        var membrane = new Membrane(pixels, anchors, 1 / (fade * fade), workers.Progress);
        rims.CopyTo(membrane.Loads);
        AddSeams(membrane, workers);
        Vector4[] offsets = membrane.Solve(workers.Progress);
        workers.ForEach(pixels.Length, i =>
        {
            Span<Vector4> colour = [drawn.Read(pixels[i].X, pixels[i].Y) + offsets[i] * lanes];
            Painter.FinishUnmixed(colour);
            target.Write(pixels[i].X, pixels[i].Y, colour);
        });
    }

    private static Point[] HolePixels(PixelRole[] roles, int width)
    {
        var pixels = new Point[roles.AsSpan().Count(PixelRole.Hole)];
        for (int i = 0, at = -1; i < pixels.Length; i++)
        {
            at += 1 + roles.AsSpan(at + 1).IndexOf(PixelRole.Hole);
            pixels[i] = new Point(at % width, at / width);
        }

        return pixels;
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
        // A seam may run right along the rim, so where one pixel is like the next, the drawing is read inside it.
        bool isQuiet = fade > 2 * Fringe;
        Vector4 own = isQuiet ? drawn.Read(inside.X, inside.Y) : drawn.Read(rim.X, rim.Y);
        Vector4 offset = map.Image.Read(rim.X, rim.Y) - own, least = offset;
        foreach (Size side in isQuiet ? Sides : [])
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
        bool IsPastFringe(Point pixel) =>
            RoleAt(pixel) == PixelRole.Kept && Sides.All(side => RoleAt(pixel + side * Fringe) != PixelRole.Hole);
        float[] steps =
        [
            .. from i in Enumerable.Range(0, Math.Min(Probes, pixels.Length))
               from side in Sides
               let near = pixels[(long)i * pixels.Length / Math.Min(Probes, pixels.Length)] + side * (3 * Fringe)
               let next = near + new Size(Fringe, Fringe)
               where IsPastFringe(near) && IsPastFringe(next)
               select Vector4.Sum(Vector4.Abs(map.Image.Read(next.X, next.Y) - map.Image.Read(near.X, near.Y)) * lanes),
        ];
        float usual = steps.Length > 0 ? steps.Order().ElementAt(steps.Length * 3 / 4) / white : Busy;
        return Math.Clamp(Busy * Busy / (usual * usual), ShortestFade, LongestFade);
    }

    /// <summary>Loads the two ends of each link with the part of its step that a seam makes.</summary>
    private void AddSeams(Membrane membrane, Workers workers)
    {
        var steps = new (Vector4 Right, Vector4 Down)[pixels.Length];
        int[] starts = [.. Enumerable.Range(0, pixels.Length).Where(i => i == 0 || pixels[i].Y != pixels[i - 1].Y)];
        workers.For(starts.Length, (row, _) =>
        {
            Range run = starts[row]..(row + 1 < starts.Length ? starts[row + 1] : pixels.Length);
            FindSteps(pixels.AsSpan(run), steps.AsSpan(run));
        });

        Span<Vector4> loads = membrane.Loads;
        for (int i = 0; i < steps.Length; i++)
        {
            Load(loads, i, membrane.RightOf(i), steps[i].Right);
            Load(loads, i, membrane.Below(i), steps[i].Down);
        }

        static void Load(Span<Vector4> loads, int from, int to, Vector4 step) =>
            (loads[from], loads[to]) = from == to ? (loads[from], loads[to]) : (loads[from] + step, loads[to] - step);
    }

    /// <summary>A seam's step is the sum of each patch's colour times the change in its share of the pixel.</summary>
    private void FindSteps(ReadOnlySpan<Point> row, Span<(Vector4 Right, Vector4 Down)> steps)
    {
        // For each pixel, the one to its right and the one under it: the share that no patch has taken yet.
        var open = new Vector3[row.Length];
        Array.Fill(open, Vector3.One);
        int y = row[0].Y;
        foreach (Placement placed in sheet.Placements.Where(each => y + 1 >= each.Bounds.Top && y < each.Bounds.Bottom))
        {
            Mask mask = placed.Patch.Mask;
            for (int start = 0; start < row.Length; start += Stretch)
            {
                int end = Math.Min(row.Length, start + Stretch);
                Vector2 first = sheet.Point(placed, row[start].X, y);
                Vector2 last = sheet.Point(placed, row[end - 1].X + 1, y + 1);
                FaceCoverage coverage = mask.Blocks.Over(first, last);
                for (int i = start; i < end && coverage != FaceCoverage.None; i++)
                {
                    Vector2 here = sheet.Point(placed, row[i].X, y), right = sheet.Point(placed, row[i].X + 1, y);
                    Vector2 below = sheet.Point(placed, row[i].X, y + 1);
                    Vector3 shares = coverage == FaceCoverage.Whole || open[i] == Vector3.Zero
                        ? open[i]
                        : open[i] * new Vector3(mask.At(here), mask.At(right), mask.At(below));
                    open[i] -= shares;
                    if (shares != new Vector3(shares.X))
                    {
                        steps[i].Right += Step(placed.Index, here, right, shares.Y - shares.X);
                        steps[i].Down += Step(placed.Index, here, below, shares.Z - shares.X);
                    }
                }
            }
        }
    }

    private Vector4 Step(int patch, Vector2 from, Vector2 to, float change)
    {
        Span<Vector4> colours = stackalloc Vector4[2];
        Painter.Paint(patch, [from, to], Matrix3x2.CreateScale(sheet.Step), colours);
        Painter.Finish(colours);
        return (colours[0] + colours[1]) * (change / 2);
    }
}
