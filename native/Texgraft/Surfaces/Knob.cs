namespace Texgraft.Surfaces;

internal static class Knob
{
    public static float Get(string name, float fallback) =>
        Environment.GetEnvironmentVariable("TG_" + name) is { } text ? float.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : fallback;
}
