using Texgraft.Layouts;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The texture that triangles are cut from.</summary>
/// <param name="pixel">The length on the mesh of a pixel of the planes that are searched.</param>
internal abstract class Exemplar(SampleSet texture, Features features, float pixel)
{
    public SampleSet Texture { get; } = texture;

    public Features Features { get; } = features;

    public FeaturePlane Plane => Features.Planes[0];

    public float Pixel { get; } = pixel;

    /// <summary>
    /// How much the scale under a triangle, laid by this map, differs from the one wanted, as a share.
    /// </summary>
    public abstract float ScaleError(Matrix3x2 toPlane, float scale);

    /// <summary>
    /// Where to search for a triangle: a plane, the map from it to <see cref="Plane"/>, and a band of rows.
    /// </summary>
    public abstract (FeaturePlane Plane, Matrix3x2 ToPlane, float Top, float Bottom) Candidates(
        float scale, float tolerance);
}

/// <summary>
/// The paper's exemplar: one flat texture that holds every scale, so that nothing is resampled per triangle.
/// </summary>
internal sealed class ProgressiveExemplar(
    SampleSet texture, Features features, float pixel, float topScale, float bottomScale)
    : Exemplar(texture, features, pixel)
{
    /// <param name="sampleLength">The length on the mesh that the sample's width covers at scale 1.</param>
    /// <param name="classes">The scale classes, smallest first.</param>
    /// <param name="factor">The paper's k: the texture's side, in samples.</param>
    public static ProgressiveExemplar Make(Run run, float sampleLength, float[] classes, float factor)
    {
        // The classes are taken about their middle, where the sample keeps its own pixels.
        float middle = MathF.Sqrt(classes[0] * classes[^1]);
        SampleSet samples = run.Get(EvenRows.OfSamples);
        Layout layout = Progressive.Lay(run, Array.ConvertAll(classes, scale => scale / middle), factor);
        Map[] maps = [.. samples.Maps.Select((map, index) =>
        {
            var image = new Raster(Renderer.OutputShape(map, (int)layout.Size.X, (int)layout.Size.Y));
            var painter = new Painter(layout.Patches, samples, index, run.Get(OutputOptions.EvenTone), run.Workers);
            Renderer.Render(layout, painter, image, run.Workers);
            return new Map(map.Name, image, layout.Size, run.Workers.Progress);
        })];
        var texture = new SampleSet([new Sample(maps, null)]);
        var features =
            new Features(
                texture, run.Get(SampleOptions.MatchRelief), run.Workers, run.Get(Features.OfSamples).Downsampling);
        float pixel = sampleLength * middle * features.Downsampling / samples[0].Width;
        return new(texture, features, pixel, classes[^1], classes[0]);
    }

    public override float ScaleError(Matrix3x2 toPlane, float scale) =>
        MathF.Abs(topScale + (bottomScale - topScale) * toPlane.M32 / Plane.Height - Offered(scale)) / Offered(scale);

    public override (FeaturePlane, Matrix3x2, float, float) Candidates(float scale, float tolerance)
    {
        float rowsPerScale = Plane.Height / MathF.Max(topScale - bottomScale, 1e-6f * topScale);
        float row = (topScale - Offered(scale)) * rowsPerScale, reach = tolerance * Offered(scale) * rowsPerScale;
        return (Plane, Matrix3x2.Identity, MathF.Max(row - reach, 0), MathF.Min(row + reach, Plane.Height));
    }

    /// <summary>Class means never quite reach the field's extremes.</summary>
    private float Offered(float scale) => Math.Clamp(scale, bottomScale, topScale);
}

/// <summary>The paper's baseline: the sample itself, resampled anew to each triangle's scale.</summary>
internal sealed class ResampledExemplar(
    SampleSet samples, Features features, float pixel, float middle, Workers workers)
    : Exemplar(samples, features, pixel * middle)
{
    public override float ScaleError(Matrix3x2 toPlane, float scale) =>
        MathF.Abs(middle / (Pixel * MathF.Sqrt(MathF.Abs(toPlane.GetDeterminant()))) - scale) / scale;

    public override (FeaturePlane, Matrix3x2, float, float) Candidates(float scale, float tolerance)
    {
        Source source =
            new Source(0, Plane, Matrix3x2.Identity).Warp(Matrix3x2.CreateScale(middle / scale), 1, workers);
        return (source.Plane, source.ToSample, 0, source.Plane.Height);
    }
}
