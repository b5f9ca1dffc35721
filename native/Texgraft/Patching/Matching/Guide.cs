using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>Writes a weight for each sample at a place, which runs from (0, 0), top left, to (1, 1).</summary>
public delegate void SampleChances(Vector2 place, Span<float> weights);

/// <summary>The user's map of what goes where. Places run from (0, 0), top left, to (1, 1).</summary>
public sealed class Guide(Raster image, bool isLabelled)
{
    /// <summary>Each sample's labels, pixel for pixel with its features; null when none were given.</summary>
    public static readonly Stage<FeaturePlane[]?> Labels = new(static run =>
    {
        if (!run.IsSet(PatchOptions.Labels))
        {
            return null;
        }

        SampleSet samples = run.Get(SampleSet.Given);
        Features features = run.Get(Features.OfSamples);
        return run.IsSet(PatchOptions.Guide) && run.Addresses(PatchOptions.Labels).Length == samples.Count
            ? [.. features.Planes.Select(
                (plane, index) => ReadLabels(run, index, samples[index], plane, features.Downsampling))]
            : throw new RefusalException(
                "'labels' takes one image for each sample, and a 'guide' in the same colours.");
    });

    /// <summary>Null when no guide was given.</summary>
    public static readonly Stage<Guide?> Given = new(static run =>
    {
        bool labelled = run.Get(Labels) is not null;
        Raster? image = run.Find(PatchOptions.Guide);
        return image is null ? null
            : labelled || run.Get(SampleSet.Given).Count > 1 ? new Guide(image, labelled)
            : throw new RefusalException("'guide' has nothing to choose between. Give several samples, or 'labels'.");
    });

    /// <summary>Whether it names labelled parts of samples, rather than whole samples.</summary>
    public bool IsLabelled { get; } = isLabelled;

    /// <summary>The label asked for at a place, to be compared with those of a <see cref="Source"/>.</summary>
    public uint Wanted(Vector2 place) => Label(image, place);

    /// <summary>For a guide without labels: a grey between two samples' greys mixes those two.</summary>
    public void Chances(Vector2 place, Span<float> weights)
    {
        float position = Math.Clamp(Channels.FromRgba(Colour(image, place), 1).X, 0, 1) * (weights.Length - 1);
        for (int sample = 0; sample < weights.Length; sample++)
        {
            weights[sample] = MathF.Max(0, 1 - MathF.Abs(position - sample));
        }
    }

    private static FeaturePlane ReadLabels(Run run, int index, Sample sample, FeaturePlane like, int downsampling)
    {
        Raster image = run.Get(PatchOptions.Labels, index);
        SampleSet.CheckAspect(new Address(PatchOptions.Labels.Key, index), image, sample.Image);
        var plane = new FeaturePlane(like.Width, like.Height);
        Vector2 step = new Vector2(downsampling) / new Vector2(sample.Width, sample.Height);
        run.Workers.For(plane.Height, (y, _) =>
        {
            for (int x = 0; x < plane.Width; x++)
            {
                plane[x, y] = Label(image, new Vector2(x + 0.5f, y + 0.5f) * step);
            }
        });
        return plane;
    }

    private static uint Label(Raster image, Vector2 place) =>
        Feature.Pack(Colour(image, place) with { W = 0 } * Feature.Top);

    private static Vector4 Colour(Raster image, Vector2 place) => Channels.ToRgba(
        image.Read(
            Math.Clamp((int)(place.X * image.Width), 0, image.Width - 1),
            Math.Clamp((int)(place.Y * image.Height), 0, image.Height - 1)),
        image.Channels);
}
