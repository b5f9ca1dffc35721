namespace Texgraft.Matching;

/// <summary>An image of features, and which of its pixels may be copied.</summary>
public sealed class FeaturePlane(int width, int height)
{
    // A summed-area table of the excluded pixels; null when there are none.
    private int[]? excluded;

    public int Width { get; } = width;

    public int Height { get; } = height;

    /// <summary>Row after row, with room after the last for a whole step of the distance kernel.</summary>
    public uint[] Values { get; } = new uint[width * height + WindowDistance.Step];

    public bool HasExclusions => excluded is not null;

    public ref uint this[int x, int y] => ref Values[y * Width + x];

    /// <summary>The feature of the pixel that holds a point, or of the nearest on the border.</summary>
    public uint Nearest(Vector2 point) => this[
        Math.Clamp(float.ConvertToIntegerNative<int>(point.X), 0, Width - 1),
        Math.Clamp(float.ConvertToIntegerNative<int>(point.Y), 0, Height - 1)];

    public void Exclude(Func<int, int, bool> isExcluded)
    {
        excluded = new int[(Width + 1) * (Height + 1)];
        for (int y = 0; y < Height; y++)
        {
            for (int x = 0, inRow = 0; x < Width; x++)
            {
                inRow += isExcluded(x, y) ? 1 : 0;
                excluded[(y + 1) * (Width + 1) + x + 1] = excluded[y * (Width + 1) + x + 1] + inRow;
            }
        }
    }

    /// <summary>Whether a rectangle inside the plane is free of excluded pixels.</summary>
    public bool IsClear(int x, int y, int width, int height)
    {
        int top = y * (Width + 1) + x, bottom = top + height * (Width + 1);
        return excluded is null || excluded[bottom + width] - excluded[bottom] == excluded[top + width] - excluded[top];
    }

    /// <summary>The side of the largest square that may be copied; 0 if everything is excluded.</summary>
    public int LargestSquare()
    {
        int side = excluded is null ? Math.Min(Width, Height) : 0;
        for (int y = 0; y + side < Height; y++)
        {
            for (int x = 0; x + side < Width; x++)
            {
                while (x + side < Width && y + side < Height && IsClear(x, y, side + 1, side + 1))
                {
                    side++;
                }
            }
        }

        return side;
    }
}
