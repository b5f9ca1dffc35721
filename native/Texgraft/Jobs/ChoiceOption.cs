using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Texgraft.Jobs;

/// <summary>One of a few named values. Each value's number is permanent, because saved files hold it.</summary>
public sealed class ChoiceOption<T>(
    string key, T fallback, string label, string help, params (T Value, string Name, string Help)[] choices)
    : ScalarOption(key, Number(fallback), label, help)
    where T : struct, Enum
{
    internal override string Allowed => "one of " + string.Join(", ", choices.Select(choice => choice.Name));

    /// <summary>The same option, for a method that starts from another choice.</summary>
    public ChoiceOption<T> WithDefault(T value) => new(Key, value, Label, Help, choices);

    internal override double Parse(string text)
    {
        int index = Array.FindIndex(choices, choice => choice.Name == text);
        return index >= 0 ? Number(choices[index].Value) : base.Parse(text);
    }

    private protected override bool Allows(double value) => choices.Any(choice => Number(choice.Value) == value);

    internal override void Describe(Utf8JsonWriter json)
    {
        json.WriteString("type", "choice");
        json.WriteString("default", choices.First(choice => Number(choice.Value) == Default).Name);
        json.WriteStartArray("choices");
        foreach (var choice in choices)
        {
            json.WriteStartObject();
            json.WriteString("name", choice.Name);
            json.WriteNumber("number", Number(choice.Value));
            json.WriteString("help", choice.Help);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static int Number(T value) => Unsafe.BitCast<T, int>(value);
}
