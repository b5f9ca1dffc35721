using Texgraft.Patching;

namespace Texgraft.Methods;

public enum SeedShape
{
    Block = 0,
    Point = 1,
    Line = 2,
}

/// <summary>The axis along which a sample changes, if any.</summary>
public enum SeedOrder
{
    Random = 0,
    X = 1,
    Y = 2,
}

/// <summary>The options of <c>multiseed</c> alone. Their pixels are those of the sample as it is matched.</summary>
public static class MultiseedOptions
{
    public static readonly ChoiceOption<SeedShape> Shape = new(
        "seed_shape", SeedShape.Block, "Seed Shape", "The pieces of the sample that growth starts from.",
        (SeedShape.Block, "block", "Squares of 3 x 3 pixels."),
        (SeedShape.Point, "point", "Single pixels."),
        (SeedShape.Line, "line", "Short lines, upright unless the seeds are ordered along x."));

    public static readonly ChoiceOption<SeedOrder> Order = new(
        "seed_order", SeedOrder.Random, "Seed Order", "Seeds in order keep a change across the sample, as in a sky.",
        (SeedOrder.Random, "random", "Seeds come from anywhere in the sample."),
        (SeedOrder.X, "x", "The sample changes from left to right, and so does the result."),
        (SeedOrder.Y, "y", "The sample changes from top to bottom, and so does the result."));

    public static readonly NumberOption Spacing = new(
        "seed_spacing", 0, 0, 32, "", "Seed Spacing",
        "The widest gap between seeds, in windows; the narrowest is half of it. Wider gaps keep larger shapes whole. "
        + "Narrower ones mix more finely, and follow an ordered sample more closely. 0 chooses: 6, or 1 in order.");

    public static readonly SwitchOption MatchSeeds = new(
        "match_seeds", true, "Match Seeds",
        "Prefers seeds that will agree with their neighbours where they meet. Without it, seeds are cut at random.");

    public static readonly IntegerOption Window = new(
        "window", 7, 3, 15, "pixels", "Window",
        "The side of the square that is matched round each new pixel. An even number counts as the next odd one.");

    public static readonly NumberOption Threshold = new(
        "threshold", 4, 0, 10, "", "Threshold",
        "The search stops at an error below so many standard deviations of the sample. Lower is cleaner and slower; "
        + "0 searches the whole sample for every pixel.");

    public static readonly SwitchOption Relax = new(
        "relax", true, "Relax Threshold",
        "Raises the threshold as the search widens, so that a pixel with no good match does not search everywhere.");

    public static readonly SwitchOption Gaussian = new(
        "gaussian", false, "Gaussian Weights", "Makes the middle of the window count more, which favours fine detail.");

    public static readonly SwitchOption Luminance = new(
        "luminance", false, "Match Luminance", "Matches brightness alone, ignoring colour.");

    public static readonly SwitchOption CleanUp = new(
        "clean_up", false, "Clean Up", "Replaces each pixel that differs sharply from all eight of its neighbours.");

    public static readonly Option[] All =
        [Shape, Order, Spacing, MatchSeeds, Window, Threshold, Relax, Gaussian, Luminance, CleanUp];
}
