namespace Texgraft.Samples;

/// <summary>The samples, and how they are read.</summary>
public static class SampleOptions
{
    public static readonly ArrayOption Sample = new(
        "sample", ArrayKind.Image, "Sample", "The photo to grow the texture from.")
    { Listed = true };

    public static readonly ArrayOption Maps = new(
        "maps", ArrayKind.Image, "Maps",
        "Further maps of a sample, such as normal, roughness or height. They follow the same layout.")
    { Listed = true, Named = true };

    public static readonly ArrayOption Exclude = new(
        "exclude", ArrayKind.Image, "Exclude", "A mask over the sample: nothing is taken from where it is not zero.")
    { Listed = true };

    public static readonly NumberOption EvenLighting = new(
        "even_lighting", 0, 0, 1, "", "Even Lighting",
        "How much of the photo's uneven lighting, such as a shadow or a dark corner, is taken out first.");

    public static readonly NumberOption MatchRelief = new(
        "match_relief", 0.5, 0, 4, "", "Match Relief",
        "How much the height and normal maps count beside colour when patches are matched.");
}
