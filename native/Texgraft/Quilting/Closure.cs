using Texgraft.Analysis;
using Texgraft.Layouts;
using Texgraft.Matching;

namespace Texgraft.Quilting;

/// <summary>Stretches and shears a regular sample just enough for whole periods to fit round a tiling layout.</summary>
public static class Closure
{
    /// <summary>A misfit of up to so many feature pixels is left to the seams, which spares resampling.</summary>
    private const float Slack = 1;

    /// <summary>Beyond this share of its size, the layout is too small to hold the pattern at all.</summary>
    private const float MostStretch = 0.26f;

    /// <summary>The plan with its sources stretched, and its first lattice as the first source then has it.</summary>
    public static QuiltPlan Fit(QuiltPlan plan, Workers workers)
    {
        Lattice?[] lattices = [.. plan.Lattices];
        Source[] sources = [.. plan.Sources];
        for (int i = 0; i < sources.Length && plan.Tiling != Tiling.None; i++)
        {
            Source source = sources[i];
            if (plan.Lattices.ElementAtOrDefault(source.Sample) is { } inSample)
            {
                Lattice lattice = inSample.Transform(Inverse(source.ToSample));
                Matrix3x2 steps = Stretch(lattice, new Vector2(plan.Width, plan.Height) / plan.Unit, plan.Tiling);
                sources[i] = source.Warp(steps, plan.Unit, workers);
                lattices[source.Sample] = i == 0 ? lattice.Transform(Inverse(steps)) : lattices[source.Sample];
            }
        }

        return plan with { Sources = sources, Lattices = lattices };
    }

    /// <summary>Takes steps in a layout to steps in the sample, so that each side that tiles is a lattice shift.</summary>
    /// <param name="size">The layout, in feature pixels.</param>
    public static Matrix3x2 Stretch(Lattice lattice, Vector2 size, Tiling tiling)
    {
        Vector2 Step(Vector2 axis, float length, bool tiles)
        {
            Vector2 misfit = tiles ? lattice.Residue(axis * length) : default;
            return misfit.Length() <= Slack || misfit.Length() > MostStretch * length ? axis : axis - misfit / length;
        }

        Vector2 across = Step(Vector2.UnitX, size.X, tiling.HasFlag(Tiling.X));
        Vector2 down = Step(Vector2.UnitY, size.Y, tiling.HasFlag(Tiling.Y));
        return new Matrix3x2(across.X, across.Y, down.X, down.Y, 0, 0);
    }

    private static Matrix3x2 Inverse(Matrix3x2 matrix) => Matrix3x2.Invert(matrix, out Matrix3x2 inverse) ? inverse : matrix;
}
