using System.Runtime.CompilerServices;

namespace Texgraft.Native;

/// <summary>Arrays as C describes them: an element type, a shape of three, and strides in bytes.</summary>
internal static unsafe class CallerArray
{
    public static Shape ReadShape(string name, int type, long* shape)
    {
        Boundary.Required(shape, nameof(shape));
        if (type is < (int)ElementType.UInt8 or > (int)ElementType.Int32)
        {
            throw new MisuseException($"'{name}' has the element type {type}, which is not a tg_type.");
        }

        var (rows, columns, channels) = (shape[0], shape[1], shape[2]);
        if ((rows | columns | channels) < 0)
        {
            throw new MisuseException($"'{name}' is {rows} x {columns} x {channels}: no extent may be negative.");
        }

        // Far past every stated limit, and low enough that no product of the extents overflows.
        if ((rows | columns | channels) > int.MaxValue || (double)Math.Max(rows, 1) * columns * channels > 1e12)
        {
            throw new RefusalException($"'{name}' is {rows} x {columns} x {channels}, which is past every limit.");
        }

        return new Shape((int)columns, (int)rows, (int)channels, (ElementType)type);
    }

    public static void WriteShape(Shape from, int* type, long* shape)
    {
        Boundary.Required(shape, nameof(shape));
        Boundary.Target(type, nameof(type)) = (int)from.Type;
        (shape[0], shape[1], shape[2]) = (from.Height, from.Width, from.Channels);
    }

    /// <summary>A packed copy. Null <paramref name="strides"/> mean that the source is packed too.</summary>
    public static Raster Copy(byte* data, Shape shape, long* strides)
    {
        var copy = new Raster(shape);
        if (shape.Count == 0)
        {
            return copy;
        }

        Boundary.Required(data, nameof(data));
        var (row, column, channel) = strides is null
            ? (shape.RowBytes, shape.PixelBytes, shape.ElementBytes)
            : (strides[0], strides[1], strides[2]);
        bool packedRows = column == shape.PixelBytes && (channel == shape.ElementBytes || shape.Channels == 1);
        for (int y = 0; y < shape.Height; y++)
        {
            byte* source = data + y * row;
            if (packedRows)
            {
                new Span<byte>(source, (int)shape.RowBytes).CopyTo(copy.Row<byte>(y));
            }
            else if (shape.ElementBytes == 1)
            {
                Gather(source, column, channel, shape.Channels, copy.Row<byte>(y));
            }
            else if (shape.ElementBytes == 2)
            {
                Gather(source, column, channel, shape.Channels, copy.Row<ushort>(y));
            }
            else
            {
                Gather(source, column, channel, shape.Channels, copy.Row<uint>(y));
            }
        }

        return copy;
    }

    /// <summary>As <see cref="Copy"/>, but for the length of one call, so that a packed source needs no copy.</summary>
    public static Raster Packed(byte* data, Shape shape, long* strides)
    {
        bool isPacked = strides is null || (strides[0] == shape.RowBytes && strides[1] == shape.PixelBytes
            && (strides[2] == shape.ElementBytes || shape.Channels == 1));
        bool isAligned = data is not null && (long)data % shape.ElementBytes == 0;
        return isPacked && isAligned ? new Raster(shape, (nint)data, shape.RowBytes) : Copy(data, shape, strides);
    }

    /// <summary>A view of the caller's buffer. A <paramref name="stride"/> of 0 means that rows are packed.</summary>
    public static Raster View(string name, byte* data, Shape shape, long stride)
    {
        stride = stride == 0 ? shape.RowBytes : stride;
        if (Math.Abs((double)stride) < shape.RowBytes || (stride | (long)data) % shape.ElementBytes != 0)
        {
            throw new MisuseException(
                $"The buffer for '{name}' must be aligned to its elements, with rows at least {shape.RowBytes} bytes "
                + "apart.");
        }

        return new Raster(shape, (nint)data, stride);
    }

    private static void Gather<T>(byte* source, long columnStride, long channelStride, int channels, Span<T> row)
        where T : unmanaged
    {
        for (int index = 0; index < row.Length; source += columnStride)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                row[index++] = Unsafe.ReadUnaligned<T>(source + channel * channelStride);
            }
        }
    }
}
