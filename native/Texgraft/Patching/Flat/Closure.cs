using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>Stretches and shears a regular sample just enough for whole periods to fit round a tiling layout.</summary>
public static class Closure
{
    /// <summary>A misfit of up to so many pixels is left to the seams, which spares resampling.</summary>
    private const float Slack = 1;

    /// <summary>Beyond this share of its size, the layout is too small to hold the pattern at all.</summary>
    private const float MostStretch = 0.34f;

    /// <summary>The plan with its poses stretched.</summary>
    /// <param name="size">The layout, in pixels.</param>
    public static PatchPlan Fit(PatchPlan plan, Vector2 size, Tiling tiling)
    {
        Matrix3x2 Closed(Pose pose) => plan.Patterns[pose.Sample] is { } pattern
            ? Stretch(pattern.Lattice.Transform(pose.Steps.Inverse()), size, tiling).Then(pose.Steps)
            : pose.Steps;
        return plan with { Poses = Array.ConvertAll(plan.Poses, pose => pose with { Steps = Closed(pose) }) };
    }

    /// <summary>
    /// Takes steps in a layout to steps in the sample, so that each side that tiles is a lattice shift.
    /// </summary>
    /// <param name="size">The layout, in the lattice's unit.</param>
    public static Matrix3x2 Stretch(Lattice lattice, Vector2 size, Tiling tiling) =>
        Stretch(lattice, size, size, tiling);

    /// <summary>The same, with each side's misfit made up <paramref name="within"/> a shorter length.</summary>
    public static Matrix3x2 Stretch(Lattice lattice, Vector2 size, Vector2 within, Tiling tiling)
    {
        Vector2 Step(Vector2 axis, float length, float over, bool tiles)
        {
            Vector2 misfit = tiles ? Misfit(lattice, axis, length) : default;
            return misfit.Length() <= Slack || misfit.Length() > MostStretch * over ? axis : axis - misfit / over;
        }

        Vector2 across = Step(Vector2.UnitX, size.X, within.X, tiling.HasFlag(Tiling.X));
        Vector2 down = Step(Vector2.UnitY, size.Y, within.Y, tiling.HasFlag(Tiling.Y));
        return new Matrix3x2(across.X, across.Y, down.X, down.Y, 0, 0);
    }

    /// <summary>
    /// How far a side passes the lattice point that suits it best. A slant shows far more than a stretch.
    /// </summary>
    private static Vector2 Misfit(Lattice lattice, Vector2 axis, float length)
    {
        Vector2 nearest = lattice.Residue(axis * length), weights = axis + (Vector2.One - axis) * 4;
        return Enumerable.Range(0, 9).Select(i => nearest + lattice.First * (i % 3 - 1) + lattice.Second * (i / 3 - 1))
            .MinBy(misfit => (misfit * weights).LengthSquared());
    }
}
