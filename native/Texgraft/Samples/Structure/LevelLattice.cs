namespace Texgraft.Samples;

/// <summary>A pattern as it is set out on a wall: turned so that its rows are level, or its stripes upright.</summary>
/// <param name="Lattice">The same lattice, with its first vector along the rows if it has two.</param>
/// <param name="Tilt">The turn from level to the way that the rows run in the sample.</param>
public sealed record LevelLattice(Lattice Lattice, Vector2 Tilt)
{
    /// <summary>The tangent of 5 degrees. A pattern that is tilted further is meant to be.</summary>
    private const float MostTilt = 0.0875f;

    /// <summary>The shift along the rows after which the pattern repeats; 0 if any shift will do.</summary>
    public float Repeat => Lattice.First.Against(Tilt) is var first && !IsLevel(first.Times(Turn.Quarter))
        ? first.LengthSquared() / MathF.Abs(first.X)
        : 0;

    /// <summary>Null if no short step of the lattice is level, so that it has no rows.</summary>
    public static LevelLattice? Of(Lattice lattice)
    {
        var (_, first, second) = lattice;
        if (lattice.IsStripes)
        {
            Vector2 nearest = first.Unit().Nearest(4, Vector2.UnitX);
            return new(lattice, IsLevel(nearest) ? nearest : Vector2.UnitX);
        }

        // Each of these steps spans the lattice together with the one beside it.
        (Vector2 Along, Vector2 Up)[] bases =
        [
            (first, second), (second, first), (first + second, first), (first - second, first),
            (2 * first + second, first), (2 * first - second, first),
            (2 * second + first, second), (2 * second - first, second),
        ];
        return bases.Where(basis => IsLevel(basis.Along)).Select(basis => new LevelLattice(
            lattice with { First = basis.Along, Second = basis.Up }, basis.Along.Unit().Nearest(2, Vector2.UnitX)))
            .FirstOrDefault();
    }

    private static bool IsLevel(Vector2 step) => MathF.Abs(step.Y) < MostTilt * MathF.Abs(step.X);
}
