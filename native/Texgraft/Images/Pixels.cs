using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>Moves pixels as they are stored, whatever their depth.</summary>
internal static unsafe class Pixels
{
    /// <summary>An image larger than this does not stay in the caches anyway.</summary>
    private const long CachedBytes = 24 << 20;

    /// <summary>
    /// Copies a finished row into an image. A large one is written past the caches, which spares reading it.
    /// </summary>
    public static void Deliver(byte* source, Raster image, int y)
    {
        Span<byte> row = image.Row<byte>(y);
        if (image.Shape.Bytes <= CachedBytes || row.Length < 1024)
        {
            new ReadOnlySpan<byte>(source, row.Length).CopyTo(row);
            return;
        }

        fixed (byte* target = row)
        {
            const int Line = 64;
            int head = (int)(-(nint)target & (Line - 1)), tail = head + (row.Length - head) / Line * Line;
            new ReadOnlySpan<byte>(source, head).CopyTo(row);
            for (nint i = head; i < tail; i += Vector<byte>.Count)
            {
                Vector.Load(source + i).StoreAlignedNonTemporal(target + i);
            }

            new ReadOnlySpan<byte>(source + tail, row.Length - tail).CopyTo(row[tail..]);
        }
    }

    /// <summary>Fills a run with pixels that lie <paramref name="step"/> bytes apart in a raster with slack.</summary>
    public static void Gather(byte* source, nint step, int pixelBytes, Span<byte> run)
    {
        if (step == pixelBytes)
        {
            new ReadOnlySpan<byte>(source, run.Length).CopyTo(run);
            return;
        }

        fixed (byte* start = run)
        {
            // Whole words are moved while later pixels will overwrite what they carry too much.
            byte* target = start, end = start + run.Length;
            if (pixelBytes <= sizeof(uint))
            {
                Move<uint>(ref source, step, ref target, end, pixelBytes);
            }
            else
            {
                Move<Vector4>(ref source, step, ref target, end, pixelBytes);
            }

            for (; target < end; source += step, target += pixelBytes)
            {
                Unsafe.CopyBlockUnaligned(target, source, (uint)pixelBytes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Move<TWord>(ref byte* source, nint step, ref byte* target, byte* end, int pixelBytes)
        where TWord : unmanaged
    {
        for (; target + sizeof(TWord) <= end; source += step, target += pixelBytes)
        {
            Unsafe.WriteUnaligned(target, Unsafe.ReadUnaligned<TWord>(source));
        }
    }
}
