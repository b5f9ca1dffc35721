using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>The options for scars, on flat bark and on a mesh alike.</summary>
public static class ScarOptions
{
    public static readonly ArrayOption Scars = new(
        "scars", ArrayKind.Image, "Scars", "Photos of knots and scars to set into the bark.")
    { Listed = true };

    public static readonly ArrayOption Maps = new(
        "scar_maps", ArrayKind.Image, "Scar Maps", "Further maps of a scar, named as the sample's are.")
    { Listed = true, Named = true };

    public static readonly ArrayOption Masks = new(
        "scar_masks", ArrayKind.Image, "Scar Masks",
        "A scar's blend mask, white inside. Without one, it is made from the scar's alpha or outline.")
    { Listed = true };

    public static readonly IntegerOption Count = new(
        "scar_count", 0, 0, 1000, "", "Scattered Scars", "How many scars to scatter, besides those placed.");

    public static readonly NumberOption SmallestScale = new(
        "scar_scale_min", 0.6, 0.02, 16, "", "Smallest Scar", "The size of the smallest scattered scar, as a factor.");

    public static readonly NumberOption LargestScale = new(
        "scar_scale_max", 1, 0.02, 16, "", "Largest Scar", "The size of the largest scattered scar, as a factor.");

    public static readonly IntegerOption Seed = new(
        "scar_seed", 0, 0, int.MaxValue, "", "Scar Seed", "Another seed scatters the scars anew over the same bark.");

    public static readonly NumberOption Tone = new(
        "scar_tone", 1, 0, 1, "", "Match Scar Tone",
        "How far a scar takes on the tone of the bark round it. 0 keeps the photo's own colours.");

    public static readonly Option[] All = [Scars, Maps, Masks, Count, SmallestScale, LargestScale, Seed, Tone];
}
