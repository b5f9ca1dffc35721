using static System.Buffers.Binary.BinaryPrimitives;

namespace Texgraft.Native.Files;

/// <summary>A named part of a file. The name of a JPEG segment is the second byte of its marker.</summary>
internal readonly record struct Chunk(ArraySegment<byte> Name, ArraySegment<byte> Contents)
{
    /// <summary>Where in the file the contents end.</summary>
    public int End => Contents.Offset + Contents.Count;

    public bool IsNamed(ReadOnlySpan<byte> name) => name.SequenceEqual(Name);
}

/// <summary>Walks the parts of a file. Where a part reaches past the file's end, the walk throws.</summary>
internal static class Chunks
{
    /// <summary>Each chunk is a length, a name, the contents and a checksum. The last is named IEND.</summary>
    public static IEnumerable<Chunk> OfPng(byte[] file)
    {
        Chunk chunk = default;
        for (int at = 8; !chunk.IsNamed("IEND"u8); at = chunk.End + 4)
        {
            yield return chunk = new(new(file, at + 4, 4), new(file, at + 8, ReadInt32BigEndian(file.AsSpan(at))));
        }
    }

    /// <summary>Each chunk is a name, a length and the contents, padded to an even length.</summary>
    public static IEnumerable<Chunk> OfWebP(byte[] file)
    {
        Chunk chunk;
        for (int at = 12; at + 8 <= file.Length; at = chunk.End + chunk.End % 2)
        {
            yield return chunk = new(new(file, at, 4), new(file, at + 8, ReadInt32LittleEndian(file.AsSpan(at + 4))));
        }
    }

    /// <summary>
    /// The segments, and last the end marker. Each is skipped whole, since a thumbnail has an end marker of its own.
    /// </summary>
    public static IEnumerable<Chunk> OfJpeg(byte[] file)
    {
        int at = 2;
        while (file[at] != 0xFF || file[at + 1] != 0xD9)
        {
            if (file[at] == 0xFF && file[at + 1] is >= 0xC0 and < 0xFF and not (>= 0xD0 and <= 0xD8))
            {
                // The length counts its own two bytes.
                int length = Math.Max(ReadUInt16BigEndian(file.AsSpan(at + 2)) - 2, 0);
                yield return new(new(file, at + 1, 1), new(file, at + 4, length));
                at += 4 + length;
            }
            else
            {
                at++;
            }
        }

        yield return new(new(file, at + 1, 1), new(file, at + 2, 0));
    }
}
