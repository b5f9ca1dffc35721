using System.Runtime.CompilerServices;
using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>
/// Gives the colours of patches in one map: filtered, evened in tone, with normals turned. Every renderer draws
/// through it, so an image and a mesh treat their maps alike. Painted colours may be mixed by any weights that sum
/// to 1, and must pass through <see cref="Finish"/> before they are written.
/// </summary>
public sealed class Painter
{
    private const int Batch = 128;

    private readonly IReadOnlyList<Patch> patches;
    private readonly Map[] sources;
    private readonly Tone?[] tones;

    public Painter(IReadOnlyList<Patch> patches, SampleSet samples, int map, bool evenTone, Workers workers)
    {
        this.patches = patches;
        sources = Array.ConvertAll(samples.Samples, sample => sample.Maps[map]);
        IsTranslucent = Array.Exists(sources, source => source.IsTranslucent);
        if (Map.Image.Type == ElementType.Float32)
        {
            Bounds = sources.Aggregate(new Extremes(Vector4.Zero, Vector4.One), (all, source) => new Extremes(
                Vector4.Min(all.Low, source.Extremes.Low), Vector4.Max(all.High, source.Extremes.High)));
        }

        tones = Tone.Solve(patches, samples, map, workers, evenTone);
    }

    public Map Map => sources[0];

    /// <summary>Whether colours are weighted by alpha between painting and finishing.</summary>
    internal bool IsTranslucent { get; }

    /// <summary>What a float map may hold, so that ringing and tone make no negative colour. Null otherwise.</summary>
    internal Extremes? Bounds { get; }

    /// <summary>The root mean square of the steps in the sample to the next pixel across and down.</summary>
    public static float Footprint(in Matrix3x2 steps) => MathF.Sqrt(
        (steps.M11 * steps.M11 + steps.M12 * steps.M12 + (steps.M21 * steps.M21 + steps.M22 * steps.M22)) / 2);

    /// <summary>The colours of one patch at points in its own coordinates.</summary>
    /// <param name="toPatch">Takes steps between output pixels to steps in the patch's coordinates.</param>
    [SkipLocalsInit]
    public void Paint(int index, ReadOnlySpan<Vector2> points, Matrix3x2 toPatch, Span<Vector4> colours)
    {
        Patch patch = patches[index];
        Map source = sources[patch.Sample];
        Matrix3x2 toSample = patch.ToSample, steps = toPatch.Then(toSample);
        float footprint = Footprint(steps);
        colours = colours[..points.Length];
        Span<Vector2> inSample = stackalloc Vector2[Batch];
        for (int start = 0; start < points.Length; start += Batch)
        {
            int count = Math.Min(Batch, points.Length - start);
            for (int i = 0; i < count; i++)
            {
                inSample[i] = toSample.Apply(points[start + i]);
            }

            source.Sample(inSample[..count], footprint, colours.Slice(start, count), patch.Wraps);
        }

        if (source.IsNormal)
        {
            Normals.Turn(colours, source, steps);
        }

        if (tones[index] is { } tone)
        {
            for (int i = 0; i < points.Length; i++)
            {
                colours[i] = tone.Apply(colours[i], points[i]);
            }
        }

        Weight(colours);
    }

    /// <summary>Readies painted colours for writing.</summary>
    public void Finish(Span<Vector4> colours)
    {
        if (IsTranslucent)
        {
            Alpha.Unweight(colours, Map.Image.Channels);
        }

        FinishUnmixed(colours);
    }

    /// <summary>Readies colours from elsewhere, such as an existing texture, to be mixed with painted ones.</summary>
    public void Weight(Span<Vector4> colours)
    {
        if (IsTranslucent)
        {
            Alpha.Weight(colours, Map.Image.Channels);
        }
    }

    /// <summary><see cref="Finish"/> for colours that were never weighted.</summary>
    internal void FinishUnmixed(Span<Vector4> colours)
    {
        if (Map.IsNormal)
        {
            Normals.Normalize(colours);
        }

        if (Bounds is var (low, high))
        {
            foreach (ref Vector4 colour in colours)
            {
                // Huge values may have overflowed into no number at all, which fails the comparison.
                Vector4 above = Vector4.ConditionalSelect(Vector4.GreaterThan(colour, low), colour, low);
                colour = Vector4.MinNative(above, high);
            }
        }
    }

    /// <summary>Whether a patch that lies on whole pixels can be copied as stored, where it shows alone.</summary>
    internal bool CopiesVerbatim(int index, in Stamp stamp) =>
        tones[index] is null && stamp.Image.Type == Map.Image.Type && (!Map.IsNormal || stamp.IsUpright);

    internal Map SourceOf(int index) => sources[patches[index].Sample];

    internal Tone? ToneOf(int index) => tones[index];
}
