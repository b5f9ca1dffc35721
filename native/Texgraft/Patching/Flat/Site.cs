using System.Drawing;

namespace Texgraft.Patching;

/// <summary>
/// Where one patch is laid on an image. Both rectangles are in the layout's pixels, and are whole cells.
/// </summary>
/// <param name="Box">Its window.</param>
/// <param name="Core">The part that it answers for. A site without one mends a seam.</param>
/// <param name="Group">The poses that it takes.</param>
public readonly record struct Site(Rectangle Box, Rectangle Core, int Cell, int Group = 0)
{
    public Vector2 Corner => new(Box.X, Box.Y);

    public Vector2 Centre => Corner + new Vector2(Box.Width, Box.Height) / 2;

    /// <summary>The site of some cells, with a reach of further cells to each side.</summary>
    public static Site Round(Rectangle core, Size reach, int cell, int group = 0)
    {
        core = new Rectangle(core.X * cell, core.Y * cell, core.Width * cell, core.Height * cell);
        return new Site(Rectangle.Inflate(core, reach.Width * cell, reach.Height * cell), core, cell, group);
    }
}
