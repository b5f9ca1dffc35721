using System.Runtime.InteropServices;

namespace Texgraft.Jobs;

/// <summary>
/// The named arrays that a run produces. They live outside the managed heap, so that they are freed promptly and
/// can be handed to the caller without a copy. A stage must never keep one.
/// </summary>
public sealed class Outputs
{
    private readonly Dictionary<string, Raster> made = [];
    private readonly Dictionary<string, Raster> lent = [];
    private readonly Dictionary<string, nint> owned = [];

    public IEnumerable<string> Names => made.Keys;

    public Raster this[string name] =>
        made.GetValueOrDefault(name) ?? throw new RefusalException(
            $"There is no output '{name}'. " + (made.Count > 0
                ? $"The last run made: {string.Join(", ", made.Keys)}."
                : "Run the job to its end first."));

    /// <summary>The array to write an output into: the caller's, if one was lent. It may hold anything.</summary>
    public unsafe Raster Create(string name, Shape shape)
    {
        if (lent.TryGetValue(name, out Raster? buffer))
        {
            return made[name] = buffer.Shape == shape
                ? buffer
                : throw new RefusalException($"The buffer lent for '{name}' is {buffer.Shape}, but must be {shape}.");
        }

        var memory = (nint)NativeMemory.Alloc((nuint)shape.Bytes + Raster.Slack);
        HugePages.Advise(memory, shape.Bytes);
        NativeMemory.Clear((byte*)memory + shape.Bytes, Raster.Slack);
        owned.Add(name, memory);
        return made[name] = new Raster(shape, memory, shape.RowBytes);
    }

    /// <summary>Makes an output that is a copy of <paramref name="source"/>.</summary>
    public void Add(string name, Raster source) => source.CopyTo(Create(name, source.Shape));

    public bool IsLent(string name) => lent.ContainsKey(name);

    /// <summary>Later runs write the output into the caller's buffer; null ends the loan.</summary>
    public void Lend(string name, Raster? buffer)
    {
        if (lent.Remove(name, out Raster? old) && made.GetValueOrDefault(name) == old)
        {
            made.Remove(name);
        }

        if (buffer is not null)
        {
            lent[name] = buffer;
        }
    }

    /// <summary>Hands an output's memory over. The caller frees it with <see cref="NativeMemory.Free"/>.</summary>
    public nint Take(string name)
    {
        _ = this[name];
        if (!owned.Remove(name, out nint memory))
        {
            throw new RefusalException($"The output '{name}' is in a lent buffer, which is the caller's already.");
        }

        made.Remove(name);
        return memory;
    }

    internal unsafe void Clear()
    {
        foreach (var (_, memory) in owned)
        {
            NativeMemory.Free((void*)memory);
        }

        owned.Clear();
        made.Clear();
    }
}
