using Texgraft.Samples;

namespace Texgraft.Geometry;

/// <summary>The stages that prepare the domain for one method.</summary>
internal sealed class DomainStages
{
    /// <summary>Without a size given, the sample fits this many times into the surface.</summary>
    private const float SamplesOnSurface = 25;

    /// <summary>The working faces under the most patches that a surface may have.</summary>
    public const double MostFaces = 4e6;

    /// <summary>
    /// On flat faces a chart need not bend, so edges are this much longer. Past that, patches multiply.
    /// </summary>
    private const float Flat = 1.3f;

    /// <summary>However large the texture, this many edges span the surface, enough to carry a field.</summary>
    private const float FewestEdges = 12;

    /// <summary>The area of an equilateral triangle, over the square of its edge.</summary>
    private const float Equilateral = 0.433f;

    /// <summary>The cosine of 25 degrees. Rows do not run on into a part on which they lie turned by more.</summary>
    private const float InLine = 0.9f;

    private readonly bool takesPanels;
    private readonly Stage<Needs> needs;
    private readonly Stage<Elevation?> elevation;
    private readonly Stage<WorkingMesh> working;

    /// <param name="edgeShare">The working mesh's edge length, as a share of the sample's width.</param>
    /// <param name="fineness">See <see cref="WorkingMesh.Remesh"/>; 0 keeps the caller's own triangles.</param>
    /// <param name="pattern">
    /// For a method that takes <see cref="PanelOptions"/>, the pattern that its patches keep in step, if any.
    /// </param>
    public DomainStages(Func<Run, float> edgeShare, float fineness, Func<Run, Pattern?>? pattern = null)
    {
        takesPanels = pattern is not null;
        needs = new(run => new Needs(edgeShare(run), RowRule.Of(run, pattern?.Invoke(run))));
        elevation = new(run => takesPanels ? Elevation.Of(run, run.Digest(needs).Rows) : null);
        working = new(run =>
            fineness > 0 ? Remesh(run, fineness) : WorkingMesh.AsGiven(run.Get(InputMesh.Given), run.Workers));
        Growth = new(ReadAsTree);
        Stage<Contacts?> contacts = new(run => takesPanels && run.Get(PanelOptions.JoinParts)
            ? Contacts.Find(run.Get(working), Edge(run.Get(working)), run.Workers)
            : null);
        Domain = new(run =>
        {
            WorkingMesh mesh = run.Get(working);
            run.Workers.Progress.Begin("Finding the direction", 0.2f, 0.25f);
            Field field = new FieldBuilder(run, mesh, Edge(mesh))
                .Build(() => run.Get(Growth), run.Get(elevation), run.Get(contacts));
            var domain = new SurfaceDomain(mesh, field, SampleLength(run)) { Contacts = run.Get(contacts) };
            return pattern is null ? domain : Suit(domain, run, pattern(run) is not null);
        });
    }

    public Stage<SurfaceDomain> Domain { get; }

    public Stage<Growth> Growth { get; }

    public static float SampleLength(Run run)
    {
        InputMesh input = run.Get(InputMesh.Given);
        double length = run.Get(MeshOptions.SampleSize) is > 0 and var given
            ? given / input.Unit
            : Math.Sqrt(input.Area / SamplesOnSurface);
        run.Report.Set("sample_size", length * input.Unit);

        // A mesh a thousandth of the sample's width is one flat colour, however much larger the sample gets.
        return (float)Math.Min(length, 1000);
    }

    /// <summary>
    /// A pattern stays as the field has it, even across a contact. Anything else may run on turned where the field
    /// jumps, as far as the sample allows.
    /// </summary>
    private static SurfaceDomain Suit(SurfaceDomain domain, Run run, bool hasPattern)
    {
        (Field field, int ways) = (domain.Field, PanelOptions.Ways(run));
        run.Report.Set("symmetry", ways);
        bool IsInLine(Bridge bridge) =>
            Vector2.Dot(field.Rights[bridge.Face], field.Rights[bridge.Other].Times(bridge.Turn)) > InLine;
        return hasPattern
            ? domain with { Contacts = domain.Contacts?.Keeping(IsInLine) }
            : domain with { Field = field with { Leeway = Math.Max(field.Ways, ways) } };
    }

    /// <summary>The edge of an equilateral triangle of the mean area.</summary>
    private static float Edge(WorkingMesh working) =>
        MathF.Sqrt(working.Input.Area / working.Mesh.FaceCount / Equilateral);

    private WorkingMesh Remesh(Run run, float fineness)
    {
        InputMesh input = run.Get(InputMesh.Given);
        var (edgeShare, rows) = run.Digest(needs);

        // Only rows cut the mesh. Without them it need not be remeshed when the field changes.
        Mesh mesh = (rows is null ? null : run.Get(elevation)?.Cut(input.Mesh)) ?? input.Mesh;
        float smallestSeed = Seeds.Read(run, input)?.Vectors.Min(vector => vector.Length()) ?? 1;
        float edge = edgeShare * SampleLength(run) * smallestSeed;
        float[]? scales = FieldBuilder.VertexScales(run, input);
        bool[]? isFlat = takesPanels ? run.Get(Facets.OfInput).FlatVertices(mesh) : null;
        var sizes = new float[mesh.Positions.Length];
        double faces = 0;
        for (int corner = 0; corner < mesh.Corners.Length; corner++)
        {
            float size = edge * (scales?[input.CallerVertex(corner)] ?? 1);
            size *= isFlat?[mesh.Corners[corner]] == true ? Flat : 1;
            size = sizes[mesh.Corners[corner]] = MathF.Min(size, MathF.Sqrt(input.Area) / FewestEdges);
            faces += mesh[corner / 3].Area / 3 / (Equilateral * size * size);
        }

        if (!(faces <= MostFaces))
        {
            double enough = 1.05 * SampleLength(run) * input.Unit * Math.Sqrt(faces / MostFaces);
            throw new RefusalException(
                $"The texture is too fine for this mesh: it would pass the limit of about {Limits.SurfacePatches:N0} "
                + $"patches. Raise 'sample_size' to {enough:G3} or more.");
        }

        run.Workers.Progress.Begin("Preparing the mesh", 0.05f, 0.2f);
        WorkingMesh remeshed = run.Get(LastRemeshing.OfInput).Remesh(mesh, sizes, fineness, run.Workers);
        run.Report.Set("working_faces", remeshed.Mesh.FaceCount);
        return remeshed;
    }

    private Growth ReadAsTree(Run run)
    {
        WorkingMesh mesh = run.Get(working);
        Vector3[]? given = mesh.Input.Points(run, FieldOptions.Base);
        if (given is { Length: not 1 })
        {
            throw new RefusalException($"'base' has {given.Length} rows, but a tree grows from one point.");
        }

        var growth =
            new Growth(mesh.Mesh, Edge(mesh), run.Get(FieldOptions.Direction), given?[0], run.Workers.Progress);
        run.Report.Set("base", mesh.Input.ToCaller(growth.Base));
        return growth;
    }

    /// <summary>All that the working mesh depends on in the sample, so that little else makes it anew.</summary>
    private sealed record Needs(float EdgeShare, RowRule? Rows);
}
