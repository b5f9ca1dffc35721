namespace Texgraft.Images;

/// <summary>The shapes of small masks. What lies past the border neither grows in nor eats away.</summary>
public static class Morphology
{
    public static FloatPlane Not(this FloatPlane mask) => mask.Select(value => 1 - value);

    public static FloatPlane Or(this FloatPlane mask, FloatPlane other) => mask.Zip(other, MathF.Max);

    /// <summary>Grows the mask by a disc.</summary>
    public static FloatPlane Dilate(this FloatPlane mask, float radius)
    {
        var touched = new FloatPlane(mask.Width, mask.Height);
        int reach = (int)radius;
        var padded = new float[mask.Width + 2 * reach];
        for (int y = 0; y < mask.Height; y++)
        {
            for (int down = -reach; down <= reach; down++)
            {
                mask.ReadPadded(y + down, false, padded);
                int half = (int)MathF.Sqrt(radius * radius - down * down);
                for (int across = -half; across <= half; across++)
                {
                    FloatPlane.AddScaled(touched.Row(y), padded.AsSpan(reach + across), 1);
                }
            }
        }

        return touched.Above(0);
    }

    /// <summary>Drops what a disc does not fit into: erodes, and then dilates.</summary>
    public static FloatPlane Open(this FloatPlane mask, float radius) =>
        mask.Not().Dilate(radius).Not().Dilate(radius);

    /// <summary>The pixels of each connected part, by index. Pixels connect along their sides.</summary>
    public static List<int[]> Components(this FloatPlane mask)
    {
        List<int[]> components = [];
        bool[] waiting = Array.ConvertAll(mask.Values, value => value > 0);
        List<int> found = [];
        for (int start = 0; start < waiting.Length; start++)
        {
            Visit(start, true);
            for (int i = 0; i < found.Count; i++)
            {
                int at = found[i], x = at % mask.Width;
                Visit(at - 1, x > 0);
                Visit(at + 1, x + 1 < mask.Width);
                Visit(at - mask.Width, at >= mask.Width);
                Visit(at + mask.Width, at + mask.Width < waiting.Length);
            }

            if (found.Count > 0)
            {
                components.Add([.. found]);
                found.Clear();
            }
        }

        return components;

        void Visit(int index, bool exists)
        {
            if (exists && waiting[index])
            {
                waiting[index] = false;
                found.Add(index);
            }
        }
    }

    /// <summary>A mask of this one's size that holds just the given parts.</summary>
    public static FloatPlane Only(this FloatPlane mask, IEnumerable<int[]> components)
    {
        var result = new FloatPlane(mask.Width, mask.Height);
        foreach (int index in components.SelectMany(component => component))
        {
            result.Values[index] = 1;
        }

        return result;
    }
}
