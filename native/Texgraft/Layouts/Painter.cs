using Texgraft.Analysis;

namespace Texgraft.Layouts;

/// <summary>
/// Gives the colours of patches in one map: filtered, evened in tone, with normals turned. Every renderer draws
/// through it, so an image and a mesh treat their maps alike.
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
        tones = evenTone ? Tone.Solve(patches, samples, map, workers) : new Tone?[patches.Count];
    }

    public Map Map => sources[0];

    /// <summary>The colours of one patch at points in its own coordinates.</summary>
    /// <param name="toPatch">Takes steps between output pixels to steps in the patch's coordinates.</param>
    [System.Runtime.CompilerServices.SkipLocalsInit]
    public void Paint(int index, ReadOnlySpan<Vector2> points, Matrix3x2 toPatch, Span<Vector4> colours)
    {
        Patch patch = patches[index];
        Map source = sources[patch.Sample];
        Matrix3x2 steps = toPatch * patch.ToSample, toSample = patch.ToSample;
        float footprint = Footprint(steps);
        Span<Vector2> inSample = stackalloc Vector2[Batch];
        for (int start = 0; start < points.Length; start += Batch)
        {
            int count = Math.Min(Batch, points.Length - start);
            for (int i = 0; i < count; i++)
            {
                Vector2 point = points[start + i];
                inSample[i] = toSample[0] * point.X + toSample[1] * point.Y + toSample[2];
            }

            source.Sample(inSample[..count], footprint, colours.Slice(start, count));
        }

        if (source.IsNormal)
        {
            Normals.Turn(colours[..points.Length], source, steps);
        }
        else if (tones[index] is { } tone)
        {
            for (int i = 0; i < points.Length; i++)
            {
                colours[i] += tone.At(points[i]);
            }
        }
    }

    /// <summary>Readies blended colours for writing.</summary>
    public void Finish(Span<Vector4> colours)
    {
        if (Map.IsNormal)
        {
            Normals.Normalize(colours);
        }
    }

    /// <summary>The root mean square of the steps in the sample to the next pixel across and down.</summary>
    private static float Footprint(Matrix3x2 steps) =>
        MathF.Sqrt((steps[0].LengthSquared() + steps[1].LengthSquared()) / 2);
}
