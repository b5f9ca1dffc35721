namespace Texgraft.Samples;

/// <summary>An image of features, and which of its pixels may be copied.</summary>
public sealed class FeaturePlane(int width, int height)
{
    /// <summary>Spare values after the last row, so that several vectors can be loaded from any pixel.</summary>
    public const int Slack = 32;

    // A summed-area table of the excluded pixels; null when there are none.
    private int[]? excluded;
    private int? largestSquare;

    public int Width { get; } = width;

    public int Height { get; } = height;

    /// <summary>Row after row, and then the slack.</summary>
    public uint[] Values { get; } = new uint[width * height + Slack];

    public bool HasExclusions => excluded is not null;

    public ref uint this[int x, int y] => ref Values[y * Width + x];

    /// <summary>The feature of the pixel that holds a point, or of the nearest on the border.</summary>
    public uint Nearest(Vector2 point) => Values[IndexOf(point)];

    public int IndexOf(Vector2 point) =>
        Math.Clamp(float.ConvertToIntegerNative<int>(point.Y), 0, Height - 1) * Width
        + Math.Clamp(float.ConvertToIntegerNative<int>(point.X), 0, Width - 1);

    public FeaturePlane Copy()
    {
        var copy = new FeaturePlane(Width, Height) { excluded = excluded };
        Values.CopyTo(copy.Values, 0);
        return copy;
    }

    /// <summary>A copy, without marks, in which each pixel holds the mean of the 4 x 4 round it.</summary>
    public FeaturePlane Softened(Workers workers)
    {
        const uint Ones = 0x01010101;
        var copy = new FeaturePlane(Width, Height) { excluded = excluded };
        var lanes = new Vector<uint>(Feature.AllLanes);
        Vector<uint> Mean(Vector<uint> a, Vector<uint> b, uint rounding) =>
            ((a & lanes) + (b & lanes) + new Vector<uint>(rounding)) >>> 1 & lanes;
        Vector<uint> OfFour(uint[] values, int a, int b, int c, int d) =>
            Mean(Mean(new(values, a), new(values, b), Ones), Mean(new(values, c), new(values, d), Ones), 0);
        var lines = workers.Scratch(() => (new uint[Width + Slack], new uint[Width + Slack]).ToTuple());
        workers.For(Height, (y, worker) =>
        {
            var (down, both) = lines[worker];
            int RowAt(int offset) => Math.Clamp(y + offset, 0, Height - 1) * Width;
            for (int x = 0; x < Width; x += Vector<uint>.Count)
            {
                OfFour(Values, RowAt(-2) + x, RowAt(-1) + x, RowAt(0) + x, RowAt(1) + x).CopyTo(down, x + 2);
            }

            (down[0], down[1], down[Width + 2]) = (down[2], down[2], down[Width + 1]);
            for (int x = 0; x < Width; x += Vector<uint>.Count)
            {
                OfFour(down, x, x + 1, x + 2, x + 3).CopyTo(both, x);
            }

            Array.Copy(both, 0, copy.Values, y * Width, Width);
        });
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

    /// <summary>
    /// A copy whose excluded pixels hold other parts of the plane, so that nothing is matched on what they held.
    /// </summary>
    public FeaturePlane WithExcludedReplaced()
    {
        FeaturePlane copy = HasExclusions ? Copy() : this;
        int[] clear = HasExclusions ? [.. Enumerable.Range(0, Width * Height).Where(IsClear)] : [];
        for (int i = 0, next = 0; clear.Length > 0 && i < Width * Height; i++)
        {
            copy.Values[i] = IsClear(i) ? Values[i] : Values[clear[next++ % clear.Length]];
        }

        return copy;

        bool IsClear(int index) => this.IsClear(index % Width, index / Width, 1, 1);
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
        largestSquare = null;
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

    /// <summary>
    /// Whether the rectangle between two points lies inside the plane, and is free of excluded pixels.
    /// </summary>
    public bool IsClear(Vector2 low, Vector2 high)
    {
        int left = float.ConvertToIntegerNative<int>(low.X), top = float.ConvertToIntegerNative<int>(low.Y);
        int right = float.ConvertToIntegerNative<int>(high.X + 0.999f);
        int bottom = float.ConvertToIntegerNative<int>(high.Y + 0.999f);
        return low is { X: >= 0, Y: >= 0 } && right <= Width && bottom <= Height && right >= left && bottom >= top
            && IsClear(left, top, right - left, bottom - top);
    }

    /// <summary>Whether all the pixels that <see cref="Between"/> draws on may be copied.</summary>
    public bool IsClearAt(Vector2 point) => excluded is null || IsClear(point, point + Vector2.One);

    /// <summary>The side of the largest square that may be copied; 0 if everything is excluded.</summary>
    public int LargestSquare()
    {
        if (excluded is null)
        {
            return Math.Min(Width, Height);
        }

        return largestSquare ??= FindLargestSquare();
    }

    private int FindLargestSquare()
    {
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

    /// <summary>A bilinear look-up at pixel indices inside the plane. It is marked as its nearest pixel is.</summary>
    public uint Between(Vector2 point)
    {
        int x = float.ConvertToIntegerNative<int>(point.X), y = float.ConvertToIntegerNative<int>(point.Y);
        int right = Math.Min(x + 1, Width - 1), below = Math.Min(y + 1, Height - 1);
        uint across = (uint)float.ConvertToIntegerNative<int>((point.X - x) * 256);
        uint down = (uint)float.ConvertToIntegerNative<int>((point.Y - y) * 256);
        if ((across | down) == 0)
        {
            return this[x, y];
        }

        uint top = Feature.Mix(this[x, y], this[right, y], across);
        uint bottom = Feature.Mix(this[x, below], this[right, below], across);
        return Feature.Mix(top, bottom, down) | this[across < 128 ? x : right, down < 128 ? y : below] & Feature.Mark;
    }
}
