using Texgraft.Geometry;
using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>Further materials over a surface, each over those before it.</summary>
/// <param name="Reliefs">The <see cref="ReliefRanks"/> of the samples under them all.</param>
internal sealed record Coating(SampleSet Reliefs, Coat[] Coats);

/// <summary>A material with a layout of its own, which shows only within its mask.</summary>
/// <param name="Reliefs">The <see cref="ReliefRanks"/> of its sample.</param>
internal sealed record Coat(SurfaceLayout Layout, SampleSet Reliefs, CoatMask Mask);

/// <summary>
/// Where a coat shows, as a level over the surface: it covers where that is above zero, once its border has moved it
/// from texel to texel. It knows nothing of UVs or resolution.
/// </summary>
/// <param name="Levels">For each corner of the faces.</param>
internal sealed record CoatMask(Subdivision Faces, float[] Levels, CoatBorder Border)
{
    public Vector3 LevelsOf(int face) => new(Levels.AsSpan(3 * face));

    /// <summary>Whether the coat can show anywhere on a face.</summary>
    public bool Touches(int face) =>
        LevelsOf(face) is var levels && MathF.Max(levels.X, MathF.Max(levels.Y, levels.Z)) > -Border.FineReach;
}

/// <summary>
/// What moves the border of a coat, in the unit of its level: noise, the relief under it, and its own.
/// </summary>
/// <param name="Softness">Half the range of levels over which the coat fades in.</param>
/// <param name="Raggedness">The height of the noise.</param>
/// <param name="Relief">What the deepest joint under it adds. It is negative if the coat seeks high places.</param>
/// <param name="Length">The size of the largest blotches, in the mesh's units.</param>
internal sealed record CoatBorder(float Softness, float Raggedness, float Relief, float Length, SolidNoise Noise)
{
    /// <summary>The broad octaves seldom add up to more than this, and are cut off there.</summary>
    private const float MostBroad = 0.7f;

    /// <summary>The heights of the two fine octaves.</summary>
    private const float Fine = 0.2f, Finest = 0.12f;

    /// <summary>What a coat's own relief counts beside that under it: tufts of moss come before the gaps.</summary>
    private const float OwnShare = 0.4f;

    /// <summary>The most that the coat's own relief and its softness can add to a level.</summary>
    public float OwnReach { get; } = OwnShare * MathF.Abs(Relief) + Softness;

    /// <summary>The same with the fine noise.</summary>
    public float NoiseReach => OwnReach + (Fine + Finest) * Raggedness;

    /// <summary>The same with all that changes from texel to texel.</summary>
    public float FineReach => NoiseReach + MathF.Abs(Relief);

    /// <summary>The same with everything: a level this far from zero is out of the border's reach.</summary>
    public float Reach => FineReach + MostBroad * Raggedness;

    /// <summary>The octaves that are broad enough to be read at the vertices alone.</summary>
    public float BroadNoise(Vector3 point) => Raggedness * Math.Clamp(
        0.5f * Octave(point, 1.5f) + 0.35f * Octave(point, 3.5f) + 0.25f * Octave(point, 8), -MostBroad, MostBroad);

    public float FineNoise(Vector3 point) => Raggedness * (Fine * Octave(point, 19) + Finest * Octave(point, 47));

    /// <summary>What the rank of the relief under the coat adds.</summary>
    public float Under(float rank) => Relief * (1 - 2 * float.ClampNative(rank, 0, 1));

    /// <summary>How much of the coat shows, from a level that lacks only the rank of its own relief.</summary>
    public float Weight(float level, float rank)
    {
        level += OwnShare * MathF.Abs(Relief) * (2 * float.ClampNative(rank, 0, 1) - 1);
        float share = float.ClampNative(0.5f + level / (2 * Softness), 0, 1);
        return share * share * (3 - 2 * share);
    }

    // Each octave is moved aside, or all would share the lattice point in the mesh's middle.
    private float Octave(Vector3 point, float cells) => Noise.At(point * (cells / Length) + new Vector3(cells));
}
