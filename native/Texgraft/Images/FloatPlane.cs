using System.Runtime.InteropServices;

namespace Texgraft.Images;

/// <summary>One number for each pixel or cell, row after row. As a mask it holds 0 and 1.</summary>
/// <param name="cleared">False leaves a large plane untouched until the workers fill it, each its own rows.</param>
public sealed class FloatPlane(int width, int height, bool cleared = true)
{
    public int Width => width;

    public int Height => height;

    public int LongSide => Math.Max(width, height);

    public Vector2 Size => new(width, height);

    public float[] Values { get; } = Allocate(width * height, cleared);

    public ref float this[int x, int y] => ref Values[y * width + x];

    public static FloatPlane From(int width, int height, Func<int, int, float> value)
    {
        var plane = new FloatPlane(width, height, cleared: false);
        for (int y = 0; y < height; y++)
        {
            Span<float> row = plane.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = value(x, y);
            }
        }

        return plane;
    }

    /// <summary>Adds a multiple of one run of numbers to another, which is no longer.</summary>
    public static void AddScaled(Span<float> sums, ReadOnlySpan<float> values, float factor)
    {
        ref float sum = ref MemoryMarshal.GetReference(sums);
        ref float value = ref MemoryMarshal.GetReference(values[..sums.Length]);
        int i = 0;
        for (; i <= sums.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            var at = (nuint)i;
            (Vector.LoadUnsafe(ref sum, at) + Vector.LoadUnsafe(ref value, at) * factor).StoreUnsafe(ref sum, at);
        }

        for (; i < sums.Length; i++)
        {
            sums[i] += values[i] * factor;
        }
    }

    /// <summary>The sum of three planes, such as red, green and blue, each times its own factor.</summary>
    public static FloatPlane Project(FloatPlane[] planes, Vector3 axis)
    {
        var sum = new FloatPlane(planes[0].Width, planes[0].Height);
        for (int index = 0; index < planes.Length; index++)
        {
            AddScaled(sum.Values, planes[index].Values, axis[index]);
        }

        return sum;
    }

    public Span<float> Row(int y) => Values.AsSpan(y * width, width);

    /// <summary>
    /// Copies a row that may lie outside, with as many pixels before and after it as there is room for.
    /// </summary>
    public void ReadPadded(int y, bool wraps, Span<float> padded)
    {
        Span<float> row = Row(Wrapping.Index(y, height, wraps));
        int margin = (padded.Length - width) / 2;
        row.CopyTo(padded[margin..]);
        for (int i = 0; i < margin; i++)
        {
            padded[i] = row[Wrapping.Index(i - margin, width, wraps)];
            padded[margin + width + i] = row[Wrapping.Index(width + i, width, wraps)];
        }
    }

    /// <summary>A bilinear look-up, at a point from (0, 0) to (1, 1).</summary>
    public float At(Vector2 unit)
    {
        Vector2 at = Filter.Inside(unit * Size, Size - Vector2.One);
        int x = (int)at.X, y = (int)at.Y, right = Math.Min(x + 1, width - 1), below = Math.Min(y + 1, height - 1);
        float top = this[x, y] + (this[right, y] - this[x, y]) * (at.X - x);
        float bottom = this[x, below] + (this[right, below] - this[x, below]) * (at.X - x);
        return top + (bottom - top) * (at.Y - y);
    }

    /// <summary>The centre of a pixel, from (0, 0) to (1, 1).</summary>
    public Vector2 Centre(int x, int y) => new Vector2(x + 0.5f, y + 0.5f) / Size;

    public Vector2 Centre(int index) => Centre(index % width, index / width);

    public FloatPlane Copy()
    {
        var copy = new FloatPlane(width, height, cleared: false);
        Values.CopyTo(copy.Values, 0);
        return copy;
    }

    public FloatPlane Select(Func<float, float> change)
    {
        FloatPlane result = Copy();
        foreach (ref float value in result.Values.AsSpan())
        {
            value = change(value);
        }

        return result;
    }

    public FloatPlane Zip(FloatPlane other, Func<float, float, float> combine)
    {
        FloatPlane result = Copy();
        float[] values = result.Values, others = other.Values;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = combine(values[i], others[i]);
        }

        return result;
    }

    /// <summary>The mask of the values above a threshold.</summary>
    public FloatPlane Above(float threshold) => Select(value => value > threshold ? 1 : 0);

    public FloatPlane Times(FloatPlane other) => Zip(other, (a, b) => a * b);

    public FloatPlane Minus(FloatPlane other)
    {
        FloatPlane result = Copy();
        AddScaled(result.Values, other.Values, -1);
        return result;
    }

    public FloatPlane Transposed() => From(height, width, (x, y) => this[y, x]);

    /// <summary>The mean, with weights if they are given. It is 0 where nothing has weight.</summary>
    public float Mean(FloatPlane? weights = null)
    {
        double sum = 0, total = 1e-30;
        for (int i = 0; i < Values.Length; i++)
        {
            float weight = weights is null ? 1 : weights.Values[i];
            (sum, total) = (sum + Values[i] * weight, total + weight);
        }

        return (float)(sum / total);
    }

    public float Deviation(FloatPlane weights)
    {
        float mean = Mean(weights);
        return MathF.Sqrt(Select(value => (value - mean) * (value - mean)).Mean(weights));
    }

    /// <summary>The value that a share of those under a mask stay below, judged on a spread of them.</summary>
    public float Quantile(float share, FloatPlane? mask = null)
    {
        // So many place a quantile to within about a hundredth of the values.
        const int Enough = 4096;
        List<float> picked = [];
        var random = new RandomStream(0);
        for (int step = Values.Length / Enough + 1, start = 0; start + step <= Values.Length; start += step)
        {
            int i = start + random.Below(step);
            if (mask is null || mask.Values[i] > 0.5f)
            {
                picked.Add(Values[i]);
            }
        }

        picked.Sort();
        return picked.Count > 0 ? picked[(int)(share * (picked.Count - 1))] : 0;
    }

    /// <summary>A large plane is pinned, so that it can lie on huge pages, and is first touched after that.</summary>
    private static unsafe float[] Allocate(int count, bool cleared)
    {
        // The floats in one huge page.
        const int Large = 1 << 19;
        if (cleared || count < Large)
        {
            return cleared ? new float[count] : GC.AllocateUninitializedArray<float>(count);
        }

        float[] values = GC.AllocateUninitializedArray<float>(count, pinned: true);
        fixed (float* first = values)
        {
            HugePages.Advise((nint)first, (long)count * sizeof(float));
        }

        return values;
    }
}
