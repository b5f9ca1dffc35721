using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>Where a further sample goes.</summary>
public enum MixRule
{
    None = 0,
    Slope = 1,
    Height = 2,
    Hollows = 3,
    Edges = 4,
    Steep = 5,
    Peaks = 6,
    Painted = 7,
}

/// <summary>The options that place samples by a surface's shape. A listed one has a value for each rule.</summary>
public static class MixOptions
{
    public static readonly ChoiceOption<MixRule> By = new(
        "mix_by", MixRule.None, "Place By",
        "Lays a further sample over the surface by its shape. Several rules place as many samples, the last ones.",
        (MixRule.None, "none", "No rule: the sample mixes with the first, patch by patch."),
        (MixRule.Slope, "slope", "On what faces up, like moss or snow."),
        (MixRule.Height, "height", "From the bottom up, like damp."),
        (MixRule.Hollows, "hollows", "In corners and dents, like dirt."),
        (MixRule.Edges, "edges", "On edges and ridges, like wear."),
        (MixRule.Steep, "steep", "On what does not face up, like the rock of a cliff."),
        (MixRule.Peaks, "peaks", "From the top down, like the snow on a mountain."),
        (MixRule.Painted, "painted", "Wherever its weight is painted, whatever the shape and the share."))
    { Listed = true };

    public static readonly NumberOption Share = new(
        "mix_share", 0.3, 0, 1, "", "Share",
        "The share of the surface that the sample covers. If its weight is painted, the share of the painted part.")
    { Listed = true };

    public static readonly NumberOption Size = new(
        "mix_size", 0, 0, 1e30, "length", "Size",
        "The length on the mesh that the sample's width covers. 0 gives it the size of the first sample.")
    { Listed = true };

    public static readonly NumberOption Softness = new(
        "mix_softness", 0.25, 0, 1, "", "Softness", "How gradually the sample fades out at its border.")
    { Listed = true };

    public static readonly NumberOption Raggedness = new(
        "mix_raggedness", 0.5, 0, 1, "", "Raggedness", "How far the border strays from the rule, in bays and islands.")
    { Listed = true };

    public static readonly NumberOption Relief = new(
        "mix_relief", 0.5, 0, 1, "", "Follow Relief",
        "How much sooner the sample fills the joints than it covers the stones. Wear takes the stones first.")
    { Listed = true };

    public static readonly VectorOption Up = new(
        "mix_up", Vector3.UnitZ, "Up", "The way that slope and height are measured. Unless given, it is 'direction'.");

    /// <summary>The numbers that each rule has for itself.</summary>
    public static readonly NumberOption[] OfRule = [Share, Size, Softness, Raggedness, Relief];

    public static readonly Option[] All = [By, .. OfRule, Up, BakeOptions.MixMasks];
}
