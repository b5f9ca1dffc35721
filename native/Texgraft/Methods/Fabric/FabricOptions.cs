namespace Texgraft.Methods;

/// <summary>The kinds of fabric that the paper gives thresholds for.</summary>
public enum EdgeKind
{
    Auto = 0,
    Sharp = 1,
    Mixed = 2,
    Fuzzy = 3,
}

/// <summary>The options of <c>fabric</c> alone.</summary>
public static class FabricOptions
{
    public static readonly ChoiceOption<EdgeKind> Edges = new(
        "edges", EdgeKind.Auto, "Edges", "How the pattern's outlines look. It sets the thresholds that are left at 0.",
        (EdgeKind.Auto, "auto", "The strictest of the three that keeps most of the outlines."),
        (EdgeKind.Sharp, "sharp", "Crisp outlines, as in a print: T 4, A 4."),
        (EdgeKind.Mixed, "mixed", "Some crisp and some soft: T 15, A 8."),
        (EdgeKind.Fuzzy, "fuzzy", "Soft outlines, as in wool: T 25, A 12."));

    public static readonly NumberOption MagnitudeThreshold = new(
        "magnitude_threshold", 0, 0, 255, "", "Magnitude Threshold (T)",
        "How much neighbours' contrast may differ along one outline, in grey levels. More links more. 0 follows "
        + "Edges.");

    public static readonly NumberOption AngleThreshold = new(
        "angle_threshold", 0, 0, 90, "degrees", "Angle Threshold (A)",
        "How much neighbours' direction may differ along one outline. More links more. 0 follows Edges.");

    public static readonly NumberOption EdgeFloor = new(
        "edge_floor", 0, 0, 255, "", "Faintest Edge",
        "The least contrast that counts as an outline, in grey levels. 0 chooses from the sample.");

    public static readonly ArrayOption Structure = new(
        "structure", ArrayKind.Image, "Structure Map",
        "A sample's outlines, light on dark, in place of those found: the output 'structure', once edited.")
    { Listed = true };

    public static readonly NumberOption StructureWeight = new(
        "structure_weight", 1, 0, 8, "", "Structure Weight",
        "How much unbroken outlines count when patches are matched. 0 matches on colour alone.");

    public static readonly SwitchOption StructureOnly = new(
        "structure_only", false, "Structure Only",
        "Makes only the output 'structure', which is quick enough to preview.");

    public static readonly Option[] All =
        [Edges, MagnitudeThreshold, AngleThreshold, EdgeFloor, Structure, StructureWeight, StructureOnly];
}
