namespace Texgraft.Samples;

/// <summary>How a flat surface lies before the camera, whose x is right, y down and z ahead.</summary>
/// <param name="Normal">Of unit length, and pointing away from the camera.</param>
/// <param name="Right">The direction on the surface that comes out level.</param>
internal readonly record struct PlanePose(Lens Lens, Vector3 Normal, Vector3 Right)
{
    /// <summary>Degrees between the camera's axis and the normal.</summary>
    public float Slant => float.RadiansToDegrees(MathF.Acos(Math.Clamp(Normal.Z, -1, 1)));

    /// <summary>Degrees by which the surface is turned about its normal, clockwise.</summary>
    public float Roll
    {
        get
        {
            PlanePose plain = Facing(Lens, Normal);
            return float.RadiansToDegrees(MathF.Atan2(Vector3.Dot(Right, plain.Down), Vector3.Dot(Right, plain.Right)));
        }
    }

    /// <summary>From the surface to the camera's coordinates.</summary>
    public Homography ToCamera =>
        new(Lens.VanishingPoint(Right), Lens.VanishingPoint(Down), Lens.VanishingPoint(Normal));

    private Vector3 Down => Vector3.Cross(Normal, Right);

    /// <summary>The pose that the camera reaches by the least turn, with no roll.</summary>
    public static PlanePose Facing(Lens lens, Vector3 normal)
    {
        normal = Vector3.Normalize(normal);
        Vector3 right = Vector3.UnitX - (normal + Vector3.UnitZ) * (normal.X / MathF.Max(1 + normal.Z, 1e-6f));
        return new PlanePose(lens, normal, right);
    }

    /// <summary>Rolled by the least that makes a direction on the surface level or upright.</summary>
    public PlanePose Levelling(Vector3 direction)
    {
        Vector3 along = Vector3.Normalize(direction - Normal * Vector3.Dot(direction, Normal));
        Vector3 across = Vector3.Cross(Normal, along), right = Right;
        return this with { Right = new[] { along, across, -along, -across }.MaxBy(axis => Vector3.Dot(axis, right)) };
    }

    /// <summary>How squarely the ray through a point meets the surface: a cosine, below 0 past the horizon.</summary>
    public float Incidence(Vector2 point) => Vector3.Dot(Vector3.Normalize(new Vector3(point, Lens.Focal)), Normal);
}
