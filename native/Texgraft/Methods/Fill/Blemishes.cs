using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// The few places of a sample that are far rougher than the rest, such as a scratch on smooth skin. A patch's middle is
/// matched against nothing, so without a penalty it would carry them into a hole.
/// </summary>
internal sealed class Blemishes
{
    /// <summary>Roughness is judged in blocks of this many feature pixels a side.</summary>
    private const int Block = 8;

    /// <summary>What covers more than the rest of a sample is its texture: joints, say, or scattered flowers.</summary>
    private const float UsualShare = 0.92f;

    /// <summary>A block may be this many times as rough as that at no cost. Noise alone reaches about so far.</summary>
    private const float Leeway = 1.5f;

    /// <summary>Lines are drawn between no more of the rough blocks on the rims than this, the roughest.</summary>
    private const int MostEnds = 128;

    private readonly int blockPixels;

    // How much too rough a patch is that is taken from a block of each sample, and one may be that goes to a block.
    private readonly FloatPlane[] excesses;
    private readonly FloatPlane allowed;

    /// <param name="reach">How far from its centre a patch shows, in the samples' pixels.</param>
    public Blemishes(Backdrop backdrop, int reach)
    {
        blockPixels = Block * backdrop.Features.Downsampling;
        FloatPlane[] own = [.. backdrop.Features.Planes.Select(
            (plane, sample) => Excess(plane, backdrop.Samples[sample].Image, backdrop.Features.Downsampling))];
        excesses = Array.ConvertAll(own, excess => Widened(excess, reach / blockPixels));

        // A block further, since the two points of a patch fall differently on the blocks.
        allowed = Widened(Lines(own[0], backdrop.Holes), reach / blockPixels + 1);
    }

    /// <summary>The selection penalty for a patch, by its centres in a sample and in the image.</summary>
    public float Penalty(int sample, Vector2 from, Vector2 to) =>
        MathF.Max(0, At(excesses[sample], from) - At(allowed, to));

    /// <summary>For each block, the logarithm of how many times too rough it is.</summary>
    private static FloatPlane Excess(FeaturePlane plane, Raster image, int downsampling)
    {
        FloatPlane rough = FloatPlane.From(
            (plane.Width + Block - 1) / Block, (plane.Height + Block - 1) / Block,
            (x, y) => Roughness(plane, image, downsampling, x, y));
        float usual = Leeway * MathF.Max(1, rough.Quantile(UsualShare, rough.Above(0)));
        return rough.Select(value => value > usual ? MathF.Log(value / usual) : 0);
    }

    /// <summary>
    /// A line that runs into a hole must go on, so a patch may be as rough beside its end, and between two such ends.
    /// </summary>
    private static FloatPlane Lines(FloatPlane excess, FeaturePlane holes)
    {
        (Vector2 At, float Excess)[] ends =
        [
            .. (from y in Enumerable.Range(0, excess.Height)
                from x in Enumerable.Range(0, excess.Width)
                where excess[x, y] > 0 && !holes.IsClearAround(x * Block + Block / 2, y * Block + Block / 2, 2 * Block)
                orderby excess[x, y] descending
                select (new Vector2(x + 0.5f, y + 0.5f), excess[x, y])).Take(MostEnds),
        ];
        var lines = new FloatPlane(excess.Width, excess.Height);
        foreach (var (index, (start, fainter)) in ends.Index())
        {
            foreach (var (end, _) in ends.AsSpan(0, index + 1))
            {
                for (int step = 0, steps = (int)Vector2.Distance(start, end) + 1; step <= steps; step++)
                {
                    // Its own roughness varies along a line as much as noise does.
                    Vector2 at = start + (end - start) * step / steps;
                    ref float most = ref lines[(int)at.X, (int)at.Y];
                    most = MathF.Max(most, fainter + MathF.Log(Leeway));
                }
            }
        }

        return lines;
    }

    /// <summary>
    /// The mean squared diagonal step in levels, plus one for rounding; 0 for a block that is not whole. It is read in
    /// the image, since features clip all that stands out.
    /// </summary>
    private static float Roughness(FeaturePlane plane, Raster image, int downsampling, int column, int row)
    {
        int left = column * Block, top = row * Block;
        if (!plane.IsClear(new Vector2(left, top), new Vector2(left + Block + 1, top + Block + 1)))
        {
            return 0;
        }

        Vector4 Levels(int x, int y) => byte.MaxValue * image.Read(x * downsampling, y * downsampling, Tiling.None);
        float sum = 0;
        for (int i = 0; i < Block * Block; i++)
        {
            int x = left + i % Block, y = top + i / Block;
            sum += Vector4.DistanceSquared(Levels(x, y), Levels(x + 1, y + 1));
        }

        // A float image may hold anything.
        return 1 + float.MinNumber(sum / (Block * Block), 1e12f);
    }

    /// <summary>The most within a reach each way.</summary>
    private static FloatPlane Widened(FloatPlane plane, int reach)
    {
        // Each pass widens the rows and transposes them.
        FloatPlane Pass(FloatPlane rows) => FloatPlane.From(rows.Height, rows.Width, (y, x) =>
            Enumerable.Range(x - reach, 2 * reach + 1).Max(at => rows[Math.Clamp(at, 0, rows.Width - 1), y]));
        return Pass(Pass(plane));
    }

    private float At(FloatPlane blocks, Vector2 pixel) => blocks.At(pixel / (blocks.Size * blockPixels));
}
