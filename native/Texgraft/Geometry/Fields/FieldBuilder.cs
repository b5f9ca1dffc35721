namespace Texgraft.Geometry;

/// <summary>Turns the field options into a <see cref="Field"/> on a working mesh.</summary>
/// <param name="edge">The working mesh's typical edge length.</param>
internal sealed class FieldBuilder(Run run, WorkingMesh working, float edge)
{
    /// <summary>A given direction prevails within half an edge, unless it stands out of the surface.</summary>
    private const float AxisWeight = 4;

    /// <summary>A limb's axis prevails only over a few edges, which smooths the step from ring to ring.</summary>
    private const float GrowthWeight = 0.15f;

    private readonly FramedMesh mesh = working.Mesh;
    private readonly Progress progress = run.Workers.Progress;

    /// <summary>The scale at each of the caller's vertices, or null if there is none.</summary>
    public static float[]? VertexScales(Run run, InputMesh input)
    {
        float[]? scales = input.PerVertex(run, FieldOptions.Scales)?.ToFloats();
        CheckScales("'scales'", scales ?? []);
        return scales;
    }

    public static void CheckScales(string what, IEnumerable<float> scales)
    {
        foreach (float scale in scales.Where(scale =>
            scale is < Field.SmallestScale * 0.999f or > Field.LargestScale * 1.001f))
        {
            throw new RefusalException($"{what} must lie between 1/16 and 16, but one is {scale}.");
        }
    }

    /// <param name="growth">Asked for only if the field follows a tree.</param>
    public Field Build(Func<Growth> growth, Elevation? elevation, Contacts? contacts)
    {
        FieldSource source = run.Get(FieldOptions.Source);
        Vector3 axis = run.Get(FieldOptions.Direction);
        int ways = (int)run.Get(FieldOptions.Ways);
        var constraints = new SoftConstraints(mesh, source == FieldSource.Curvature ? Math.Max(ways, 2) : ways, edge);
        float[] scales = Scales();
        Seeds? seeds = Seeds.Read(run, working.Input);
        seeds?.Interpolate(working, scales, source == FieldSource.Auto ? constraints : null, progress);
        switch (source)
        {
            case FieldSource.Auto:
                FollowStrokes(constraints);
                FollowVertices(constraints);
                break;
            case FieldSource.Curvature:
                FollowCurvature(constraints);
                break;
            case FieldSource.Uv:
                FollowUvs(constraints);
                break;
            case FieldSource.Growth:
                Vector3[] along = growth().Directions;
                run.Workers.ForEach(mesh.FaceCount, face => constraints.Add(face, along[face], GrowthWeight));
                break;
        }

        ArraySegment<int>[] unguided = [.. mesh.Parts().Where(part => part.All(constraints.IsFree))];
        if (elevation is not null)
        {
            return FollowPanels(constraints, elevation, [.. unguided.SelectMany(part => part)], scales, contacts);
        }

        foreach (ArraySegment<int> part in unguided)
        {
            FollowAxis(constraints, part, axis, source == FieldSource.Smoothest ? 1e-5f : AxisWeight);
        }

        if (source != FieldSource.Smoothest && unguided.Sum(part => part.Count) == mesh.FaceCount)
        {
            constraints.CarryOverCreases(progress);
        }

        return new Field(constraints.Smooth(axis, contacts, progress), scales, constraints.Ways);
    }

    /// <summary>Lays some faces as their panels' rules say, and along the axis where there is none.</summary>
    private Field FollowPanels(
        SoftConstraints constraints, Elevation elevation, int[] faces, float[] scales, Contacts? contacts)
    {
        (Panels panels, Vector3 axis) = (elevation.Panels, run.Get(FieldOptions.Direction));
        var (atVertices, atFaces) = working.InputFaces(run.Workers);
        int FacetAt(int face) => panels.Facets.Of[atFaces[face]];
        var (ups, flat) = (new Vector3[mesh.FaceCount], new bool[mesh.FaceCount]);
        run.Workers.ForEach(faces.Length, i =>
        {
            (int face, int facet) = (faces[i], FacetAt(faces[i]));
            Vector3 up = panels.Up(facet);
            bool isExact = up != default && panels.ShapeAt(facet).Form != PanelForm.Lying;
            (ups[face], flat[face]) = (isExact ? up : default, panels.IsFlat(facet));
            constraints.Add(face, up == default ? axis : up, isExact ? SoftConstraints.Firm : AxisWeight);
        });

        Vector2[] rights = constraints.Smooth(axis, contacts, progress);
        foreach (int face in faces.Where(face => ups[face] != default))
        {
            rights[face] = mesh.ToFrame(face, ups[face]).Unit().Times(Turn.Quarter);
        }

        var field = new Field(rights, scales, constraints.Ways) { Flat = flat };
        if (elevation.Unrolling is not { } unrolling || run.IsSet(FieldOptions.Scales))
        {
            return field;
        }

        Vector2[] places = [.. Enumerable.Repeat(Vector2.NaN, mesh.Positions.Length)];
        foreach (int vertex in faces.SelectMany(face => new ArraySegment<int>(mesh.Corners, 3 * face, 3)))
        {
            if (unrolling.Places[panels.Facets.Of[atVertices[vertex]]] is { } placement)
            {
                Vector2 place = placement.At(mesh.Positions[vertex]);
                places[vertex] = placement.Along == default ? place with { X = float.NaN } : place;
            }
        }

        return field with { Places = places };
    }

    private float[] Scales()
    {
        float[] scales = [.. Enumerable.Repeat(1f, mesh.FaceCount)];
        if (VertexScales(run, working.Input) is { } given)
        {
            Func<int, Vector3> at = vertex => new Vector3(given[vertex]);
            run.Workers.ForEach(scales.Length, face => scales[face] = working.Mean(face, at).X);
        }

        return scales;
    }

    /// <summary>A part that faces the axis squarely, such as a floor, follows another axis instead.</summary>
    private static void FollowAxis(SoftConstraints constraints, ArraySegment<int> part, Vector3 axis, float weight)
    {
        void Follow(Vector3 direction)
        {
            foreach (int face in part)
            {
                constraints.Add(face, direction, weight);
            }
        }

        Follow(axis);
        if (part.All(constraints.IsFree))
        {
            Follow(FramedMesh.Square(axis));
        }
    }

    private void FollowStrokes(SoftConstraints constraints)
    {
        if (working.Input.Points(run, FieldOptions.Strokes) is not { Length: > 0 } ends)
        {
            return;
        }

        var index = new PointIndex(mesh.Centres, progress);
        for (int stroke = 0; stroke < ends.Length; stroke += 2)
        {
            Vector3 along = ends[stroke + 1] - ends[stroke];
            int steps = (int)MathF.Ceiling(MathF.Min(2 * along.Length() / edge, 4096));
            for (int step = 0; step < steps; step++)
            {
                progress.ThrowIfCancelled();
                constraints.Add(
                    index.Nearest(ends[stroke] + along * ((step + 0.5f) / steps)), along, SoftConstraints.Firm);
            }
        }
    }

    private void FollowVertices(SoftConstraints constraints)
    {
        if (working.Input.PerVertex(run, FieldOptions.Directions) is { } table)
        {
            Vector3[] given = Array.ConvertAll(InputMesh.Vectors(table), vector =>
                vector.Length() is > 0 and < float.PositiveInfinity and var length ? vector / length : default);
            Func<int, Vector3> at = vertex => given[vertex];
            run.Workers.ForEach(mesh.FaceCount, face => constraints.Add(face, working.Mean(face, at), AxisWeight));
        }
    }

    /// <summary>
    /// The surface bends across each edge by that edge's dihedral angle, and not along it. So edges, weighted by
    /// their bend, vote for the direction of least curvature. Flat and ball-like parts cancel out and abstain.
    /// </summary>
    private void FollowCurvature(SoftConstraints constraints) => run.Workers.ForEach(mesh.FaceCount, face =>
    {
        Vector2 votes = default;
        float mean = 0;
        for (int side = 3 * face; side < 3 * face + 3; side++)
        {
            if (mesh.Neighbour(side) is not HalfEdge.None and var other)
            {
                float bend = Vector3.Dot(Vector3.Cross(mesh.Normals[face], mesh.Normals[other]), mesh.Along(side));
                (votes, mean) = (votes + mesh.Side(side).Unit().Power(2) * bend, mean + bend);
            }
        }

        float strength = votes.Length() / edge;
        Vector2 flattest = (mean < 0 ? -votes : votes).Unit().Root(2);
        constraints.Add(face, flattest, strength > 1e-3f ? MathF.Min(strength, 0.5f) : 0);
    });

    private void FollowUvs(SoftConstraints constraints)
    {
        UvMap uvs = run.Get(UvMap.Given);
        for (int fine = 0; fine < working.Fine.Parents.Length; fine++)
        {
            progress.ThrowIfCancelled();
            FlatTriangle uv = uvs.OnFine(working.Fine, fine);
            Triangle triangle = working.Fine.Mesh[fine];
            if (uv.Area != 0)
            {
                // The step on the surface that raises v and leaves u alone.
                Vector3 up = ((triangle.C - triangle.A) * (uv.B.X - uv.A.X)
                    - (triangle.B - triangle.A) * (uv.C.X - uv.A.X)) * MathF.Sign(uv.Area);
                int face = working.FaceUnder(fine);
                constraints.Add(face, up, AxisWeight * MathF.Min(triangle.Area / (mesh.Areas[face] + 1e-20f), 4));
            }
        }
    }
}
