namespace Texgraft.Samples;

/// <summary>An image of features, and which of its pixels may be copied.</summary>
public sealed class FeaturePlane(int width, int height)
{
    /// <summary>Spare values after the last row, so that several vectors can be loaded from any pixel.</summary>
    public const int Slack = 32;

    // A summed-area table of the excluded pixels; null when there are none.
    private int[]? excluded;

    public int Width { get; } = width;

    public int Height { get; } = height;

    /// <summary>Row after row, and then the slack.</summary>
    public uint[] Values { get; } = new uint[width * height + Slack];

    public bool HasExclusions => excluded is not null;

    public ref uint this[int x, int y] => ref Values[y * Width + x];

    /// <summary>The feature of the pixel that holds a point, or of the nearest on the border.</summary>
    public uint Nearest(Vector2 point) => this[
        Math.Clamp(float.ConvertToIntegerNative<int>(point.X), 0, Width - 1),
        Math.Clamp(float.ConvertToIntegerNative<int>(point.Y), 0, Height - 1)];

    public FeaturePlane Copy()
    {
        var copy = new FeaturePlane(Width, Height) { excluded = excluded };
        Values.CopyTo(copy.Values, 0);
        return copy;
    }

    /// <summary>
    /// The plane with a margin round what is excluded, since filters and tone read a little past a patch. It stays as
    /// it is where the margin would take most of the room.
    /// </summary>
    public FeaturePlane WithMargin(int margin)
    {
        if (!HasExclusions || LargestSquare() < 4 * margin)
        {
            return this;
        }

        FeaturePlane copy = Copy();
        copy.Exclude((x, y) => !IsClearAround(x, y, margin));
        return copy;
    }

    /// <summary>Whether no excluded pixel lies within a reach of a point, which may be off the plane.</summary>
    public bool IsClearAround(int x, int y, int reach)
    {
        int left = Math.Clamp(x - reach, 0, Width), right = Math.Clamp(x + reach + 1, 0, Width);
        int top = Math.Clamp(y - reach, 0, Height), bottom = Math.Clamp(y + reach + 1, 0, Height);
        return IsClear(left, top, right - left, bottom - top);
    }

    /// <summary>A copy with a mirrored rim, no wider than the plane, all round.</summary>
    public FeaturePlane Pad(int rim, Workers workers)
    {
        var padded = new FeaturePlane(Width + 2 * rim, Height + 2 * rim);
        int Mirror(int at, int length) => at < rim ? rim - 1 - at : Math.Min(at - rim, 2 * length - 1 - (at - rim));
        workers.For(padded.Height, (y, _) =>
        {
            for (int x = 0, row = Mirror(y, Height); x < padded.Width; x++)
            {
                padded[x, y] = this[Mirror(x, Width), row];
            }
        });
        if (HasExclusions)
        {
            padded.Exclude((x, y) => !IsClear(Mirror(x, Width), Mirror(y, Height), 1, 1));
        }

        return padded;
    }

    /// <summary>
    /// A bilinear copy. A pixel is excluded if any that it draws on is, and marked as its nearest is.
    /// </summary>
    /// <param name="toThis">Takes points of the copy to points of this plane.</param>
    public FeaturePlane Resample(Matrix3x2 toThis, int width, int height, Workers workers)
    {
        var copy = new FeaturePlane(width, height);
        var last = new Vector2(Width - 1, Height - 1);
        Vector2 Point(int x, int y) => Vector2.ClampNative(
            toThis[0] * (x + 0.5f) + toThis[1] * (y + 0.5f) + toThis[2] - new Vector2(0.5f), Vector2.Zero, last);
        workers.For(height, (y, _) =>
        {
            for (int x = 0; x < width; x++)
            {
                copy[x, y] = Between(Point(x, y));
            }
        });
        if (HasExclusions)
        {
            int reach = (int)(MathF.Sqrt(MathF.Abs(toThis.GetDeterminant())) / 2 + 0.25f);
            copy.Exclude((x, y) =>
            {
                Vector2 low = Vector2.Max(Point(x, y) - new Vector2(reach), Vector2.Zero);
                Vector2 high = Vector2.Min(Point(x, y) + new Vector2(reach + 0.999f), last);
                return !IsClear((int)low.X, (int)low.Y, (int)high.X - (int)low.X + 1, (int)high.Y - (int)low.Y + 1);
            });
        }

        return copy;
    }

    /// <param name="flags">One for each pixel, row after row.</param>
    public void Exclude(bool[] flags) => Exclude((x, y) => flags[y * Width + x]);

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
        if (excluded is null)
        {
            return Math.Min(Width, Height);
        }

        int side = 0;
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

    private uint Between(Vector2 point)
    {
        int x = float.ConvertToIntegerNative<int>(point.X), y = float.ConvertToIntegerNative<int>(point.Y);
        int right = Math.Min(x + 1, Width - 1), below = Math.Min(y + 1, Height - 1);
        uint across = (uint)float.ConvertToIntegerNative<int>((point.X - x) * 256);
        uint down = (uint)float.ConvertToIntegerNative<int>((point.Y - y) * 256);
        uint top = Feature.Mix(this[x, y], this[right, y], across);
        uint bottom = Feature.Mix(this[x, below], this[right, below], across);
        return Feature.Mix(top, bottom, down) | this[across < 128 ? x : right, down < 128 ? y : below] & Feature.Mark;
    }
}
