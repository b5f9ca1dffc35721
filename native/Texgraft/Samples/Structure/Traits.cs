namespace Texgraft.Samples;

/// <summary>What analysis finds in one sample. Lengths are in feature pixels.</summary>
/// <param name="ElementSize">The width of a typical element, such as a pebble or a spot.</param>
/// <param name="Lattice">Null for an irregular sample.</param>
/// <param name="Room">The side of the largest square that may be copied.</param>
public sealed record Traits(float ElementSize, Lattice? Lattice, int Room)
{
    /// <summary>One for each sample.</summary>
    public static readonly Stage<Traits[]> OfSamples =
        new(static run => [.. run.Get(Features.OfSamples).Planes.Select(plane => Of(plane, run.Workers))]);

    public static Traits Of(FeaturePlane plane, Workers workers)
    {
        var table = new Correlation(plane, workers);
        return new Traits(MeasureElements(table), LatticeSearch.Find(table), plane.LargestSquare());
    }

    /// <summary>Twice the shift at which the correlation, averaged over all directions, has all but gone.</summary>
    private static float MeasureElements(Correlation table)
    {
        const float Gone = 0.1f;
        const int Ways = 12;
        int reach = Math.Min(table.ReachX, table.ReachY);
        float before = 1;
        for (int radius = 1; radius < reach; radius++)
        {
            float mean = 0;
            for (int way = 0; way < Ways; way++)
            {
                var (sin, cos) = double.SinCosPi((double)way / Ways);
                mean += table.At(new Vector2((float)cos, (float)sin) * radius) / Ways;
            }

            if (mean < Gone)
            {
                return MathF.Max(2, 2 * (radius - (Gone - mean) / (before - mean)));
            }

            before = mean;
        }

        return Math.Max(2, reach);
    }
}
