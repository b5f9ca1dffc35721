using System.Runtime.CompilerServices;
using Texgraft.Analysis;

namespace Texgraft.Layouts;

/// <summary>
/// A smooth offset over one patch of one map. Along the seam it equals the local mean step to what lies under the
/// patch, and it fades inwards, so that tone neither steps nor drifts from patch to patch.
/// </summary>
public sealed class Tone
{
    private const int Nodes = 12;

    private readonly Vector4[] offsets = new Vector4[Nodes * Nodes];
    private readonly Vector2 origin, nodesPerUnit;

    private Tone(Mask mask, ReadOnlySpan<SeamProbe> probes, ReadOnlySpan<Vector4> steps)
    {
        (origin, nodesPerUnit) = (mask.Origin, new Vector2(Nodes - 1) / mask.Size);
        float reach = 0.1f * (mask.Size.X + mask.Size.Y), falloff = 1 / (reach * reach);
        for (int node = 0; node < offsets.Length; node++)
        {
            Vector2 at = origin + new Vector2(node % Nodes, node / Nodes) / nodesPerUnit;
            Vector4 sum = default;
            float total = 0, nearest = 0;
            for (int i = 0; i < probes.Length; i++)
            {
                float closeness = 1 / (1 + Vector2.DistanceSquared(at, probes[i].At) * falloff);
                float weight = closeness * closeness * closeness;
                (sum, total, nearest) = (sum + steps[i] * weight, total + weight, MathF.Max(nearest, closeness));
            }

            offsets[node] = sum * (nearest / total);
        }
    }

    /// <summary>The offsets of every patch for one map; null where a patch needs none.</summary>
    public static Tone?[] Solve(IReadOnlyList<Patch> patches, SampleSet samples, int map, Workers workers)
    {
        var tones = new Tone?[patches.Count];
        if (samples.Maps[map].IsNormal)
        {
            return tones;
        }

        Vector4 Colour(Patch patch, Vector2 at) =>
            samples[patch.Sample].Maps[map].Sample(Vector2.Transform(at, patch.ToSample), 2 * patch.Scale);

        // Alpha is coverage, which has no tone.
        int channels = samples.Maps[map].Image.Channels;
        Vector4 lanes = Texels.Lanes(channels - (map == 0 && channels % 2 == 0 ? 1 : 0));
        int[][] under = [.. patches.Select(patch => patch.Probes.Select(probe => probe.Under).Distinct().ToArray())];
        workers.InOrder(under, (index, _) =>
        {
            Patch patch = patches[index];
            Vector4[] steps = Array.ConvertAll(patch.Probes, probe => lanes * (
                Colour(patches[probe.Under], probe.UnderAt) + (tones[probe.Under]?.At(probe.UnderAt) ?? default)
                - Colour(patch, probe.At)));
            tones[index] = steps.Length > 0 ? new Tone(patch.Mask, patch.Probes, steps) : null;
        });
        return tones;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 At(Vector2 point)
    {
        Vector2 at = Vector2.ClampNative((point - origin) * nodesPerUnit, Vector2.Zero, new Vector2(Nodes - 1.001f));
        int x = float.ConvertToIntegerNative<int>(at.X), y = float.ConvertToIntegerNative<int>(at.Y);
        ReadOnlySpan<Vector4> cell = offsets.AsSpan(y * Nodes + x, Nodes + 2);
        Vector4 top = cell[0] + (cell[1] - cell[0]) * (at.X - x);
        Vector4 bottom = cell[Nodes] + (cell[Nodes + 1] - cell[Nodes]) * (at.X - x);
        return top + (bottom - top) * (at.Y - y);
    }
}
