namespace Texgraft.Geometry;

/// <summary>The shapes that a builder or an upholsterer has a rule for.</summary>
internal enum PanelForm
{
    /// <summary>No rule: the field and the phase are smoothed over it.</summary>
    Free,

    /// <summary>A wall, straight or round.</summary>
    Upright,

    Flat,

    /// <summary>Bent about a level line, as an arch is. Rows run along that line.</summary>
    Vault,

    /// <summary>Equally steep all round, as a spire is. Rows are level rings.</summary>
    Cone,

    /// <summary>Mostly level, as a cushion or a meadow is. Rows run straight across it.</summary>
    Lying,
}

/// <summary>A panel's form, and what that needs to give a direction to each of its facets.</summary>
/// <param name="Normal">Of a flat one.</param>
/// <param name="Along">The way that rows run, where height does not decide it.</param>
/// <param name="Slope">The height gained for each length up it; 0 where height says nothing about rows.</param>
internal readonly record struct PanelShape(
    PanelForm Form, Vector3 Normal = default, Vector3 Along = default, float Slope = 0)
{
    /// <summary>
    /// The sine of 8 degrees. Within that, a face counts as level, or as a wall that is out of plumb.
    /// </summary>
    public const float Nearly = 0.14f;

    /// <summary>The sine of 1.5 degrees, which is what rounding and careless modelling leave.</summary>
    public const float Exactly = 0.026f;

    /// <summary>The cosine of 20 degrees, and the share of a lying panel that slopes by less.</summary>
    private const float Gentle = 0.94f, GentleShare = 0.4f;

    /// <summary>A panel also lies if it is lower than this share of its width, as a buttoned cushion is.</summary>
    private const float Thin = 0.25f;

    /// <summary>How much a cone's slope may vary. Its rows are stretched by as much.</summary>
    private const float SlopeSpread = 0.04f;

    /// <summary>Whether it can be laid flat without stretching.</summary>
    public bool Unrolls => Form is PanelForm.Upright or PanelForm.Flat or PanelForm.Vault;

    /// <param name="members">The panel's facets.</param>
    public static PanelShape Of(int[] members, Facets facets, Mesh mesh, Vector3 axis)
    {
        float area = members.Sum(facet => facets.Areas[facet]) + 1e-30f;
        float Share(Predicate<Vector3> holds) =>
            members.Sum(facet => holds(facets.Facing(facet)) ? facets.Areas[facet] : 0) / area;
        bool All(Predicate<Vector3> holds) =>
            Array.TrueForAll(members, facet => facets.Areas[facet] < 1e-5f * area || holds(facets.Facing(facet)));
        IEnumerable<int> Sides() => members.SelectMany(facet => facets.Outline(facet).ToArray());
        if (All(normal => MathF.Abs(Vector3.Dot(normal, axis)) < Exactly))
        {
            return new(PanelForm.Upright, Slope: 1);
        }

        Vector3 sum = members.Aggregate(Vector3.Zero, (sum, facet) => sum + facets.Facing(facet) * facets.Areas[facet]);
        Vector3 mean = sum / (sum.Length() + 1e-30f);
        if (sum.Length() > area / 2 && All(normal => Vector3.Cross(normal, mean).Length() < Nearly))
        {
            return SlopeOf(mean, axis) is > Nearly and var slope
                ? new(PanelForm.Flat, mean, Slope: slope)
                : new(PanelForm.Flat, mean, new LongEdge(axis).OfOutline(Sides().Where(IsRim).Select(mesh.Along)));
        }

        Vector3 first = facets.Facing(members.MaxBy(facet => facets.Areas[facet]));
        Vector3 ruling = Vector3.Normalize(members.Select(facet => Vector3.Cross(first, facets.Facing(facet)))
            .MaxBy(across => across.LengthSquared()));
        if (MathF.Abs(Vector3.Dot(ruling, axis)) < Nearly
            && All(normal => MathF.Abs(Vector3.Dot(normal, ruling)) < Exactly))
        {
            return new(PanelForm.Vault, Along: ruling);
        }

        float usual = members.Sum(facet => SlopeOf(facets.Facing(facet), axis) * facets.Areas[facet]) / area;
        if (All(normal => MathF.Abs(SlopeOf(normal, axis) - usual) < SlopeSpread * usual))
        {
            return new(PanelForm.Cone, Slope: usual > 1 - SlopeSpread / 2 ? 1 : usual);
        }

        float gentle = Share(normal => MathF.Abs(Vector3.Dot(normal, axis)) > Gentle);
        if (gentle < GentleShare / 4)
        {
            return default;
        }

        Vector3[] corners = [.. Sides().Select(side => mesh.Positions[mesh.Corners[side]])];
        float Extent(Vector3 way) =>
            corners.Max(point => Vector3.Dot(point, way)) - corners.Min(point => Vector3.Dot(point, way));
        Vector3 along = new LongEdge(axis).OfPoints(corners);
        return gentle > GentleShare || Extent(axis) < Thin * Extent(Vector3.Cross(along, axis))
            ? new(PanelForm.Lying, Along: along)
            : default;

        // The edges between the facets of a warped face, or of its bevels, are no part of its outline.
        bool IsRim(int side) => !facets.IsBevel(facets.Of[HalfEdge.Face(side)]) && (facets.Beyond(side) is not
            (>= 0 and var other) || facets.IsBevel(other) || Array.BinarySearch(members, other) < 0);
    }

    /// <summary>The direction of the sample's top on a facet of it that is no bevel.</summary>
    public Vector3 Up(Vector3 normal, Vector3 axis) => Form switch
    {
        PanelForm.Flat => Vector3.Normalize(Slope > 0 ? Projected(axis, Normal) : Vector3.Cross(Normal, Along)),
        PanelForm.Upright or PanelForm.Cone => Vector3.Normalize(Projected(axis, normal)),
        PanelForm.Vault => Vector3.Normalize(Vector3.Cross(normal, Along)),
        PanelForm.Lying => Vector3.Cross(Normal, Along).Bent(Normal, normal),
        _ => default,
    };

    /// <summary>A wall that is out of plumb takes the slope of a true one, so that their rows meet.</summary>
    private static float SlopeOf(Vector3 normal, Vector3 axis) =>
        MathF.Abs(Vector3.Dot(normal, axis)) < Nearly ? 1 : Vector3.Cross(normal, axis).Length();

    private static Vector3 Projected(Vector3 vector, Vector3 normal) => vector - normal * Vector3.Dot(vector, normal);
}
