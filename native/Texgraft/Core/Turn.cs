using System.Runtime.CompilerServices;

namespace Texgraft.Core;

/// <summary>Plane vectors as complex numbers, where multiplying by a unit vector turns by its angle.</summary>
public static class Turn
{
    public static Vector2 Quarter => Vector2.UnitY;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Times(this Vector2 a, Vector2 b) => new(a.X * b.X - a.Y * b.Y, a.X * b.Y + a.Y * b.X);

    /// <summary>The product with the conjugate of <paramref name="b"/>: turns back by its angle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Against(this Vector2 a, Vector2 b) => new(a.X * b.X + a.Y * b.Y, a.Y * b.X - a.X * b.Y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Cross(this Vector2 a, Vector2 b) => a.X * b.Y - a.Y * b.X;

    /// <summary>The vector at length 1, or no turn at all if it has no length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Unit(this Vector2 a) => a.LengthSquared() is > 1e-36f and var square
        ? a / MathF.Sqrt(square)
        : Vector2.UnitX;

    public static Vector2 By(float angle) => new(MathF.Cos(angle), MathF.Sin(angle));

    /// <summary>The map that multiplies by a vector, and then adds a shift.</summary>
    public static Matrix3x2 ToMatrix(Vector2 turn, Vector2 shift = default) =>
        new(turn.X, turn.Y, -turn.Y, turn.X, shift.X, shift.Y);

    public static float Angle(this Vector2 a) => MathF.Atan2(a.Y, a.X);

    /// <summary>A vector in space after the least turn that takes one unit normal to another.</summary>
    public static Vector3 Bent(this Vector3 vector, Vector3 from, Vector3 to) =>
        vector - (from + to) * (Vector3.Dot(vector, from + to) / MathF.Max(1 + Vector3.Dot(from, to), 1e-6f))
        + to * (2 * Vector3.Dot(vector, from));

    /// <summary>The angle times 1, 2 or 4: the form in which the ways of a symmetric direction are all equal.</summary>
    public static Vector2 Power(this Vector2 unit, int ways) =>
        ways == 1 ? unit : unit.Times(unit).Power(ways / 2);

    /// <summary>One of the directions whose <see cref="Power"/> this is.</summary>
    public static Vector2 Root(this Vector2 unit, int ways) =>
        ways == 1 ? unit : (unit.X > -0.999999f ? (unit + Vector2.UnitX).Unit() : Quarter).Root(ways / 2);

    /// <summary>Of the ways of a symmetric direction, the one nearest to <paramref name="wanted"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Nearest(this Vector2 direction, int ways, Vector2 wanted)
    {
        if (ways == 4 && MathF.Abs(direction.Cross(wanted)) > MathF.Abs(Vector2.Dot(direction, wanted)))
        {
            direction = direction.Times(Quarter);
        }

        return ways > 1 && Vector2.Dot(direction, wanted) < 0 ? -direction : direction;
    }
}
