using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>
/// Images hold straight alpha. While pixels are mixed, each colour is weighted by its alpha, so that what is hidden
/// under a clear pixel does not bleed into its neighbours.
/// </summary>
public static class Alpha
{
    /// <summary>The weight of a clear pixel: little, but enough that a clear area keeps its colour.</summary>
    public const float Least = 1f / 1024;

    public static void Weight(Span<Vector4> colours, int channels)
    {
        foreach (ref Vector4 colour in colours)
        {
            colour *= Factors(WeightOf(colour, channels), channels);
        }
    }

    public static void Unweight(Span<Vector4> colours, int channels)
    {
        foreach (ref Vector4 colour in colours)
        {
            colour /= Factors(WeightOf(colour, channels), channels);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Of(Vector4 colour, int channels) => channels == 2 ? colour.Y : colour.W;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float WeightOf(Vector4 colour, int channels) => float.MaxNative(Of(colour, channels), 0) + Least;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Factors(float weight, int channels) =>
        channels == 2 ? Vector4.One with { X = weight } : new Vector4(weight) with { W = 1 };
}
