using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// Features with their grain averaged away. Grain never matches and any cut hides it, while a furrow or a shadow that
/// stops at a seam shows from afar.
/// </summary>
internal static class Shapes
{
    /// <summary>The side of the square of feature pixels that is averaged.</summary>
    public const int Side = 4;

    /// <summary>
    /// The plan with each source's soft plane made. A regular pattern has none, since its grain does match.
    /// </summary>
    public static QuiltPlan Allow(QuiltPlan plan, Workers workers)
    {
        Source Soften(Source source) => source with { Soft = Of(source.Surround, workers) };
        bool byGrain = plan.Rating is not null || Array.Exists(plan.Lattices, lattice => lattice is not null);
        return byGrain ? plan : plan with { Sources = Array.ConvertAll(plan.Sources, Soften) };
    }

    /// <summary>Adds each known square of a canvas to a template for a soft plane.</summary>
    public static void Gather(Canvas canvas, Template template)
    {
        for (int y = 0; y < canvas.Height; y += Side)
        {
            for (int x = 0; x < canvas.Width; x += Side)
            {
                if (IsKnown(canvas, x, y))
                {
                    template.Add(x, y, Mean(canvas.Values, y * canvas.Width + x, canvas.Width));
                }
            }
        }
    }

    /// <summary>A copy in which each pixel holds the mean of the square whose corner it is, where that fits.</summary>
    private static FeaturePlane Of(FeaturePlane plane, Workers workers)
    {
        FeaturePlane copy = plane.Copy();
        workers.For(Math.Max(0, plane.Height - Side + 1), (y, _) =>
        {
            for (int at = y * plane.Width, end = at + plane.Width - Side; at <= end; at++)
            {
                copy.Values[at] = Mean(plane.Values, at, plane.Width);
            }
        });
        return copy;
    }

    /// <summary>Whether the square with a corner at a feature pixel lies on what a canvas knows.</summary>
    public static bool IsKnown(Canvas canvas, int x, int y)
    {
        int top = y * canvas.Width + x, bottom = top + (Side - 1) * canvas.Width;
        uint[] known = canvas.Known;
        return x + Side <= canvas.Width && y + Side <= canvas.Height
            && (known[top] & known[top + Side - 1] & known[bottom] & known[bottom + Side - 1]) != 0;
    }

    /// <summary>The mean of the square with its corner at an index, two lanes at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Mean(uint[] values, int corner, int stride)
    {
        const uint Even = 0x007F007F, Half = 0x00080008;
        Vector128<uint> evens = default, odds = default;
        for (int y = 0; y < Side; y++)
        {
            var row = Vector128.Create(values, corner + y * stride);
            (evens, odds) = (evens + (row & Vector128.Create(Even)), odds + (row >>> 8 & Vector128.Create(Even)));
        }

        return (Vector128.Sum(evens) + Half) >> 4 & Even | (Vector128.Sum(odds) + Half) << 4 & Even << 8;
    }
}
