using System.Runtime.CompilerServices;
using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>A saturation, a gain and a smooth offset over one patch of one map.</summary>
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

    /// <summary>Below 1, red, green and blue are first drawn towards their mean.</summary>
    public float Saturation { get; internal set; } = 1;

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
    public Vector4 Apply(Vector4 colour, Vector2 point) =>
        (Saturation < 1 ? Desaturate(colour) : colour) * Gain + At(point);

    /// <summary>The offset at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 At(Vector2 point)
    {
        Vector2 at = Vector2.ClampNative((point - Origin) * NodesPerUnit, Vector2.Zero, new Vector2(Nodes - 1.001f));
        int x = float.ConvertToIntegerNative<int>(at.X), y = float.ConvertToIntegerNative<int>(at.Y);
        Vector4 left = Between(y * Nodes + x, at.Y - y);
        return left + (Between(y * Nodes + x + 1, at.Y - y) - left) * (at.X - x);
    }

    /// <summary>
    /// Applies the tone to a run of a row's pixels. A pixel's result does not depend on where the run starts, so laying
    /// a scar over part of a patch leaves the rest exactly as it was.
    /// </summary>
    /// <param name="column">The run's first pixel.</param>
    /// <param name="rowStart">The point of the row's pixel 0.</param>
    /// <param name="step">From one pixel to the next, to the right.</param>
    public void ApplyAlong(Span<Vector4> colours, int column, Vector2 rowStart, float step)
    {
        for (int i = 0; Saturation < 1 && i < colours.Length; i++)
        {
            colours[i] = Desaturate(colours[i]);
        }

        Vector2 start = (rowStart - Origin) * NodesPerUnit;
        float down = float.ClampNative(start.Y, 0, Nodes - 1.001f), advance = step * NodesPerUnit.X;
        float pixels = 1 / advance;
        int y = float.ConvertToIntegerNative<int>(down), done = 0;
        int x = Math.Clamp(float.ConvertToIntegerNative<int>(start.X + column * advance - 0.01f), 0, Nodes - 2);
        for (Vector4 gain = Gain, left = Between(y * Nodes + x, down - y); done < colours.Length; x++)
        {
            Vector4 right = Between(y * Nodes + x + 1, down - y), slope = (right - left) * advance;
            float node = (x - start.X) * pixels;
            int end = x + 2 < Nodes ? float.ConvertToIntegerNative<int>(node + pixels + 1) - column : colours.Length;
            Vector4 pixel = new(column + done), atNode = new(node);
            for (end = Math.Min(end, colours.Length); done < end; done++, pixel += Vector4.One)
            {
                colours[done] = colours[done] * gain + (left + slope * (pixel - atNode));
            }

            left = right;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector4 Desaturate(Vector4 colour) =>
        colour + (new Vector4((colour.X + colour.Y + colour.Z) * (1f / 3)) - colour) * new Vector4(1, 1, 1, 0)
            * (1 - Saturation);

    internal Vector2 NodePoint(int node) => Origin + new Vector2(node % Nodes, node / Nodes) / NodesPerUnit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Between(int node, float down) => Offsets[node] + (Offsets[node + Nodes] - Offsets[node]) * down;
}
