using System.Text.Json;

namespace Texgraft.Jobs;

/// <summary>What a run found and chose, and what the user should know.</summary>
public sealed class Report
{
    private readonly Dictionary<string, (double Number, object? Other)> facts = [];
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    public string? Text(string key) => facts[key].Other as string;

    public void Set(string key, double number) => facts[key] = (number, null);

    public void Set(string key, string text) => facts[key] = (0, text);

    public void Set(string key, double[] numbers) => facts[key] = (0, numbers);

    public void Warn(string sentence)
    {
        if (!warnings.Contains(sentence))
        {
            warnings.Add(sentence);
        }
    }

    /// <summary>One JSON object: the facts by key, and "warnings", a list of sentences.</summary>
    public string ToJson() => Schema.WriteObject(json =>
    {
        foreach (var (key, (number, other)) in facts)
        {
            json.WritePropertyName(key);
            WriteValue(json, other ?? number);
        }

        json.WriteStartArray("warnings");
        warnings.ForEach(json.WriteStringValue);
        json.WriteEndArray();
    });

    internal void Include(Report other)
    {
        foreach (var (key, value) in other.facts)
        {
            facts[key] = value;
        }

        foreach (string sentence in other.warnings)
        {
            Warn(sentence);
        }
    }

    internal void Clear()
    {
        facts.Clear();
        warnings.Clear();
    }

    private static void WriteValue(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case string text:
                json.WriteStringValue(text);
                break;
            case double[] numbers:
                json.WriteStartArray();
                Array.ForEach(numbers, number => WriteValue(json, number));
                json.WriteEndArray();
                break;
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            default:
                json.WriteNullValue();
                break;
        }
    }
}
