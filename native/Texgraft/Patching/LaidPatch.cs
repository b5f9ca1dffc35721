using Texgraft.Layouts;

namespace Texgraft.Patching;

/// <summary>About what will show of a patch once its neighbours have had their share, in its coordinates.</summary>
public readonly record struct Footprint(Vector2 Centre, Vector2 Size);

/// <summary>A stretch of a seam that a further patch might hide, by its dearest point.</summary>
public readonly record struct Fault(int Patch, Vector2 Point, float Cost);

/// <summary>
/// A patch as later ones see it. No picture of the whole target is kept: each window rebuilds what it overlaps.
/// </summary>
/// <param name="ToImage">Takes the patch's coordinates to those of its image, in the patch's pixels.</param>
public sealed record LaidPatch(SearchImage Image, Matrix3x2 ToImage, Patch Patch)
{
    public Footprint Footprint { get; init; }

    /// <summary>The side of the cells of its window.</summary>
    public int Cell { get; init; }

    /// <summary>What a seam cost in each of those cells. Null if it met nothing.</summary>
    public CostGrid? Costs { get; init; }

    public Fault[] Faults { get; init; } = [];
}

/// <summary>The cost of a seam through each cell of a window, in a byte.</summary>
public sealed class CostGrid
{
    /// <summary>A byte holds a cost's root, and this for the cost between unrelated pixels.</summary>
    private const float Levels = 60;

    private readonly byte[] levels;
    private readonly Vector2 origin;
    private readonly int columns, rows, cell;

    public CostGrid(Window window, Overlap overlap)
    {
        (origin, columns, rows, cell) = (window.Origin, window.Columns, window.Rows, window.Cell);
        levels = new byte[overlap.Count];
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i] = window.States[i] != CellState.Known
                ? byte.MaxValue
                : (byte)MathF.Min(
                    byte.MaxValue, Levels * MathF.Sqrt((float)overlap.Costs[i] / Overlap.Unrelated) + 0.5f);
        }
    }

    /// <summary>
    /// The cost of the seam by a point: that of the cheapest of the four cells round it, since a seam keeps to those.
    /// </summary>
    public float At(Vector2 point)
    {
        Vector2 at = (point - origin) / cell - new Vector2(0.5f);
        int left = Math.Clamp((int)at.X, 0, columns - 1), right = Math.Min(left + 1, columns - 1);
        int top = Math.Clamp((int)at.Y, 0, rows - 1) * columns, bottom = Math.Min(top + columns, (rows - 1) * columns);
        int upper = Math.Min(levels[top + left], levels[top + right]);
        float root = Math.Min(upper, Math.Min(levels[bottom + left], levels[bottom + right])) / Levels;
        return root * root;
    }
}
