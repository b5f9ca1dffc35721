namespace Texgraft.Methods;

/// <summary>The options that methods share, whether they work on an image or on a mesh.</summary>
public static class CommonOptions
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

    public static readonly IntegerOption Width = new(
        "width", 1024, 1, Limits.ImageSide, "pixels", "Width", "The width of the result.");

    public static readonly IntegerOption Height = new(
        "height", 1024, 1, Limits.ImageSide, "pixels", "Height", "The height of the result.");

    public static readonly IntegerOption Seed = new(
        "seed", 0, 0, int.MaxValue, "", "Seed", "Another seed gives another arrangement of the same texture.");

    public static readonly IntegerOption Threads = new(
        "threads", 0, 0, 1024, "", "Threads", "How many threads work; 0 uses every core. The result is the same.");

    public static readonly IntegerOption PatchSize = new(
        "patch_size", 0, 0, 8192, "pixels", "Patch Size",
        "The width of the pieces copied from the sample. Larger pieces keep big shapes whole, and smaller ones "
        + "repeat less. 0 chooses from the sample.");

    public static readonly SwitchOption EvenTone = new(
        "even_tone", true, "Even Tone", "Removes steps in brightness and colour where two patches meet.");

    public static readonly NumberOption EvenLighting = new(
        "even_lighting", 0, 0, 1, "", "Even Lighting",
        "How much of the photo's uneven lighting, such as a shadow or a dark corner, is taken out first.");

    public static readonly NumberOption MatchRelief = new(
        "match_relief", 0.5, 0, 4, "", "Match Relief",
        "How much the height and normal maps count beside colour when patches are matched.");

    /// <summary>What every method takes.</summary>
    public static readonly Option[] Basic = [Sample, Maps, Exclude, EvenLighting, MatchRelief, Seed, Threads];
}
