using System.Runtime.CompilerServices;

namespace Texgraft.Core;

/// <summary>
/// Plane transforms with the same rounding on every processor. The framework's own may fuse a multiply with an add.
/// </summary>
public static class Affine
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Apply(this in Matrix3x2 transform, Vector2 point) =>
        transform.ApplyToStep(point) + transform.Translation;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 ApplyToStep(this in Matrix3x2 transform, Vector2 step) =>
        new Vector2(transform.M11, transform.M12) * step.X + new Vector2(transform.M21, transform.M22) * step.Y;

    /// <summary>The transform that undoes one, which must not collapse the plane.</summary>
    public static Matrix3x2 Inverse(this in Matrix3x2 transform)
    {
        Matrix3x2 steps = new Matrix3x2(transform.M22, -transform.M12, -transform.M21, transform.M11, 0, 0)
            * (1 / (transform.M11 * transform.M22 - transform.M12 * transform.M21));
        return steps with { Translation = -steps.ApplyToStep(transform.Translation) };
    }

    /// <summary>The sides of the smallest upright box round a transformed one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Extent(this in Matrix3x2 transform, Vector2 sides) =>
        Vector2.Abs(transform[0]) * sides.X + Vector2.Abs(transform[1]) * sides.Y;

    /// <summary>The transform that applies <paramref name="first"/> and then <paramref name="second"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix3x2 Then(this in Matrix3x2 first, in Matrix3x2 second) => Matrix3x2.Create(
        second.ApplyToStep(new Vector2(first.M11, first.M12)),
        second.ApplyToStep(new Vector2(first.M21, first.M22)),
        second.Apply(first.Translation));
}
