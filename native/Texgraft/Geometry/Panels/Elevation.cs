using Texgraft.Samples;

namespace Texgraft.Geometry;

/// <summary>The input as it is set out for one sample: its panels and, for a sample with rows, their places.</summary>
internal sealed record Elevation(Panels Panels, Unrolling? Unrolling)
{
    /// <summary>Each piece takes a patch or more, so a mesh that would fall into more than this stays whole.</summary>
    private const int MostPanels = Limits.SurfacePatches / 4;

    /// <summary>Null if creases are ignored, or no panel has a rule.</summary>
    /// <param name="pattern">The sample's, if its patches keep in step.</param>
    public static Elevation? Of(Run run, Pattern? pattern, float sampleLength)
    {
        if (!run.Get(PanelOptions.Creases) || run.Get(FieldOptions.Source) is not (FieldSource.Auto or FieldSource.Axis)
            || (run.Get(FieldOptions.Source) == FieldSource.Auto
                && (run.IsSet(FieldOptions.Directions) || run.IsSet(FieldOptions.SeedFaces))))
        {
            return null;
        }

        InputMesh input = run.Get(InputMesh.Given);
        (Vector3 axis, Progress progress) = (run.Get(FieldOptions.Direction), run.Workers.Progress);
        LevelLattice? rows = pattern is null ? null : LevelLattice.Of(pattern.Lattice);
        var panels = new Panels(run, rows is not null, PanelOptions.Ways(run) > 1);
        run.Report.Set("panels", panels.Count);
        if (!panels.HasRules || panels.Count > MostPanels)
        {
            return null;
        }

        float Repeat() => rows.Repeat / run.Get(SampleSet.Given)[0].Width * sampleLength;
        return new(panels, rows is null ? null : new Unrolling(input, panels, axis, sampleLength, Repeat(), progress));
    }

    /// <summary>The input's faces, cut apart where rows break.</summary>
    public Mesh Cut(Mesh mesh) => Unrolling is null ? mesh : VertexWelder.Cut(mesh, Unrolling.RunsOn);
}
