using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// The known pixels of a window, in any shape: an L, a ring, a trapezoid. It is reused from search to search.
/// </summary>
public sealed class Template
{
    /// <summary>The most pixels whose summed distance is sure to fit in an int.</summary>
    public const int Capacity = 32768;

    private (int X, int Y, uint Value)[] pixels = new (int, int, uint)[256];

    /// <summary>The window, all of which must lie inside the plane.</summary>
    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>The part of the window that must lie on what may be copied.</summary>
    public Rectangle Core { get; private set; }

    public int Count { get; private set; }

    public (int X, int Y, uint Value) this[int index] => pixels[index];

    /// <summary>Changes whenever the template starts afresh.</summary>
    public int Version { get; private set; }

    public void Reset(int width, int height, Rectangle? core = null) =>
        (Width, Height, Core, Count, Version) = (width, height, core ?? new(0, 0, width, height), 0, Version + 1);

    /// <summary>Adds a pixel of the window. Adding it twice doubles its weight.</summary>
    public void Add(int x, int y, uint value)
    {
        if ((uint)x >= (uint)Width || (uint)y >= (uint)Height)
        {
            throw new ArgumentOutOfRangeException(nameof(x), "A template's pixel lies outside its window.");
        }

        if (Count == pixels.Length)
        {
            Array.Resize(ref pixels, 2 * Count);
        }

        pixels[Count++] = (x, y, value);
    }

    /// <summary>
    /// Writes as many pixels as there is room for, spread evenly over the template, as taps into a plane.
    /// </summary>
    public Span<Tap> Taps(FeaturePlane plane, Span<Tap> room)
    {
        Span<Tap> taps = room[..Math.Min(room.Length, Count)];
        for (int i = 0; i < taps.Length; i++)
        {
            // One from each equal share, at an uneven place in it, lest the picks line up with a pattern.
            int start = (int)((long)i * Count / taps.Length), end = (int)((i + 1L) * Count / taps.Length);
            var (x, y, value) = pixels[start + (int)(((uint)i * 0x9E3779B9u * (ulong)(end - start)) >> 32)];
            taps[i] = new Tap(y * plane.Width + x, value);
        }

        return taps;
    }
}

/// <summary>A known pixel, placed by its offset in a plane's values from the window's corner.</summary>
public readonly record struct Tap(int Offset, uint Value);
