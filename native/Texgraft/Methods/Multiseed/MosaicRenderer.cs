using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// Draws a mosaic's finished rows into every output. Each feature pixel brings its whole block of the sample.
/// </summary>
internal sealed class MosaicRenderer
{
    private const int Strip = 8;

    /// <summary>A pixel differs sharply at this many times the sample's variance: two deviations.</summary>
    private const float Sharp = 4;

    private readonly MatchRules rules;
    private readonly Mosaic mosaic;
    private readonly Workers workers;
    private readonly Vector2 size;
    private readonly bool cleans;
    private readonly Patch[] sources;

    // The coordinates come last, with no painter.
    private readonly List<(Painter? Painter, Raster Target)> outputs = [];
    private readonly Scratch<Buffers> buffers;

    public MosaicRenderer(Run run, SampleSet samples, MatchRules rules, Mosaic mosaic)
    {
        (this.rules, this.mosaic, workers, cleans) = (rules, mosaic, run.Workers, run.Get(MultiseedOptions.CleanUp));
        int width = run.Get(OutputOptions.Width), height = run.Get(OutputOptions.Height);
        size = new Vector2(width, height);
        sources = Array.ConvertAll(
            rules.Sources, source => new Patch(source.Sample, source.ToSample, Mask.Empty));
        foreach (var (index, map) in samples.Maps.Index())
        {
            var painter = new Painter(sources, samples, index, evenTone: false, workers);
            outputs.Add((painter, Renderer.CreateOutput(run, map, width, height)));
        }

        if (Renderer.CreateCoordinates(run, width, height) is { } coordinates)
        {
            outputs.Add((null, coordinates));
        }

        int widest = outputs.Max(output => output.Target.Width);
        buffers = workers.Scratch(
            () => new Buffers(new Origin[mosaic.Width], new Vector2[widest], new byte[widest], new Vector4[widest]));
    }

    /// <summary>Draws what lies in some of the mosaic's rows. Those next to them must be finished too.</summary>
    public void Draw(int start, int end) => workers.For((end - start + Strip - 1) / Strip, (strip, worker) =>
    {
        for (int row = start + strip * Strip; row < Math.Min(end, start + (strip + 1) * Strip); row++)
        {
            workers.Progress.ThrowIfCancelled();
            Origin[] origins = cleans ? CleanUp(row, buffers[worker].Cleaned) : mosaic.Row(row)!;
            foreach (var (painter, target) in outputs)
            {
                double scale = (double)target.Height * rules.Downsampling / size.Y;
                int RowAt(int edge) => Math.Min(target.Height, (int)Math.Ceiling(edge * scale - 0.5));
                for (int y = RowAt(row); y < RowAt(row + 1); y++)
                {
                    float down = (float)((y + 0.5) * size.Y / target.Height - row * rules.Downsampling);
                    DrawRow(origins, down, painter, target, y, buffers[worker]);
                }
            }
        }
    });

    /// <param name="down">How far the row lies below the top of its feature pixels.</param>
    private void DrawRow(Origin[] origins, float down, Painter? painter, Raster target, int y, Buffers scratch)
    {
        Vector2 step = size / new Vector2(target.Width, target.Height);
        for (int x = 0; x < target.Width; x++)
        {
            float across = (x + 0.5f) * step.X;
            int column = Math.Min(float.ConvertToIntegerNative<int>(across / rules.Downsampling), origins.Length - 1);
            Origin origin = origins[column];
            scratch.Points[x] =
                new Vector2(across + (origin.X - column) * rules.Downsampling, down + origin.Y * rules.Downsampling);
            scratch.Sources[x] = origin.Source;
        }

        Span<Vector4> colours = scratch.Colours.AsSpan(0, target.Width);
        for (int x = 0, count; x < target.Width; x += count)
        {
            byte source = scratch.Sources[x];
            ReadOnlySpan<byte> rest = scratch.Sources.AsSpan(x..target.Width);
            count = (int)Math.Min((uint)rest.IndexOfAnyExcept(source), (uint)rest.Length);
            painter?.Paint(source, scratch.Points.AsSpan(x, count), Matrix3x2.CreateScale(step), colours[x..]);
            for (int i = x; painter is null && i < x + count; i++)
            {
                Vector2 pixel = sources[source].ToSample.Apply(scratch.Points[i]) - new Vector2(0.5f);
                colours[i] = new Vector4(pixel, sources[source].Sample, 0);
            }
        }

        painter?.Finish(colours);
        target.Write(0, y, colours);
    }

    /// <summary>
    /// A row in which each pixel that differs sharply from all its neighbours has become the nearest of them.
    /// </summary>
    private Origin[] CleanUp(int y, Origin[] cleaned)
    {
        Origin[] row = mosaic.Row(y)!;
        for (int x = 0; x < row.Length; x++)
        {
            (Origin nearest, int least) = (row[x], int.MaxValue);
            for (int i = 0; i < 9 && least > Sharp * rules.Variance; i++)
            {
                if (i != 4 && mosaic.Row(y + i / 3 - 1) is { } other
                    && mosaic.Column(x + i % 3 - 1) is >= 0 and var column)
                {
                    int distance = Feature.Distance(rules.FeatureAt(row[x]), rules.FeatureAt(other[column]));
                    (nearest, least) = distance < least ? (other[column], distance) : (nearest, least);
                }
            }

            cleaned[x] = least > Sharp * rules.Variance ? nearest : row[x];
        }

        return cleaned;
    }

    private sealed record Buffers(Origin[] Cleaned, Vector2[] Points, byte[] Sources, Vector4[] Colours);
}
