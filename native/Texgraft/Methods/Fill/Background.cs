using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Finds the one flat colour that an atlas or a cut-out lies on. It is no texture, so unless a hole runs into it,
/// nothing is matched on it or taken from it.
/// </summary>
internal static class Background
{
    /// <summary>An image has a background if this share of it is flat in one colour. No photo's texture is.</summary>
    private const float LeastShare = 0.1f;

    /// <summary>A hole runs into the background if more than this share of the rims lies on it.</summary>
    private const float MostOnRim = 0.02f;

    /// <summary>The image is probed at this many points each way for flat colour.</summary>
    private const int Probes = 64;

    /// <summary>How far JPEG's ringing takes the background from its colour.</summary>
    private const float Noise = 0.04f;

    /// <summary>Its mask, with a pixel for each square of the given side; null if there is none to keep off.</summary>
    public static Raster? Of(Raster image, Raster holes, int side, Workers workers)
    {
        int columns = (image.Width + side - 1) / side, rows = (image.Height + side - 1) / side;
        bool[] inHole = Coverage.Of(holes, image, columns, rows, side, workers);
        Vector4 Colour(int cell) => image.Read(cell % columns * side, cell / columns * side);
        int[] Round(int cell) => [.. ((int[])[cell - 1, cell + 1, cell - columns, cell + columns])
            .Where(other => (uint)other < inHole.Length && !inHole[other])];

        IGrouping<Vector4, int>? flat = Enumerable.Range(0, Probes * Probes)
            .Select(i => i / Probes * rows / Probes * columns + i % Probes * columns / Probes)
            .Where(cell => !inHole[cell] && Round(cell).All(other => Colour(other) == Colour(cell)))
            .GroupBy(Colour).MaxBy(cells => cells.Count());
        if (flat is null || flat.Count() < LeastShare * Probes * Probes)
        {
            return null;
        }

        var found = new byte[inHole.Length];
        workers.ForEach(found.Length, cell =>
            found[cell] = !inHole[cell] && Vector4.Distance(Colour(cell), flat.Key) < Noise ? byte.MaxValue : (byte)0);
        int[] rim = [.. Enumerable.Range(0, found.Length).Where(cell => inHole[cell]).SelectMany(Round)];
        return rim.Count(cell => found[cell] != 0) > MostOnRim * rim.Length
            ? null
            : Raster.From<byte>(found, new Shape(columns, rows, 1, ElementType.UInt8));
    }
}
