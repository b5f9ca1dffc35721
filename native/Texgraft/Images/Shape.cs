namespace Texgraft.Images;

/// <summary>The numbers are those of the C header.</summary>
public enum ElementType
{
    UInt8 = 1,
    UInt16 = 2,
    Float32 = 3,
    Int32 = 4,
}

/// <summary>The extent and element type of a <see cref="Raster"/>.</summary>
public readonly record struct Shape(int Width, int Height, int Channels, ElementType Type)
{
    public int ElementBytes => Type switch { ElementType.UInt8 => 1, ElementType.UInt16 => 2, _ => 4 };

    public int PixelBytes => Channels * ElementBytes;

    public long RowBytes => (long)Width * PixelBytes;

    public long Bytes => RowBytes * Height;

    public long Count => (long)Width * Height * Channels;

    /// <summary>Rows first, as callers write it.</summary>
    public override string ToString() => $"{Height} x {Width} x {Channels} {Type.ToString().ToLowerInvariant()}";
}
