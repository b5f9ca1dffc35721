using System.Text.Json;

namespace Texgraft.Jobs;

/// <summary>
/// One named input of a method. This declaration is the only one: Python keywords, Blender properties and the
/// reference page all come from the schema that it writes.
/// </summary>
public abstract class Option(string key, string label, string help)
{
    public string Key { get; } = key;

    public string Label { get; } = label;

    /// <summary>What visibly changes, in a sentence or two: the tooltip.</summary>
    public string Help { get; } = help;

    /// <summary>
    /// Whether there may be several, addressed as <c>key[1]</c>; <c>key</c> is <c>key[0]</c>. In a list of single
    /// values, one that is not given is the same as the first.
    /// </summary>
    public bool Listed { get; init; }

    /// <summary>Writes the type, the default and what is allowed into the option's JSON object.</summary>
    internal abstract void Describe(Utf8JsonWriter json);

    private protected RefusalException Refuse(string value, string allowed) =>
        new($"'{Key}' cannot be {value}: it takes {allowed}.");
}

/// <summary>An option whose value is a single number, as switches and choices are too.</summary>
public abstract class ScalarOption(string key, double fallback, string label, string help) : Option(key, label, help)
{
    public double Default { get; } = fallback;

    internal abstract string Allowed { get; }

    internal double Check(double value) => Allows(value) ? value : throw Refuse($"{value}", Allowed);

    internal virtual double Parse(string text) => throw Refuse($"'{text}'", Allowed);

    private protected abstract bool Allows(double value);
}

public sealed class IntegerOption(string key, int fallback, int min, int max, string unit, string label, string help)
    : ScalarOption(key, fallback, label, help)
{
    internal override string Allowed => $"a whole number from {min} to {max}";

    private protected override bool Allows(double value) => double.IsInteger(value) && value >= min && value <= max;

    internal override void Describe(Utf8JsonWriter json)
    {
        json.WriteString("type", "integer");
        Schema.WriteRange(json, Default, min, max, unit);
    }
}

public sealed class NumberOption(
    string key, double fallback, double min, double max, string unit, string label, string help)
    : ScalarOption(key, fallback, label, help)
{
    internal override string Allowed => $"a number from {min} to {max}";

    // Compared in single precision, so that a limit which passed through a float is still allowed.
    private protected override bool Allows(double value) => (float)value >= (float)min && (float)value <= (float)max;

    internal override void Describe(Utf8JsonWriter json)
    {
        json.WriteString("type", "number");
        Schema.WriteRange(json, Default, min, max, unit);
    }
}

public sealed class SwitchOption(string key, bool fallback, string label, string help)
    : ScalarOption(key, fallback ? 1 : 0, label, help)
{
    internal override string Allowed => "true (1) or false (0)";

    private protected override bool Allows(double value) => value is 0 or 1;

    internal override void Describe(Utf8JsonWriter json)
    {
        json.WriteString("type", "switch");
        json.WriteBoolean("default", Default != 0);
    }
}

/// <summary>A direction in space.</summary>
public sealed class VectorOption(string key, Vector3 fallback, string label, string help) : Option(key, label, help)
{
    public Vector3 Default { get; } = fallback;

    internal const string Allowed = "three finite numbers, not all zero";

    internal Vector3 Check(Raster array)
    {
        if (array.Count != 3)
        {
            throw Refuse($"an array of {array.Count} numbers", Allowed);
        }

        var vector = new Vector3(array.ToFloats());
        float longest = MathF.Max(MathF.Abs(vector.X), MathF.Max(MathF.Abs(vector.Y), MathF.Abs(vector.Z)));
        return longest > 1e-30f && float.IsFinite(longest)
            ? Vector3.Normalize(vector / longest)
            : throw Refuse($"{vector}", Allowed);
    }

    internal override void Describe(Utf8JsonWriter json)
    {
        json.WriteString("type", "vector");
        json.WriteStartArray("default");
        json.WriteNumberValue(Default.X);
        json.WriteNumberValue(Default.Y);
        json.WriteNumberValue(Default.Z);
        json.WriteEndArray();
    }
}
