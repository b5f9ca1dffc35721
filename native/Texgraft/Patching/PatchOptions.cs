namespace Texgraft.Patching;

/// <summary>The ways that a patch may be mirrored.</summary>
[Flags]
public enum Flips
{
    None = 0,
    X = 1,
    Y = 2,
    XY = X | Y,
}

/// <summary>How patches are sized, turned, steered and joined.</summary>
public static class PatchOptions
{
    public static readonly IntegerOption PatchSize = new(
        "patch_size", 0, 0, 8192, "pixels", "Patch Size",
        "The width of the pieces copied from the sample. Larger pieces keep big shapes whole, and smaller ones "
        + "repeat less. 0 chooses from the sample.");

    public static readonly IntegerOption Overlap = new(
        "overlap", 0, 0, 4096, "pixels", "Overlap",
        "How far patches overlap, up to half their size. More gives a seam room to go round shapes. 0 chooses from "
        + "the sample.");

    public static readonly ChoiceOption<SeamKind> Seam = new(
        "seam", SeamKind.GraphCut, "Seam", "How overlapping patches are joined.",
        (SeamKind.GraphCut, "graph_cut", "Along the least visible line of any shape."),
        (SeamKind.MinimumPath, "minimum_path", "Along the least visible line that never turns back."),
        (SeamKind.Feather, "feather", "By a soft blend, which suits blurry samples."));

    public static readonly IntegerOption Passes = new(
        "passes", 1, 0, 8, "", "Refining Passes", "Rounds of patches re-laid over the worst seams. More take longer.");

    public static readonly NumberOption Variety = new(
        "variety", 1, 0, 10, "", "Variety",
        "How strongly all parts of the sample are used alike, and kept from showing twice close together. Less gives "
        + "the best seams, and more repeats.");

    public static readonly ChoiceOption<Flips> Flip = new(
        "flips", Flips.None, "Flips", "Mirrored patches add variety, but mirror the photo's shadows too.",
        (Flips.None, "none", "No patch is mirrored."),
        (Flips.X, "x", "Left and right may swap."),
        (Flips.Y, "y", "Top and bottom may swap."),
        (Flips.XY, "xy", "Either or both may swap."));

    public static readonly SwitchOption QuarterTurns = new(
        "quarter_turns", false, "Quarter Turns",
        "Lets patches turn by right angles. It adds variety to a sample that has no direction.");

    public static readonly ArrayOption Guide = new(
        "guide", ArrayKind.Image, "Guide",
        "A map, stretched over the result, of what goes where. Black takes the first sample and white the last. With "
        + "labels, each colour takes the parts labelled with that colour.");

    public static readonly ArrayOption Labels = new(
        "labels", ArrayKind.Image, "Labels", "A sample's parts, painted in the colours that the guide uses.")
    { Listed = true };
}
