using System.Runtime.CompilerServices;
using Texgraft.Analysis;

namespace Texgraft.Layouts;

/// <summary>A gain and a smooth offset over one patch of one map. <see cref="ToneSolver"/> chooses them.</summary>
public sealed class Tone
{
    public const int MostNodes = 12;

    /// <summary>No change, on a grid that covers every point where the mask has weight.</summary>
    internal Tone(Mask mask)
    {
        Nodes = Math.Clamp(Math.Max(mask.Width, mask.Height) / 6, 3, MostNodes);
        Origin = mask.Origin - new Vector2(mask.Cell / 2);
        NodesPerUnit = new Vector2(Nodes - 1) / (mask.Size + new Vector2(mask.Cell));
        Offsets = new Vector4[Nodes * Nodes];
    }

    public Vector4 Gain { get; internal set; } = Vector4.One;

    /// <summary>The offsets lie on a square grid with this many nodes a side, row after row.</summary>
    internal int Nodes { get; }

    internal Vector4[] Offsets { get; }

    internal Vector2 Origin { get; }

    internal Vector2 NodesPerUnit { get; }

    /// <summary>The tone of every patch for one map; null where a patch stays as it is.</summary>
    /// <param name="evenSeams">Whether steps across seams are removed.</param>
    public static Tone?[] Solve(
        IReadOnlyList<Patch> patches, SampleSet samples, int map, Workers workers, bool evenSeams = true) =>
        new ToneSolver(patches, samples, map, evenSeams).Solve(workers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Apply(Vector4 colour, Vector2 point) => colour * Gain + At(point);

    /// <summary>The offset at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 At(Vector2 point)
    {
        Vector2 at = Vector2.ClampNative((point - Origin) * NodesPerUnit, Vector2.Zero, new Vector2(Nodes - 1.001f));
        int x = float.ConvertToIntegerNative<int>(at.X), y = float.ConvertToIntegerNative<int>(at.Y);
        Vector4 left = Between(y * Nodes + x, at.Y - y);
        return left + (Between(y * Nodes + x + 1, at.Y - y) - left) * (at.X - x);
    }

    /// <summary>Applies the tone to points that run to the right from <paramref name="first"/>.</summary>
    public void ApplyAlong(Span<Vector4> colours, Vector2 first, float step)
    {
        Vector2 at = Vector2.ClampNative((first - Origin) * NodesPerUnit, Vector2.Zero, new Vector2(Nodes - 1.001f));
        int x = float.ConvertToIntegerNative<int>(at.X), y = float.ConvertToIntegerNative<int>(at.Y);
        float advance = step * NodesPerUnit.X, pointsPerNode = 1 / advance;
        Vector4 gain = Gain, left = Between(y * Nodes + x, at.Y - y);
        for (int done = 0; done < colours.Length; x++)
        {
            Vector4 right = Between(y * Nodes + x + 1, at.Y - y), slope = (right - left) * advance;
            Vector4 offset = left + (right - left) * (at.X + done * advance - x);
            int end = x + 2 < Nodes
                ? Math.Min(colours.Length, float.ConvertToIntegerNative<int>((x + 1 - at.X) * pointsPerNode) + 1)
                : colours.Length;
            foreach (ref Vector4 colour in colours[done..end])
            {
                (colour, offset) = (colour * gain + offset, offset + slope);
            }

            (done, left) = (end, right);
        }
    }

    internal Vector2 NodePoint(int node) => Origin + new Vector2(node % Nodes, node / Nodes) / NodesPerUnit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Between(int node, float down) => Offsets[node] + (Offsets[node + Nodes] - Offsets[node]) * down;
}
