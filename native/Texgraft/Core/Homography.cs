using System.Runtime.CompilerServices;

namespace Texgraft.Core;

/// <summary>A perspective transform of the plane, as the columns of its matrix.</summary>
public readonly record struct Homography(Vector3 Right, Vector3 Down, Vector3 Origin)
{
    /// <summary>
    /// Takes the unit square to a convex quadrilateral, whose corners run clockwise from the top left. See Heckbert,
    /// "Fundamentals of Texture Mapping and Image Warping".
    /// </summary>
    public static Homography OfSquareTo(ReadOnlySpan<Vector2> corners)
    {
        Vector2 side = corners[1] - corners[2], foot = corners[3] - corners[2];
        Vector2 taper = corners[0] - corners[1] - foot;
        float across = taper.Cross(foot) / side.Cross(foot), down = side.Cross(taper) / side.Cross(foot);
        return new Homography(
            new Vector3(corners[1] - corners[0] + corners[1] * across, across),
            new Vector3(corners[3] - corners[0] + corners[3] * down, down), new Vector3(corners[0], 1));
    }

    /// <summary>The image of a point, before the division by its third coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Lift(Vector2 point) => Right * point.X + Down * point.Y + Origin;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2 Apply(Vector2 point)
    {
        Vector3 lifted = Lift(point);
        return new Vector2(lifted.X, lifted.Y) / lifted.Z;
    }

    /// <summary>What the transform does to small steps at a point.</summary>
    public Matrix3x2 Jacobian(Vector2 point)
    {
        Vector2 image = Apply(point);
        float depth = Lift(point).Z;
        return Matrix3x2.Create(
            (new Vector2(Right.X, Right.Y) - image * Right.Z) / depth,
            (new Vector2(Down.X, Down.Y) - image * Down.Z) / depth, default);
    }

    /// <summary>The way back. Unless this transform mirrors, it keeps the sign of the third coordinate.</summary>
    public Homography Inverse()
    {
        Vector3 x = Vector3.Cross(Down, Origin), y = Vector3.Cross(Origin, Right), z = Vector3.Cross(Right, Down);
        return new Homography(new(x.X, y.X, z.X), new(x.Y, y.Y, z.Y), new(x.Z, y.Z, z.Z));
    }
}
