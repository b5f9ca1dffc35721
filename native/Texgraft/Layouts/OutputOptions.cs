namespace Texgraft.Layouts;

/// <summary>The size of a result, and how it is rendered.</summary>
public static class OutputOptions
{
    public static readonly IntegerOption Width = new(
        "width", 1024, 1, Limits.ImageSide, "pixels", "Width", "The width of the result.");

    public static readonly IntegerOption Height = new(
        "height", 1024, 1, Limits.ImageSide, "pixels", "Height", "The height of the result.");

    public static readonly SwitchOption EvenTone = new(
        "even_tone", true, "Even Tone", "Removes steps in brightness and colour where two patches meet.");

    public static readonly ChoiceOption<Tiling> Tile = new(
        "tile", Tiling.None, "Tile", "The directions in which the result repeats without a seam.",
        (Tiling.None, "none", "It does not repeat."),
        (Tiling.X, "x", "Left and right borders join."),
        (Tiling.Y, "y", "Top and bottom borders join."),
        (Tiling.XY, "xy", "All four borders join."));

    public static readonly SwitchOption Coordinates = new(
        "coordinates", false, "Coordinates",
        "Adds the output 'coordinates': for each pixel, the column, the row and the sample that it came from.");
}
