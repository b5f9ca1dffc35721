using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>Where the points of a facet lie along the rows and up them, as lengths on the mesh.</summary>
/// <param name="Along">The gradient of the first; zero if only the second is known.</param>
internal sealed record RowPlace(Vector3 Along, Vector3 Up, Vector2 Offset)
{
    public Vector2 At(Vector3 point) => Offset + new Vector2(Vector3.Dot(point, Along), Vector3.Dot(point, Up));
}

/// <summary>
/// Sets out a sample's rows on panels, as a builder would. On a wall or a slope a row's place follows from its height
/// alone, so all parts and objects agree without meeting. Along the rows, walls are unrolled round their upright
/// corners, and faces in one plane share their places. The mesh is cut wherever rows cannot run on.
/// </summary>
internal sealed class Unrolling
{
    /// <summary>Places and planes that differ by less than this share of the sample's width agree.</summary>
    private const float Tolerance = 0.008f;

    /// <summary>How much a ring of walls may be stretched to hold a whole number of repeats.</summary>
    private const float MostStretch = 0.1f;

    /// <summary>
    /// Further from the mesh's centre than its planes are, so that a normal and a depth name one point.
    /// </summary>
    private const float PlaneRadius = 2;

    private readonly Mesh mesh;
    private readonly Panels panels;
    private readonly Facets facets;
    private readonly Vector3 axis, origin;
    private readonly float tolerance, repeat;
    private readonly PriorityQueue<(int Facet, int From, Vector3 Point), (int Rank, float Smallness)> front = new();
    private readonly int[] flats;
    private readonly PointIndex planes;
    private readonly bool[] planeShared;

    public Unrolling(Run run, Panels panels, RowRule rows)
    {
        var (input, sampleLength, progress) =
            (run.Get(InputMesh.Given), DomainStages.SampleLength(run), run.Workers.Progress);
        (mesh, this.panels, facets, axis) = (input.Mesh, panels, panels.Facets, run.Get(FieldOptions.Direction));
        (origin, tolerance, repeat) = (input.ToUnits(default), Tolerance * sampleLength, rows.Repeat * sampleLength);
        (Places, planeShared) = (new RowPlace?[facets.Count], new bool[facets.Count]);
        int[] ruled = [.. Enumerable.Range(0, facets.Count).Where(facet => Own(facet) is not null)];
        flats = Array.FindAll(ruled, facet => facets.Owners[facet] == facet && panels.ShapeAt(facet).Unrolls);
        planes = new PointIndex(Array.ConvertAll(flats, Plane), progress);
        foreach (int root in ruled.OrderByDescending(facet => (SlopeAt(facet) > 0, facets.Areas[facet]))
            .Where(facet => Places[facet] is null))
        {
            List<int> placed = Spread(root, progress);
            CloseLongestRing(placed);
            if (panels.ShapeAt(root).Form == PanelForm.Vault && SlopeAt(root) == 0)
            {
                EndOnJoint(placed);
            }
        }
    }

    /// <summary>For each facet; null where its rows are left to be smoothed in.</summary>
    public RowPlace?[] Places { get; }

    /// <summary>Whether rows run on across an inner half-edge of the input.</summary>
    public bool RunsOn(int side)
    {
        int facet = facets.Of[Face(side)], other = facets.Beyond(side);
        if (facet == other || (facets.Owners[facet] != None && facets.Owners[facet] == facets.Owners[other]))
        {
            return true;
        }

        if (!IsHinge(facet, other))
        {
            return panels.AreOne(facet, other);
        }

        Vector2 gap = Gap(side);
        float slip = repeat > 0 ? gap.X - repeat * MathF.Round(gap.X / repeat) : 0;
        return MathF.Abs(slip) < tolerance && MathF.Abs(gap.Y) < tolerance;
    }

    /// <summary>Whether two facets that share an edge can be unrolled about it.</summary>
    private bool IsHinge(int facet, int other) =>
        other != None && Unrolls(facet) && Unrolls(other) && (panels.AreOne(facet, other)
            || (Stands(facet) && Stands(other) && Vector3.Dot(facets.Facing(facet), facets.Facing(other)) > -0.99f));

    private bool Unrolls(int facet) => panels.ShapeAt(facet).Unrolls && panels.Up(facet) != default;

    private bool Stands(int facet) => panels.IsUpright(facet) && Vector3.Dot(panels.Up(facet), axis) > 0;

    /// <summary>See <see cref="PanelShape.Slope"/>. The foot of a vault has that of a wall.</summary>
    private float SlopeAt(int facet) =>
        facets.IsBevel(facet) ? 0
        : panels.ShapeAt(facet).Form == PanelForm.Vault && facets.Owners[facet] == facet && Stands(facet) ? 1
        : panels.ShapeAt(facet).Slope;

    /// <summary>A facet's place by itself, measured from the caller's origin.</summary>
    private RowPlace? Own(int facet)
    {
        PanelShape shape = panels.ShapeAt(facet);
        if (!Unrolls(facet) && shape.Form != PanelForm.Cone)
        {
            return null;
        }

        Vector3 normal = shape.Form == PanelForm.Flat && !facets.IsBevel(facet) ? shape.Normal : facets.Normals[facet];
        Vector3 along = shape.Unrolls ? Vector3.Cross(panels.Up(facet), normal) : default;
        float slope = shape.Unrolls ? SlopeAt(facet) : shape.Slope;
        Vector3 up = slope > 0 ? axis / slope : panels.Up(facet);
        return new(along, up, -new Vector2(Vector3.Dot(origin, along), Vector3.Dot(origin, up)));
    }

    private Vector3 Plane(int facet) =>
        facets.Normals[facet] * (PlaneRadius + Vector3.Dot(facets.Normals[facet], facets.PointOn(facet)));

    private Vector3 Middle(int side) => mesh.Positions[mesh.Corners[side]] + mesh.Along(side) / 2;

    private Vector2 Gap(int side) =>
        Places[facets.Of[Face(side)]]!.At(Middle(side)) - Places[facets.Beyond(side)]!.At(Middle(side));

    /// <summary>
    /// Places all that can be reached from a facet: within a panel first, then within a plane, and round corners last,
    /// the largest walls first. So where a ring cannot close, it is left open at a corner of something small.
    /// </summary>
    private List<int> Spread(int root, Progress progress)
    {
        List<int> placed = [], coplanar = [];
        front.Enqueue((root, None, default), default);
        while (front.TryDequeue(out var next, out _))
        {
            progress.ThrowIfCancelled();
            var (facet, from, point) = next;
            if (Places[facet] is not null)
            {
                continue;
            }

            RowPlace own = Own(facet)!;
            Vector2 shift = from == None ? default : Places[from]!.At(point) - own.At(point);
            Places[facet] = own with { Offset = own.Offset + (SlopeAt(facet) > 0 ? shift with { Y = 0 } : shift) };
            placed.Add(facet);
            foreach (int side in facets.Outline(facet))
            {
                if (facets.Beyond(side) is var other && IsHinge(facet, other) && Places[other] is null)
                {
                    float area = facets.Areas[facets.Owners[other] == None ? other : facets.Owners[other]];
                    front.Enqueue((other, facet, Middle(side)), (panels.AreOne(facet, other) ? 0 : 2, -area));
                }
            }

            if (facets.Owners[facet] == facet && !planeShared[facet])
            {
                coplanar.Clear();
                planes.Within(Plane(facet), tolerance, coplanar);
                foreach (int other in coplanar.Select(index => flats[index])
                    .Where(other => Vector3.Dot(panels.Up(other), panels.Up(facet)) > Facets.Coplanar))
                {
                    planeShared[other] = true;
                    front.Enqueue((other, facet, facets.PointOn(other)), (1, -facets.Areas[other]));
                }
            }
        }

        return placed;
    }

    /// <summary>A vault that stands on no wall is set out from its crown, so that its halves meet in a joint.</summary>
    private void EndOnJoint(List<int> placed)
    {
        float top = placed.Max(facet => facets.Outline(facet).ToArray().Select(Middle)
            .Select(point => Places[facet]!.At(point).Y).DefaultIfEmpty().Max());
        foreach (int facet in placed)
        {
            Places[facet] = Places[facet]! with { Offset = Places[facet]!.Offset - new Vector2(0, top) };
        }
    }

    private void CloseLongestRing(List<int> placed)
    {
        float longest = 0;
        foreach (int facet in placed)
        {
            foreach (int side in facets.Outline(facet))
            {
                longest = IsHinge(facet, facets.Beyond(side)) ? MathF.Max(longest, Gap(side).X) : longest;
            }
        }

        float stretch = repeat * MathF.Round(longest / repeat) / longest;
        foreach (int facet in MathF.Abs(stretch - 1) < MostStretch ? placed : [])
        {
            var (along, up, offset) = Places[facet]!;
            Places[facet] = new(along * stretch, up, offset with { X = offset.X * stretch });
        }
    }
}
