using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>What spreads several samples over a mesh when no weights are given.</summary>
public enum AgeSource
{
    Mixed = 0,
    Distance = 1,
    Thickness = 2,
}

/// <summary>The options of <c>surface</c> alone: mixing samples, redoing a part, and scars.</summary>
public static class SurfaceOptions
{
    public static readonly IntegerOption Passes = new(
        "passes", 2, 0, 8, "", "Refining Passes", "Rounds of patches re-laid over the worst seams. More take longer.");

    public static readonly ArrayOption SampleWeights = new(
        "sample_weights", ArrayKind.Numbers, "Sample Weights", "For each vertex, a weight for each sample.");

    public static readonly ChoiceOption<AgeSource> Age = new(
        "age", AgeSource.Mixed, "Age From", "Where each sample goes, oldest first, unless weights are given.",
        (AgeSource.Mixed, "mixed", "All samples, evenly everywhere."),
        (AgeSource.Distance, "distance", "The first sample at the base, and the last at the tips."),
        (AgeSource.Thickness, "thickness", "The first sample on the thickest limbs, and the last on the thinnest."));

    public static readonly NumberOption AgeStart = new(
        "age_start", 0.15, 0, 1, "", "Passage Start", "How far towards the tips the first sample stays pure.");

    public static readonly NumberOption AgeEnd = new(
        "age_end", 0.7, 0, 1, "", "Passage End", "How far towards the tips the last sample takes over.");

    public static readonly ArrayOption RedoFaces = new(
        "redo_faces", ArrayKind.Indices, "Redo Faces", "Triangles to texture anew. The rest stays as it was.")
    { Columns = 1 };

    public static readonly IntegerOption RedoSeed = new(
        "redo_seed", 1, 0, int.MaxValue, "", "Redo Seed",
        "Another seed gives another arrangement on the redone faces.");

    public static readonly ArrayOption ScarPoints = new(
        "scar_points", ArrayKind.Numbers, "Scar Points", "Points on or near the surface, each of which gets a scar.")
    { Columns = 3 };

    public static readonly NumberOption ScarSize = new(
        "scar_size", 0, 0, 1e30, "length", "Scar Size", "A scar's width on the mesh. 0 gives it the sample's scale.");

    public static readonly Option[] All =
    [
        Passes, SampleWeights, Age, AgeStart, AgeEnd, RedoFaces, RedoSeed, BakeOptions.Existing,
        BakeOptions.ExistingMaps, ScarPoints, ScarSize,
    ];
}
