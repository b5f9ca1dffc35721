namespace Texgraft.Samples;

/// <summary>The shifts at which a regular sample's whole pattern repeats.</summary>
/// <param name="Regularity">The mean correlation at those shifts, from 0 to 1.</param>
/// <param name="First">The shortest shift; for stripes, the step from one to the next, square to them.</param>
/// <param name="Second">The next shortest in another direction; zero for stripes.</param>
public sealed record Lattice(float Regularity, Vector2 First, Vector2 Second)
{
    public bool IsStripes => Second == Vector2.Zero;

    /// <summary>A shift in periods along each vector. For stripes the second is 0.</summary>
    public Vector2 Periods(Vector2 shift) => IsStripes
        ? new Vector2(Vector2.Dot(shift, First) / First.LengthSquared(), 0)
        : new Vector2(shift.Cross(Second), First.Cross(shift)) / First.Cross(Second);

    /// <summary>
    /// What is left of a shift once whole periods are taken out: zero if it keeps the pattern in phase.
    /// </summary>
    public Vector2 Residue(Vector2 shift) => Shift(Periods(shift));

    /// <summary>The shortest shift that changes the phase by so many periods.</summary>
    public Vector2 Shift(Vector2 periods)
    {
        Vector2 part = periods - Vector2.Round(periods);
        return First * part.X + Second * part.Y;
    }

    /// <summary>The lattice after a linear change of coordinates.</summary>
    public Lattice Transform(Matrix3x2 change)
    {
        change.Translation = default;
        Vector2 first = change.Apply(First);
        if (!IsStripes)
        {
            return this with { First = first, Second = change.Apply(Second) };
        }

        Vector2 along = Vector2.Normalize(change.Apply(new Vector2(-First.Y, First.X)));
        return this with { First = first - along * Vector2.Dot(first, along) };
    }
}
