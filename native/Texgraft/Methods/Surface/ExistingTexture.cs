using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>An existing texture in the mesh's UVs, read as features so that new patches can join it.</summary>
internal sealed class ExistingTexture
{
    private readonly WorkingMesh working;
    private readonly Features features;
    private readonly UvMap uvs;
    private readonly (Map Map, Raster Image)[] maps;
    private readonly Matrix3x2 toPixels;
    private readonly PointIndex index;

    public ExistingTexture(Run run, WorkingMesh working)
    {
        (this.working, features, uvs) = (working, run.Get(Features.OfSamples), run.Get(UvMap.Given));
        maps = Array.ConvertAll(run.Get(SampleSet.Given).Maps, map => (map, Baker.Existing(run, map)));
        toPixels = UvMap.ToPixels(run.Get(BakeOptions.Udim), maps[0].Image.Width, maps[0].Image.Height);
        Mesh fine = working.Fine.Mesh;
        index = new PointIndex(
            [.. Enumerable.Range(0, fine.FaceCount).Select(face => fine[face].Centre)], run.Workers.Progress);
    }

    public uint FeatureAt(MeshPoint point)
    {
        Vector3 place = working.Mesh[point.Face].At(point.Weights);
        int face = index.Nearest(place);
        Vector2 weights = Vector2.Clamp(working.Fine.Mesh[face].Weights(place), -Vector2.One, new Vector2(2));
        Vector2 pixel = toPixels.Apply(uvs.OnFine(working.Fine, face).At(weights));
        Appearance appearance = default;
        foreach (var (map, image) in maps)
        {
            // The existing normals are in another tangent space than the patches', so they count as flat.
            appearance = features.With(appearance, map, map.IsNormal ? map.Mean : Filter.Linear(image, pixel));
        }

        return features.Space.ToFeature(appearance);
    }

    /// <summary>Whether some faces show the sample's material, rather than a blank or something else.</summary>
    public bool ResemblesSample(IEnumerable<int> faces)
    {
        int[] all = [.. faces];
        uint[] seen = [.. all.Where((_, i) => i % (all.Length / 1024 + 1) == 0)
            .Select(face => FeatureAt(new(face, new(1f / 3))))];
        if (seen.Length == 0)
        {
            return false;
        }

        var (mean, variance) = Moments(seen);
        return features.Planes.Any(plane => Moments(plane.Values.AsSpan(0, plane.Width * plane.Height)) is var sample
            && Vector4.DistanceSquared(mean, sample.Mean) <= sample.Variance + 4 && variance >= sample.Variance / 6);
    }

    private static (Vector4 Mean, float Variance) Moments(ReadOnlySpan<uint> values)
    {
        var (sum, squares, count) = (Vector4.Zero, 0f, 0);
        for (int i = 0; i < values.Length; i += values.Length / 4099 + 1, count++)
        {
            Vector4 lanes = Feature.Unpack(values[i]);
            (sum, squares) = (sum + lanes, squares + lanes.LengthSquared());
        }

        return (sum / count, squares / count - (sum / count).LengthSquared());
    }
}
