using System.Runtime.CompilerServices;
using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>How windows are compared, and when a match is good enough.</summary>
/// <param name="Lattice">The first source's pattern, if it has one.</param>
/// <param name="Weights">For each pixel of the window, row after row, how many times it counts.</param>
/// <param name="Limit">The threshold, as a mean squared distance between features.</param>
/// <param name="Variance">The samples' variance in the lanes that are matched.</param>
internal sealed record MatchRules(
    Source[] Sources, Lattice? Lattice, int Downsampling, int Radius, int[] Weights, uint Lanes, float Limit,
    bool Relaxes, float Variance)
{
    /// <summary>
    /// The paper leaves the error's unit open. Here it is the Euclidean distance between two windows, scaled as if they
    /// had this many known pixels. So a threshold of k allows a root mean square difference of k / 5 deviations.
    /// </summary>
    private const float ErrorPixels = 25;

    public int Side => 2 * Radius + 1;

    public static MatchRules Read(Run run)
    {
        Features features = run.Get(Features.OfSamples);
        int room = run.Get(Source.Oriented).Room();
        int radius = Math.Min(run.Get(MultiseedOptions.Window) / 2, Math.Max(1, (room - 1) / 4)), side = 2 * radius + 1;
        uint lanes = run.Get(MultiseedOptions.Luminance) ? Feature.GreyLane : Feature.AllLanes;
        bool gaussian = run.Get(MultiseedOptions.Gaussian);

        // Most of an ordered sample's deviation is its change from side to side, which no window sees. And a flat
        // sample has no deviation, yet its perfect matches must pass.
        int square = run.Get(MultiseedOptions.Order) == SeedOrder.Random ? Limits.ImageSide : 4 * side;
        float variance = MathF.Max(1, features.Planes.Average(plane => MeasureVariance(plane, lanes, square)));
        float threshold = run.Get(MultiseedOptions.Threshold);
        int[] weights = [.. Enumerable.Range(0, side * side)
            .Select(i => gaussian ? Bell(i % side - radius, i / side - radius, side) : 1)];
        run.Report.Set("window", side * features.Downsampling);
        var closed =
            Array.ConvertAll(
                run.Get(Source.Oriented), source => CloseRoundTile(run, source, features.Downsampling, side));
        return new MatchRules(
            Array.ConvertAll(closed, each => each.Source), closed[0].Lattice, features.Downsampling, radius, weights,
            lanes, threshold * threshold * variance / ErrorPixels, run.Get(MultiseedOptions.Relax), variance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint FeatureAt(Origin origin) => Sources[origin.Source].Plane[origin.X, origin.Y] & Lanes;

    /// <summary>
    /// Stretches a regular source so that whole periods fit round a tile, if a window still fits it then.
    /// </summary>
    private static (Source Source, Lattice? Lattice) CloseRoundTile(
        Run run, Source source, int downsampling, int window)
    {
        Matrix3x2.Invert(source.ToSample, out Matrix3x2 fromSample);
        if (run.Get(Traits.OfSamples)[source.Sample].Lattice?.Transform(fromSample) is not { } lattice)
        {
            return (source, null);
        }

        var size = new Vector2(run.Get(OutputOptions.Width), run.Get(OutputOptions.Height));
        Matrix3x2 steps = Closure.Stretch(lattice, size / downsampling, run.Get(OutputOptions.Tile));
        Source stretched = source.Warp(steps, downsampling, run.Workers);
        return stretched.Plane.LargestSquare() >= window && Matrix3x2.Invert(steps, out Matrix3x2 back)
            ? (stretched, lattice.Transform(back))
            : (source, lattice);
    }

    /// <summary>A Gaussian whose deviation is a quarter of the window, in whole numbers up to 6.</summary>
    private static int Bell(int x, int y, int side) =>
        (int)(6 * Math.Exp(-8.0 * (x * x + y * y) / (side * side)) + 0.5);

    /// <summary>The mean squared distance of a feature from the mean of the square of a grid that it lies in.</summary>
    private static float MeasureVariance(FeaturePlane plane, uint lanes, int square)
    {
        (double total, long pixels) = (0, 0);
        for (int top = 0; top < plane.Height; top += square)
        {
            for (int left = 0; left < plane.Width; left += square)
            {
                (Vector4 sum, long squares, int count) = (default, 0, 0);
                for (int y = top; y < Math.Min(plane.Height, top + square); y += 2)
                {
                    for (int x = left; x < Math.Min(plane.Width, left + square); x++, count++)
                    {
                        sum += Feature.Unpack(plane[x, y] & lanes);
                        squares += Feature.Distance(plane[x, y] & lanes, 0);
                    }
                }

                Vector4 level = sum * sum / count;
                (total, pixels) = (total + squares - level.X - level.Y - level.Z - level.W, pixels + count);
            }
        }

        return (float)(total / pixels);
    }
}
