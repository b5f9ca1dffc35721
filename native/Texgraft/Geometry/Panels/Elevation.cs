using Texgraft.Samples;

namespace Texgraft.Geometry;

/// <summary>What setting out needs to know of a sample that has rows.</summary>
/// <param name="Repeat">See <see cref="LevelLattice.Repeat"/>; as a share of the sample's width.</param>
/// <param name="MayInvert">Whether it may be laid upside down.</param>
internal sealed record RowRule(float Repeat, bool MayInvert)
{
    public static RowRule? Of(Run run, Pattern? pattern) =>
        pattern is not null && LevelLattice.Of(pattern.Lattice) is { } level
        ? new(level.Repeat / run.Get(SampleSet.Given)[0].Width, PanelOptions.Ways(run) > 1)
        : null;
}

/// <summary>The input as it is set out for one sample: its panels and, for a sample with rows, their places.</summary>
internal sealed record Elevation(Panels Panels, Unrolling? Unrolling)
{
    /// <summary>Each piece takes a patch or more, so a mesh that would fall into more than this stays whole.</summary>
    private const int MostPanels = Limits.SurfacePatches / 4;

    /// <summary>Null if creases are ignored, or no panel has a rule.</summary>
    public static Elevation? Of(Run run, RowRule? rows)
    {
        if (!run.Get(PanelOptions.Creases) || run.Get(FieldOptions.Source) is not (FieldSource.Auto or FieldSource.Axis)
            || (run.Get(FieldOptions.Source) == FieldSource.Auto
                && (run.IsSet(FieldOptions.Directions) || run.IsSet(FieldOptions.SeedFaces))))
        {
            return null;
        }

        var panels = new Panels(run, rows);
        run.Report.Set("panels", panels.Count);
        return panels.HasRules && panels.Count <= MostPanels
            ? new(panels, rows is null ? null : new Unrolling(run, panels, rows))
            : null;
    }

    /// <summary>The input's faces, cut apart where rows break.</summary>
    public Mesh Cut(Mesh mesh) => Unrolling is null ? mesh : VertexWelder.Cut(mesh, Unrolling.RunsOn);
}
