using System.Runtime.CompilerServices;

namespace Texgraft.Methods;

/// <summary>
/// Copies rows of a chequerboard for one worker. A row of cells is joined from left to right in a buffer. Where two
/// rows of cells overlap, both are joined, and then blended across the seams between them.
/// </summary>
internal sealed unsafe class StripCopier
{
    private Cell[] upper = [], lower = [];

    // For each element of a row: its two colours, and the height of the seam that it lies over or under.
    private byte[] upperRow = [], lowerRow = [];
    private short[] levels = [];

    // For each element after a seam's first, minus its distance in pixels.
    private short[] distances = [];

    // The buffers' pixels left of the window. Whole cells are joined, and what lies outside is dropped.
    private int margin;

    // In a normal map, the first element of each run of the row in hand that was blended sideways.
    private readonly List<nint> blended = [];
    private bool holdsNormals;

    /// <summary>Grows the buffers to suit any seed's board of this size.</summary>
    public void Reserve(in Chequerboard board, Shape shape)
    {
        GridAxis across = board.Grid.Across;
        margin = board.Grid.Window.Width * board.Grid.Downsampling + board.Reach;
        int elements = (shape.Width + 2 * margin) * shape.Channels + 2 * Ramp.Overrun;
        int cells = (shape.Width + 2 * board.Reach) / (across.Length / across.Cells) + 4;
        if (upper.Length < cells)
        {
            (upper, lower) = (new Cell[cells], new Cell[cells]);
        }

        if (levels.Length < elements || upperRow.Length < elements * shape.ElementBytes)
        {
            elements = Math.Max(elements, levels.Length);
            int bytes = Math.Max(elements * shape.ElementBytes, upperRow.Length);
            (upperRow, lowerRow, levels, distances) =
                (new byte[bytes], new byte[bytes], new short[elements], new short[elements]);
        }

        for (int i = 0; i < 2 * board.Reach * shape.Channels + 2 * Ramp.Overrun; i++)
        {
            distances[i] = (short)-(i / shape.Channels);
        }
    }

    public void Draw(in Chequerboard board, Raster[] images, Raster target, bool isNormal, int start, int end)
    {
        holdsNormals = isNormal;
        switch (target.Type)
        {
            case ElementType.UInt8: Draw<byte>(board, images, target, start, end); break;
            case ElementType.UInt16: Draw<ushort>(board, images, target, start, end); break;
            default: Draw<float>(board, images, target, start, end); break;
        }
    }

    private void Draw<T>(in Chequerboard board, Raster[] images, Raster target, int y, int end)
        where T : unmanaged, INumberBase<T>
    {
        int channels = target.Channels, count = target.Width * channels;
        long row = board.RowAt(y + board.Reach);
        board.ChooseRow(row - 1, lower);
        fixed (byte* firstBuffer = upperRow, secondBuffer = lowerRow)
        fixed (short* firstLevel = levels)
        {
            T* above = (T*)firstBuffer + margin * channels, own = (T*)secondBuffer + margin * channels;
            for (; y < end; row++)
            {
                (upper, lower) = (lower, upper);
                board.ChooseRow(row, lower);
                int top = board.Top(row), previous = board.Top(row - 1);
                if (y < top + board.Reach)
                {
                    SpreadSeams(board, firstLevel + margin * channels, channels);
                }

                for (int last = Math.Min(end, board.Top(row + 1) - board.Reach); y < last; y++)
                {
                    Join(board, lower, images, y - top, own);
                    if (y < top + board.Reach)
                    {
                        Join(board, upper, images, y - previous, above);
                        board.Ramp.Blend(above, own, own, count, firstLevel + margin * channels, y - top);
                        NormalizeAlongSeams(
                            own, levels.AsSpan(margin * channels, count), channels, y - top, board.Ramp);
                    }

                    foreach (nint first in blended)
                    {
                        Normalize(own + first, 2 * board.Ramp.Radius, channels);
                    }

                    blended.Clear();
                    Pixels.Deliver((byte*)own, target, y);
                }
            }
        }
    }

    /// <summary>Gives each element of a row the height of the lower cells' top seam in its column.</summary>
    private void SpreadSeams(in Chequerboard board, short* level, int channels)
    {
        for (int i = 0; i < board.Columns; i++)
        {
            (int left, int right) = (lower[i].Left, lower[i + 1].Left);
            for (int x = left, step = 0, part = 0; x < right; x++)
            {
                // Four elements are written; the next pixel overwrites those beyond this one's channels.
                *(ulong*)(level + x * channels) =
                    (ushort)board.Offset(lower[i].TopSeam, (step, part)) * 0x0001000100010001ul;
                (step, part) = part + 1 < board.Grid.Downsampling ? (step, part + 1) : (step + 1, 0);
            }
        }
    }

    /// <summary>Joins one row of pixels, <paramref name="down"/> below the top of its cells.</summary>
    private void Join<T>(in Chequerboard board, Cell[] cells, Raster[] images, int down, T* row)
        where T : unmanaged, INumberBase<T>
    {
        int downsampling = board.Grid.Downsampling, reach = board.Reach, channels = images[0].Channels,
            columns = board.Columns;
        (Ramp ramp, var along) = (board.Ramp, board.Along(down, board.Grid.Down));
        T* source = Find<T>(cells[0], images, downsampling, reach, down);
        nint start = cells[0].Left * channels;
        fixed (short* across = distances)
        {
            for (int i = 1; i < columns; i++)
            {
                ref readonly Cell cell = ref cells[i];
                nint end = (cell.Left + board.Offset(cell.LeftSeam, along) - ramp.Radius) * channels;
                T* next = Find<T>(cell, images, downsampling, reach, down);
                Copy(source, row, start, end);
                ramp.Blend(source + end, next + end, row + end, 2 * ramp.Radius * channels, across, -ramp.Radius);
                if (holdsNormals)
                {
                    blended.Add(end);
                }

                source = next;
                start = end + 2 * ramp.Radius * channels;
            }
        }

        Copy(source, row, start, cells[columns].Left * channels);
    }

    /// <summary>Finds the pixels of a row that were blended with the cells above.</summary>
    private void NormalizeAlongSeams<T>(T* row, ReadOnlySpan<short> seams, int channels, int down, Ramp ramp)
        where T : unmanaged, INumberBase<T>
    {
        var (low, high) = ((short)(down - ramp.Radius + 1), (short)(down + ramp.Radius));
        for (int at = 0; holdsNormals && seams[at..].IndexOfAnyInRange(low, high) is >= 0 and var skipped;)
        {
            at += skipped;
            int length = seams[at..].IndexOfAnyExceptInRange(low, high) is >= 0 and var run ? run : seams.Length - at;
            Normalize(row + at, length / channels, channels);
            at += length;
        }
    }

    /// <summary>A blend of two normals is too short. Every other pixel is a copy, and stays as it was stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalize<T>(T* pixel, int count, int channels)
        where T : unmanaged, INumberBase<T>
    {
        float half = typeof(T) == typeof(float) ? 0.5f : float.CreateTruncating(T.CreateSaturating(int.MaxValue)) / 2;
        var middle = new Vector3(typeof(T) == typeof(float) ? half : half + 0.5f);
        for (T* end = pixel + count * channels; pixel < end; pixel += channels)
        {
            Vector3 normal = new Vector3(
                float.CreateTruncating(pixel[0]), float.CreateTruncating(pixel[1]), float.CreateTruncating(pixel[2]))
                - new Vector3(half);
            normal = normal * (half / (normal.Length() + 1e-20f)) + middle;
            (pixel[0], pixel[1], pixel[2]) =
                (T.CreateSaturating(normal.X), T.CreateSaturating(normal.Y), T.CreateSaturating(normal.Z));
        }
    }

    /// <summary>A patch's row, shifted so that it is indexed as the window's row is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T* Find<T>(in Cell cell, Raster[] images, int downsampling, int reach, int down)
        where T : unmanaged
    {
        Raster image = images[cell.Piece.Source];
        return (T*)(image.Data + (cell.Piece.Y * downsampling + reach + down) * image.Stride)
            + (cell.Piece.X * downsampling + reach - cell.Left) * image.Channels;
    }

    /// <summary>Copies whole vectors. What they carry too much is overwritten by the next step to the right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy<T>(T* source, T* row, nint start, nint end)
        where T : unmanaged
    {
        for (nint i = start; i < end; i += Vector<T>.Count)
        {
            Vector.Load(source + i).Store(row + i);
        }
    }
}
