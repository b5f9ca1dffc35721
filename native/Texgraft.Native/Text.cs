using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Texgraft.Methods;

namespace Texgraft.Native;

/// <summary>UTF-8 text on its way in and out.</summary>
internal static unsafe class Text
{
    private const int LongestKey = 64;

    // Known keys are looked up rather than decoded, so that a real-time loop allocates nothing to set its seed.
    private static readonly HashSet<string> Keys =
        [.. Catalog.Methods.SelectMany(method => method.Options).Select(option => option.Key), "image"];

    [ThreadStatic]
    private static byte[]? answer;

    public static string Read(byte* text, string name)
    {
        var bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)Boundary.Required(text, name));
        if (!Utf8.IsValid(bytes))
        {
            throw new MisuseException($"The argument '{name}' must be UTF-8 text.");
        }

        Span<char> letters = stackalloc char[LongestKey];
        return Encoding.UTF8.TryGetChars(bytes, letters, out int length)
            && Keys.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters[..length], out string? key)
            ? key
            : Encoding.UTF8.GetString(bytes);
    }

    /// <summary>Text for the caller, which lasts until the same thread is next given text.</summary>
    public static nint Answer(string text)
    {
        Store(ref answer, text);
        return (nint)AddressOf(answer);
    }

    public static void Store(ref byte[]? buffer, string text)
    {
        int length = Encoding.UTF8.GetByteCount(text);
        if (buffer is null || buffer.Length <= length)
        {
            buffer = GC.AllocateArray<byte>(length + 256, pinned: true);
        }

        buffer[Encoding.UTF8.GetBytes(text, buffer)] = 0;
    }

    /// <summary>The address of a buffer that <see cref="Store"/> made, or of empty text.</summary>
    public static byte* AddressOf(byte[]? buffer) =>
        (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(buffer is null ? "\0"u8 : buffer));
}
