namespace Texgraft.Samples;

/// <summary>The numbers are permanent.</summary>
internal enum ReliefKind
{
    Auto = 0,
    Masonry = 1,
    Stone = 2,
    Bark = 3,
    Wood = 4,
    Fabric = 5,
    Ground = 6,
}

/// <summary>What is usual for a kind of material, since a photo does not tell.</summary>
/// <param name="Slope">The root mean square of its slopes, speckle included.</param>
/// <param name="Roundness">How fast height grows with the size of a feature: 0 copies the photo, 1 makes domes.</param>
/// <param name="Reach">The size of the broadest feature that has height, in elements.</param>
/// <param name="Speckle">
/// The wavelength, in the proxy's shortest, at which half of the contrast is taken for specks of colour and gets no
/// height. Against measured normals, a photo's finest octaves tell the least.
/// </param>
internal sealed record ReliefPreset(
    ReliefKind Kind, float Slope, float Roundness, float Reach, float Roughness, float Speckle = 1.5f)
{
    public static readonly ChoiceOption<ReliefKind> Choice = new(
        "relief_preset", ReliefKind.Auto, "Material", "The kind of material, which shapes the derived maps.",
        (ReliefKind.Auto, "auto", "Masonry if it shows pale joints, wood if it has a faint grain one way, else stone."),
        (ReliefKind.Masonry, "masonry", "Flat faces between sunken joints, whether the joints are pale or dark."),
        (ReliefKind.Stone, "stone", "Rounded forms, with the dark parts deep."),
        (ReliefKind.Bark, "bark", "Deep, rough furrows."),
        (ReliefKind.Wood, "wood", "A smooth face with shallow grain."),
        (ReliefKind.Fabric, "fabric", "Matt threads, with no height from a printed pattern."),
        (ReliefKind.Ground, "ground", "Matt, loose and lumpy."));

    public string Name => Kind.ToString().ToLowerInvariant();

    public static ReliefPreset Of(ReliefKind kind) => kind switch
    {
        ReliefKind.Masonry => new(kind, 0.24f, 0.45f, 3, 0.85f),
        ReliefKind.Bark => new(kind, 0.36f, 0.75f, 2, 0.9f),
        ReliefKind.Wood => new(kind, 0.06f, 0.3f, 1, 0.55f),
        ReliefKind.Fabric => new(kind, 0.2f, 0.5f, 0.25f, 0.92f, Speckle: 0),
        ReliefKind.Ground => new(kind, 0.26f, 0.7f, 1.5f, 0.93f),
        _ => new(ReliefKind.Stone, 0.26f, 0.85f, 2, 0.72f),
    };
}
