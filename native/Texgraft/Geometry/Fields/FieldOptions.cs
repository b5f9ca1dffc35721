namespace Texgraft.Geometry;

/// <summary>Where the texture's direction comes from.</summary>
public enum FieldSource
{
    Auto = 0,
    Axis = 1,
    Curvature = 2,
    Uv = 3,
    Smoothest = 4,
    Growth = 5,
}

/// <summary>The turns that leave a texture looking the same. Each number is how many ways it has.</summary>
public enum Symmetry
{
    OneWay = 1,
    TwoWay = 2,
    FourWay = 4,
}

/// <summary>The options that steer direction and scale over a mesh.</summary>
public static class FieldOptions
{
    public static readonly ChoiceOption<FieldSource> Source = new(
        "field", FieldSource.Auto, "Direction From", "What the top of the sample points along.",
        (FieldSource.Auto, "auto", "Strokes, seed faces or vertex directions where given; otherwise the axis."),
        (FieldSource.Axis, "axis", "One direction in space, projected on the surface."),
        (FieldSource.Curvature, "curvature", "The way the surface bends least, such as along a limb."),
        (FieldSource.Uv, "uv", "Upwards in the UV map."),
        (FieldSource.Smoothest, "smoothest", "Whatever turns least over the surface."),
        (FieldSource.Growth, "growth", "From the base of a tree out along each limb."));

    public static readonly VectorOption Direction = new(
        "direction", Vector3.UnitZ, "Direction", "The axis that the top of the sample points along.");

    public static readonly ChoiceOption<Symmetry> Ways = new(
        "symmetry", Symmetry.OneWay, "Symmetry", "Turns that suit the sample. More freedom gives a calmer flow.",
        (Symmetry.OneWay, "one_way", "The sample has a top and a bottom, like roof tiles."),
        (Symmetry.TwoWay, "two_way", "The sample may be upside down, like stripes."),
        (Symmetry.FourWay, "four_way", "The sample may take any quarter turn, like checks."));

    public static readonly ArrayOption SeedFaces = new(
        "seed_faces", ArrayKind.Indices, "Seed Faces", "The triangles that carry a seed vector.")
    { Columns = 1 };

    public static readonly ArrayOption SeedVectors = new(
        "seed_vectors", ArrayKind.Numbers, "Seed Vectors",
        "A vector for each seed face. Its direction turns the texture and its length scales it.")
    { Columns = 3 };

    public static readonly ArrayOption Strokes = new(
        "strokes", ArrayKind.Numbers, "Strokes",
        "Line segments on or near the surface, each a start and an end point. The texture flows along them.")
    { Columns = 6 };

    public static readonly ArrayOption Directions = new(
        "directions", ArrayKind.Numbers, "Directions", "A direction for each vertex. Zero leaves it to be filled in.")
    { Columns = 3 };

    public static readonly ArrayOption Scales = new(
        "scales", ArrayKind.Numbers, "Scales", "A factor on the texture's size for each vertex, from 1/16 to 16.")
    { Columns = 1 };

    public static readonly ArrayOption Base = new(
        "base", ArrayKind.Numbers, "Base", "One row: the point that a tree grows from. Without it, the base is found.")
    { Columns = 3 };

    public static readonly Option[] All =
        [Source, Direction, Ways, SeedFaces, SeedVectors, Strokes, Directions, Scales, Base];
}
