using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>
/// A mesh divided at its creases into panels: walls, sills, the slopes of a roof, the top of a cushion. Each panel
/// gets its direction from its own shape, and never from a neighbour.
/// </summary>
internal sealed class Panels
{
    /// <summary>A panel whose side is below this share of the sample's is a burr, if it lies on a free one.</summary>
    private const float Burr = 0.1f;

    /// <summary>The cosine of 60 degrees. Slopes that face further apart meet in a ridge, however low it is.</summary>
    private const float Ridge = 0.5f;

    /// <summary>The slopes of a hipped roof are this much alike, and those of a hill hardly ever.</summary>
    private const float SamePitch = 0.001f;

    /// <summary>The cosine of 30 degrees. On a lying panel, a sample without rows stands upright past it.</summary>
    private const float Cliff = 0.87f;

    private readonly Mesh mesh;
    private readonly Vector3 axis;
    private readonly bool hasRows;
    private readonly PanelShape[] shapes;

    // The panel of each facet.
    private readonly int[] panels;

    /// <param name="rows">Null for a sample that has none.</param>
    public Panels(Run run, RowRule? rows)
    {
        (mesh, Facets) = (run.Get(InputMesh.Given).Mesh, run.Get(Facets.OfInput));
        (axis, hasRows) = (run.Get(FieldOptions.Direction), rows is not null);
        float sampleLength = DomainStages.SampleLength(run);
        (panels, int count) = Divide((facet, other) => !IsCrease(facet, other));
        var members = new Groups(count, panels);
        var (wholes, small) = (new PanelShape[count], new bool[count]);
        shapes = new PanelShape[Facets.Count];
        for (int panel = 0; panel < count; panel++)
        {
            run.Workers.Progress.ThrowIfCancelled();
            int[] facets = members[panel].ToArray();
            PanelShape whole = wholes[panel] = PanelShape.Of(facets, Facets, mesh, axis);
            small[panel] = facets.Sum(facet => Facets.Areas[facet]) < Burr * Burr * sampleLength * sampleLength;
            bool isHalved = whole.Form == PanelForm.Vault
                && (rows?.MayInvert != true || Array.Exists(facets, IsFlatWall));
            Array.ForEach(facets, facet => shapes[facet] = Half(whole, facet, isHalved));
        }

        bool IsBurr(int panel, int on) => small[panel] && wholes[on].Form is PanelForm.Free or PanelForm.Lying;
        int[] before = panels;
        (panels, Count) = Divide((facet, other) => before[facet] == before[other]
            ? shapes[facet] == shapes[other]
            : IsBurr(before[facet], before[other]) || IsBurr(before[other], before[facet]));
        FreeBurrs(facet => small[before[facet]]);
    }

    public Facets Facets { get; }

    public int Count { get; }

    /// <summary>Whether any panel has a rule.</summary>
    public bool HasRules => Array.Exists(shapes, shape => shape.Form != PanelForm.Free);

    public PanelShape ShapeAt(int facet) => shapes[facet];

    public bool AreOne(int facet, int other) => panels[facet] == panels[other];

    public bool IsUpright(int facet) => MathF.Abs(Vector3.Dot(Facets.Normals[facet], axis)) < PanelShape.Exactly;

    /// <summary>Whether a facet is a flat face or its bevel, in a panel that has a rule.</summary>
    public bool IsFlat(int facet) => shapes[facet].Form == PanelForm.Flat
        || (shapes[facet].Unrolls && Facets.Owners[facet] != None);

    /// <summary>The direction of the sample's top on a facet; zero where its panel has no rule for that.</summary>
    public Vector3 Up(int facet)
    {
        Vector3 facing = Facets.Facing(facet);
        bool isCliff = shapes[facet].Form == PanelForm.Lying && MathF.Abs(Vector3.Dot(facing, axis)) < Cliff;
        Vector3 up = isCliff && !hasRows ? default : shapes[facet].Up(facing, axis);
        return !float.IsFinite(up.X) ? default : Facets.IsBevel(facet) ? up.Bent(facing, Facets.Normals[facet]) : up;
    }

    private bool IsFlatWall(int facet) => Facets.Owners[facet] == facet && IsUpright(facet);

    private bool IsCrease(int facet, int other)
    {
        // A curve that leaves a wall smoothly, as an arch does, is no bevel. One that leaves a level top is.
        Vector3 Normal(int own, int beyond) =>
            Facets.Owners[beyond] != None || Vector3.Cross(Facets.Facing(own), axis).Length() < PanelShape.Nearly
            ? Facets.Facing(own)
            : Facets.Normals[own];
        Vector3 first = Normal(facet, other), second = Normal(other, facet);
        Vector3 level = Vector3.Cross(first, axis), otherLevel = Vector3.Cross(second, axis);
        return Vector3.Dot(first, second) < Facets.Crease
            || (MathF.Min(level.Length(), otherLevel.Length()) > PanelShape.Nearly
                && Vector3.Dot(level, otherLevel) < Ridge * level.Length() * otherLevel.Length()
                && (MathF.Abs(level.Length() - otherLevel.Length()) < SamePitch
                    || (Facets.Owners[facet] != None && Facets.Owners[other] != None)));
    }

    /// <summary>
    /// A vault may be halved at its crown, so that the sample stands upright on both sides. What lies has a top and an
    /// underside.
    /// </summary>
    private PanelShape Half(PanelShape whole, int facet, bool isHalved)
    {
        Vector3 facing = Facets.Facing(facet);
        return whole.Form == PanelForm.Lying
            ? whole with { Normal = Vector3.Dot(facing, axis) > -PanelShape.Nearly ? axis : -axis }
            : isHalved && Vector3.Dot(Vector3.Cross(facing, whole.Along), axis) < -1e-4f
            ? whole with { Along = -whole.Along }
            : whole;
    }

    /// <summary>Groups the facets that are joined, and returns the group of each.</summary>
    private (int[] Of, int Count) Divide(Func<int, int, bool> joins)
    {
        var (ofFaces, count) = mesh.Regions((_, side) =>
            Facets.Of[Face(side)] is var facet && (facet == Facets.Beyond(side) || joins(facet, Facets.Beyond(side))));
        var ofFacets = new int[Facets.Count];
        for (int face = 0; face < ofFaces.Length; face++)
        {
            ofFacets[Facets.Of[face]] = ofFaces[face];
        }

        return (ofFacets, count);
    }

    /// <summary>A burr that has joined a larger panel gives up its own rule.</summary>
    private void FreeBurrs(Predicate<int> isSmall)
    {
        var hasHost = new bool[Count];
        for (int facet = 0; facet < Facets.Count; facet++)
        {
            hasHost[panels[facet]] |= shapes[facet].Form is PanelForm.Free or PanelForm.Lying;
        }

        for (int facet = 0; facet < Facets.Count; facet++)
        {
            shapes[facet] = hasHost[panels[facet]] && isSmall(facet) ? default : shapes[facet];
        }
    }
}
