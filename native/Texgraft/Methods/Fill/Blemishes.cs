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

    private readonly FloatPlane penalties;
    private readonly int blockPixels;

    private Blemishes(FloatPlane rough, float onRim, int blockPixels, int reach)
    {
        this.blockPixels = blockPixels;
        float usual = Leeway * MathF.Max(onRim, rough.Quantile(UsualShare, rough.Above(0)));
        FloatPlane excess = rough.Select(value => value > usual ? MathF.Log(value / usual) : 0);
        penalties = Widened(Widened(excess, reach / blockPixels).Transposed(), reach / blockPixels).Transposed();
    }

    /// <summary>One for each sample. A line that runs into a hole must go on, so nothing as rough counts.</summary>
    /// <param name="reach">How far from its centre a patch shows, in the samples' pixels.</param>
    public static Blemishes[] Of(Backdrop backdrop, int reach)
    {
        FloatPlane[] rough = Array.ConvertAll(backdrop.Features.Planes, plane => FloatPlane.From(
            (plane.Width + Block - 1) / Block, (plane.Height + Block - 1) / Block, (x, y) => Roughness(plane, x, y)));
        bool IsOnRim(int block) => !backdrop.Holes.IsClearAround(
            block % rough[0].Width * Block + Block / 2, block / rough[0].Width * Block + Block / 2, 2 * Block);
        float onRim = rough[0].Values.Where((_, block) => IsOnRim(block)).DefaultIfEmpty().Max();
        int blockPixels = Block * backdrop.Features.Downsampling;
        return Array.ConvertAll(rough, each => new Blemishes(each, onRim, blockPixels, reach));
    }

    /// <summary>The selection penalty for a patch round a point of the sample.</summary>
    public float At(Vector2 centre) => penalties.At(centre / (penalties.Size * blockPixels));

    /// <summary>The mean squared diagonal step, plus one for rounding; 0 for a block that is not whole.</summary>
    private static float Roughness(FeaturePlane plane, int column, int row)
    {
        int left = column * Block, top = row * Block, sum = 0;
        if (!plane.IsClear(new Vector2(left, top), new Vector2(left + Block + 1, top + Block + 1)))
        {
            return 0;
        }

        for (int i = 0; i < Block * Block; i++)
        {
            int x = left + i % Block, y = top + i / Block;
            sum += Feature.Distance(plane[x, y], plane[x + 1, y + 1]);
        }

        return 1 + (float)sum / (Block * Block);
    }

    /// <summary>The most within a reach along each row.</summary>
    private static FloatPlane Widened(FloatPlane plane, int reach) => FloatPlane.From(
        plane.Width, plane.Height,
        (x, y) => Enumerable.Range(x - reach, 2 * reach + 1).Max(at => plane[Math.Clamp(at, 0, plane.Width - 1), y]));
}
