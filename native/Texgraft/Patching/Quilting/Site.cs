using System.Drawing;
using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>What a patch is laid for.</summary>
public enum Purpose
{
    /// <summary>To cover empty ground, joining what its sides overlap.</summary>
    Cover,

    /// <summary>To hide an old seam. It takes only what makes the seams cheaper, which may be nothing.</summary>
    Mend,

    /// <summary>To fill a hole whose rim cannot move, so that it must match the rim itself.</summary>
    Plug,
}

/// <summary>The window that one patch is laid in.</summary>
/// <param name="Box">In the layout's pixels; its sides are whole cells.</param>
/// <param name="Depth">How many cells in from its sides a seam is expected.</param>
public readonly record struct Site(Rectangle Box, int Depth, Purpose Purpose = Purpose.Cover)
{
    public Vector2 Corner => new(Box.X, Box.Y);

    public Vector2 Centre => Corner + new Vector2(Box.Width, Box.Height) / 2;

    /// <summary>Whether it spans so much of a source that all its windows there are nearly the same.</summary>
    public bool IsLargeFor(Source source, int downsampling) => Box.Width > 0.75f * source.Plane.Width * downsampling;
}

/// <summary>
/// A patch as later ones see it. No picture of the whole quilt is kept: they rebuild what they overlap.
/// </summary>
/// <param name="From">The corner of its window, in the source's pixels.</param>
/// <param name="Runs">The cells that it took, by rows.</param>
public sealed record Piece(Site Site, Source Source, Point From, CellRun[] Runs, Patch Patch)
{
    /// <summary>The cost of its whole seam, times the root of its penalty when it was chosen.</summary>
    public float Score { get; init; }

    /// <summary>The cells along its seam, each with the cost of the seam there.</summary>
    public SeamCell[] Seam { get; init; } = [];

    /// <summary>
    /// Who must have each of its cells when a patch is laid over it, by a pixel; null if all are free.
    /// </summary>
    public Func<Point, Claim>? ClaimOn { get; init; }
}

/// <summary>The cells of one row from Start up to End.</summary>
public readonly record struct CellRun(ushort Row, ushort Start, ushort End);

public readonly record struct SeamCell(ushort Column, ushort Row, ushort Cost);

/// <summary>An earlier site, and the whole turns round a tiling layout, in pixels, that bring it near.</summary>
public readonly record struct Neighbour(int Index, Size Shift);
