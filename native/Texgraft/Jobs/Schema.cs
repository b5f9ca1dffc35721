using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Texgraft.Jobs;

/// <summary>The methods, their options and the limits, as JSON.</summary>
public static class Schema
{
    public static string ToJson(Method[] methods) => WriteObject(json =>
    {
        json.WriteStartObject("limits");
        json.WriteNumber("smallest_sample", Limits.SmallestSample);
        json.WriteNumber("image_side", Limits.ImageSide);
        json.WriteNumber("image_pixels", Limits.ImagePixels);
        json.WriteNumber("samples", Limits.Samples);
        json.WriteNumber("maps", Limits.Maps);
        json.WriteNumber("triangles", Limits.Triangles);
        json.WriteNumber("surface_patches", Limits.SurfacePatches);
        json.WriteEndObject();
        json.WriteStartObject("methods");
        foreach (Method method in methods)
        {
            WriteMethod(json, method);
        }

        json.WriteEndObject();
    });

    internal static string WriteObject(Action<Utf8JsonWriter> writeMembers)
    {
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    internal static void WriteRange(Utf8JsonWriter json, double fallback, double min, double max, string unit)
    {
        json.WriteNumber("default", fallback);
        json.WriteNumber("min", min);
        json.WriteNumber("max", max);
        json.WriteString("unit", unit);
    }

    private static void WriteMethod(Utf8JsonWriter json, Method method)
    {
        json.WriteStartObject(method.Name);
        json.WriteString("label", method.Label);
        json.WriteString("help", method.Help);
        json.WriteStartObject("options");
        foreach (Option option in method.Options)
        {
            json.WriteStartObject(option.Key);
            json.WriteString("label", option.Label);
            json.WriteString("help", option.Help);
            option.Describe(json);
            if (option is ScalarOption { Listed: true })
            {
                json.WriteBoolean("listed", true);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }
}
