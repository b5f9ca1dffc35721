using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Texgraft.Images;

/// <summary>
/// Rows x columns x channels of one element type, row 0 at the top: an image, or a table with one row an item.
/// </summary>
public sealed unsafe class Raster
{
    /// <summary>Spare bytes after the last pixel, so that a whole vector can be loaded from any pixel.</summary>
    public const int Slack = 32;

    // Pinned, and of a wide type, since the largest images exceed what a byte array can index.
    private readonly long[]? storage;

    /// <summary>A new raster of zeros.</summary>
    public Raster(Shape shape)
    {
        storage = GC.AllocateArray<long>(checked((int)((shape.Bytes + Slack + 7) / 8)), pinned: true);
        (Shape, Data, Stride) = (shape, (nint)Unsafe.AsPointer(ref storage[0]), shape.RowBytes);
        HugePages.Advise(Data, shape.Bytes);
    }

    /// <summary>A view of memory that someone else owns. It may have no slack, so it is never filtered from.</summary>
    public Raster(Shape shape, nint data, long stride) => (Shape, Data, Stride) = (shape, data, stride);

    public Shape Shape { get; }

    public int Width => Shape.Width;

    public int Height => Shape.Height;

    public int Channels => Shape.Channels;

    public ElementType Type => Shape.Type;

    public long Count => Shape.Count;

    /// <summary>The first byte. Whoever uses it keeps the raster alive meanwhile.</summary>
    public nint Data { get; }

    /// <summary>Bytes from one row to the next.</summary>
    public long Stride { get; }

    public static Raster From<T>(ReadOnlySpan<T> values, Shape shape)
        where T : unmanaged
    {
        var raster = new Raster(shape);
        values.CopyTo(raster.All<T>());
        return raster;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Row<T>(int y)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height);
        return View<T>(y * Stride, Shape.RowBytes);
    }

    /// <summary>Every element, for a raster whose rows follow each other without a gap.</summary>
    public Span<T> All<T>()
        where T : unmanaged =>
        Stride == Shape.RowBytes ? View<T>(0, Shape.Bytes) : throw new InvalidOperationException("Rows have gaps.");

    /// <summary>The elements as they are, not scaled to 0..1.</summary>
    public float[] ToFloats() => Type switch
    {
        ElementType.UInt8 => Widen<byte>(),
        ElementType.UInt16 => Widen<ushort>(),
        ElementType.Int32 => Widen<int>(),
        _ => All<float>().ToArray(),
    };

    /// <summary>A view of some rows. Whoever uses it keeps this raster alive meanwhile.</summary>
    public Raster Rows(int first, int count) =>
        new(Shape with { Height = count }, Data + (nint)(first * Stride), Stride);

    public void CopyTo(Raster target)
    {
        for (int y = 0; y < Height; y++)
        {
            Row<byte>(y).CopyTo(target.Row<byte>(y));
        }
    }

    /// <summary>Whether the other has the same shape and the same bytes.</summary>
    public bool Holds(Raster other) =>
        Shape == other.Shape && Enumerable.Range(0, Height).All(y => Row<byte>(y).SequenceEqual(other.Row<byte>(y)));

    public void CheckFinite(string name)
    {
        for (int y = 0; Type == ElementType.Float32 && y < Height; y++)
        {
            foreach (float value in Row<float>(y))
            {
                if (!float.IsFinite(value))
                {
                    throw new RefusalException($"'{name}' holds {value} in row {y}. Every number must be finite.");
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> View<T>(long offset, long bytes)
        where T : unmanaged
    {
        // A span into the storage keeps it alive from here on.
        Span<T> view = MemoryMarshal.CreateSpan(ref *(T*)(Data + offset), checked((int)(bytes / sizeof(T))));
        GC.KeepAlive(storage);
        return view;
    }

    private float[] Widen<T>()
        where T : unmanaged, INumber<T> => Array.ConvertAll(All<T>().ToArray(), float.CreateTruncating);
}
