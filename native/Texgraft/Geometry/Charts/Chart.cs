using Texgraft.Samples;

namespace Texgraft.Geometry;

/// <summary>A face as it lies in a chart.</summary>
/// <param name="Misfit">0 where a patch lies as the field asks; about 1 where it is badly stretched or turned.</param>
public readonly record struct ChartFace(int Face, FlatTriangle Corners, float Misfit)
{
    /// <summary>Whether the patch comes on to it turned, so that only a seam should lie there.</summary>
    public bool IsGuest { get; init; }
}

/// <summary>
/// A piece of the surface laid flat, in the sample's pixels, with the sample's top towards -y. Its first face is at the
/// centre, (0, 0).
/// </summary>
/// <param name="Radius">How far a patch on it may reach. Faces on the rim stick out further.</param>
/// <param name="Walls">
/// Its edges past which the surface goes on, as pairs of points. A seam must stay inside them.
/// </param>
public sealed record Chart(ChartFace[] Faces, Vector2[] Walls, float Radius)
{
    public int Centre => Faces[0].Face;

    /// <summary>Where the chart lies in the pattern that the surface agreed on; null if it keeps to none.</summary>
    public PatternAnchor? Anchor { get; init; }
}
