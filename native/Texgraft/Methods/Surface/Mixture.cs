using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>Each sample's share on each face of the working mesh.</summary>
internal sealed class Mixture(int faceCount, int sampleCount)
{
    private readonly float[] shares = new float[faceCount * sampleCount];

    /// <summary>
    /// Whether the samples are one material at several ages, whose tones should pass into each other.
    /// </summary>
    public bool IsAgeing { get; private init; }

    /// <summary>A face's shares, which sum to 1.</summary>
    public Span<float> this[int face] => shares.AsSpan(face * sampleCount, sampleCount);

    /// <summary>Null if there is only one sample.</summary>
    public static Mixture? Read(Run run, DomainStages stages)
    {
        int count = run.Get(SampleSet.Given).Count;
        WorkingMesh working = run.Get(stages.Domain).Working;
        float[]? weights = Weights(run, count);
        if (count == 1)
        {
            return null;
        }

        AgeSource age = run.Get(SurfaceOptions.Age);
        var mixture = new Mixture(working.Mesh.FaceCount, count)
        {
            IsAgeing = age != AgeSource.Mixed || run.Get(FieldOptions.Source) == FieldSource.Growth,
        };
        if (weights is not null || age == AgeSource.Mixed)
        {
            mixture.Weigh(working, weights, run.Workers);
        }
        else
        {
            float[] youth = Youth(working.Mesh, run.Get(stages.Growth), age);
            mixture.Ramp(youth, run.Get(SurfaceOptions.AgeStart), run.Get(SurfaceOptions.AgeEnd));
        }

        return mixture;
    }

    /// <summary>The given weights of so many samples, vertex after vertex; null if there are none.</summary>
    public static float[]? Weights(Run run, int count)
    {
        Raster? table = run.Get(InputMesh.Given).PerVertex(run, SurfaceOptions.SampleWeights);
        float[]? weights = table?.ToFloats();
        return table is null || (table.Width * table.Channels == count && weights!.All(weight => weight >= 0))
            ? weights
            : throw new RefusalException(
                $"'sample_weights' needs {count} to a row, one for each sample, and none below 0.");
    }

    /// <summary>Whether more than one sample has a real share of a face.</summary>
    public bool IsMixed(int face) => !this[face].ContainsAnyInRange(0.95f, 2);

    /// <summary>The shares over a chart, as the plane that fits them best. See <see cref="Patch.Shares"/>.</summary>
    public SampleShares Over(Chart chart)
    {
        Vector2 centre = chart.Faces.Aggregate(Vector2.Zero, (sum, face) => sum + face.Corners.Centre);
        centre /= chart.Faces.Length;
        Vector2 spread = Vector2.One;
        var planes = new Vector3[sampleCount];
        foreach (ChartFace face in chart.Faces)
        {
            Vector2 offset = face.Corners.Centre - centre;
            spread += offset * offset;
            for (int sample = 0; sample < sampleCount; sample++)
            {
                planes[sample] += new Vector3(offset, 1f / chart.Faces.Length) * this[face.Face][sample];
            }
        }

        return (point, shares) =>
        {
            for (int sample = 0; sample < planes.Length; sample++)
            {
                shares[sample] =
                    Math.Clamp(Vector3.Dot(planes[sample], new Vector3((point - centre) / spread, 1)), 0, 1);
            }
        };
    }

    /// <summary>The sample that a number from 0 to 1 falls on.</summary>
    public int Pick(int face, float fraction)
    {
        int sample = 0;
        while (sample < sampleCount - 1 && (fraction -= this[face][sample]) >= 0)
        {
            sample++;
        }

        return sample;
    }

    /// <summary>From 0 where two faces have the same shares to 1 where they have no sample in common.</summary>
    public float Difference(int face, int other)
    {
        float sum = 0;
        for (int sample = 0; sample < sampleCount; sample++)
        {
            sum += MathF.Abs(this[face][sample] - this[other][sample]);
        }

        return sum / 2;
    }

    /// <summary>From 0 at the base or on the thickest limb to 1 at the tips.</summary>
    private static float[] Youth(FramedMesh mesh, Growth growth, AgeSource age)
    {
        float[] values = age == AgeSource.Distance
            ? growth.Distances
            : Array.ConvertAll(growth.Girths, girth => -MathF.Sqrt(girth));
        float[] sorted = [.. values], areas = [.. mesh.Areas];
        Array.Sort(sorted, areas);

        // The extremes are taken a little way in, so that a stray twig or a burr does not set the range.
        float Quantile(float share)
        {
            float left = share * areas.Sum();
            return sorted[Math.Max(0, Array.FindIndex(areas, area => (left -= area) <= 0))];
        }

        float low = Quantile(age == AgeSource.Distance ? 0 : 0.05f), range = Quantile(0.98f) - low + 1e-9f;
        return Array.ConvertAll(values, value => Math.Clamp((value - low) / range, 0, 1));
    }

    private void Weigh(WorkingMesh working, float[]? weights, Workers workers) => workers.ForEach(faceCount, face =>
    {
        double total = 0;
        for (int sample = 0; sample < sampleCount; sample++)
        {
            Vector3 Weight(int vertex) => new(MathF.Min(weights?[vertex * sampleCount + sample] ?? 0, 1e30f));
            total += this[face][sample] = MathF.Max(0, working.Mean(face, Weight).X);
        }

        foreach (ref float share in this[face])
        {
            share = total > 0 ? (float)(share / total) : 1f / sampleCount;
        }
    });

    private void Ramp(float[] youth, float start, float end)
    {
        if (end < start)
        {
            throw new RefusalException($"'age_end' is {end}, which is before 'age_start', {start}. Swap them.");
        }

        for (int face = 0; face < youth.Length; face++)
        {
            float position = Math.Clamp((youth[face] - start) / (end - start + 1e-6f), 0, 1) * (sampleCount - 1);
            int older = Math.Min((int)position, sampleCount - 2);
            (this[face][older], this[face][older + 1]) = (older + 1 - position, position - older);
        }
    }
}
