using System.Text.Json;

namespace Texgraft.Jobs;

/// <summary>What an array holds, which decides the element types that it may have.</summary>
public enum ArrayKind
{
    /// <summary>Rows x columns x 1 to 4 channels of uint8, uint16 or float32.</summary>
    Image,

    /// <summary>Real numbers, of any element type.</summary>
    Numbers,

    /// <summary>Whole numbers, as int32.</summary>
    Indices,
}

/// <summary>An image or a table of numbers.</summary>
public sealed class ArrayOption(string key, ArrayKind kind, string label, string help) : Option(key, label, help)
{
    public ArrayKind Kind => kind;

    /// <summary>The numbers in each row of a table; 0 allows any.</summary>
    public int Columns { get; init; }

    public int MostRows { get; init; } = Limits.TableRows;

    /// <summary>Whether each has a name of the caller's choice, addressed as <c>key.name</c>.</summary>
    public bool Named { get; init; }

    /// <summary>Refuses an array by its shape alone, so that nothing need be allocated for it.</summary>
    internal void CheckShape(string address, Shape shape)
    {
        if (kind == ArrayKind.Image)
        {
            ImageLimits.Check(address, shape);
        }
        else if (Columns > 0 && shape.Height > 0 && (long)shape.Width * shape.Channels != Columns)
        {
            throw new RefusalException($"'{address}' is {shape}, but it takes {Columns} to a row.");
        }
        else if (kind == ArrayKind.Indices && shape.Type != ElementType.Int32)
        {
            throw new RefusalException($"'{address}' is {shape}, but it takes whole numbers (int32).");
        }
        else if (shape.Height > MostRows || shape.Count > 16L * Limits.TableRows)
        {
            throw new RefusalException($"'{address}' is {shape}, past the limit of {MostRows:N0} rows.");
        }
    }

    internal override void Describe(Utf8JsonWriter json)
    {
        json.WriteString("type", kind.ToString().ToLowerInvariant());
        json.WriteNumber("columns", Columns);
        json.WriteBoolean("listed", Listed);
        json.WriteBoolean("named", Named);
    }
}

/// <summary>Which array of an option is meant, written <c>key</c>, <c>key[2]</c> or <c>key[2].name</c>.</summary>
public readonly record struct Address(string Key, int Index = 0, string Name = "")
{
    public static Address Parse(string text)
    {
        // A plain key allocates nothing, since real-time loops set one for each frame.
        int dot = text.IndexOf('.', StringComparison.Ordinal);
        var (key, name) = dot < 0 ? (text, "") : (text[..dot], text[(dot + 1)..]);
        int bracket = key.IndexOf('[', StringComparison.Ordinal);
        return bracket > 0 && key[^1] == ']' && ushort.TryParse(key.AsSpan()[(bracket + 1)..^1], out ushort index)
            ? new Address(key[..bracket], index, name)
            : new Address(key, 0, name);
    }

    public override string ToString() => Key + (Index > 0 ? $"[{Index}]" : "") + (Name.Length > 0 ? "." + Name : "");
}
