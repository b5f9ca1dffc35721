namespace Texgraft.Samples;

/// <summary>
/// Makes whichever of height, normal, roughness and occlusion a sample lacks. All come from one plane of heights, and
/// that from the best source at hand: a normal map, a height map, or else the colours. It reads its source's rows as
/// they are warped.
/// </summary>
internal sealed class DerivedMaps
{
    public static readonly SwitchOption Derive = new(
        "derive_maps", true, "Derive Maps",
        "Adds the maps 'height', 'normal', 'roughness' and 'occlusion' where the sample has none. They are plausible, "
        + "not measured.");

    public static readonly NumberOption Strength = new(
        "relief_strength", 1, 0, 8, "", "Relief Strength", "How steep the derived relief is.");

    public static readonly SwitchOption Invert = new(
        "invert_relief", false, "Invert Relief", "Swaps high and low in the derived maps.");

    /// <summary>How far roughness strays from its preset, between the highest and the lowest places.</summary>
    private const float RoughnessRange = 0.2f;

    private readonly Run run;
    private readonly HeightGuess guess;
    private readonly string[] missing;
    private FloatPlane[] planes = [];

    private DerivedMaps(Run run, Map source, string[] missing)
    {
        (this.run, this.missing, Source, guess) = (run, missing, source, run.Get(HeightGuess.Found));
        Finding = source.Kind == MapKind.Colour
            ? new Finding("colour", $"derived {guess.Preset.Name} relief", guess.Confidence)
            : new Finding(source.IsNormal ? "normal" : "height", $"derived {string.Join(" and ", missing)}", 0.9f);
    }

    /// <summary>The map that the others are derived from, and whose resolution they take.</summary>
    public Map Source { get; }

    public Finding Finding { get; }

    /// <summary>Nothing, if the step is off or no map is missing.</summary>
    public static DerivedMaps? For(Run run, Map colour, Map[] given)
    {
        Map? normal = Array.Find(given, map => map.IsNormal);
        Map? height = Array.Find(given, map => map.Kind == MapKind.Height);
        (string Name, bool IsGiven)[] maps =
        [
            ("height", height is not null), ("normal", normal is not null),
            ("roughness", given.Any(map => map.Name == "roughness")),
            ("occlusion", given.Any(map => map.Name == "occlusion")),
        ];
        string[] missing = [.. maps.Where(map => !map.IsGiven).Select(map => map.Name)];
        return run.Get(Derive) && missing.Length > 0 ? new DerivedMaps(run, normal ?? height ?? colour, missing) : null;
    }

    /// <summary>Where the source's rows go, once it is warped to this size.</summary>
    public RowSink Reader(int width, int height)
    {
        planes = [.. Enumerable.Range(0, Source.IsNormal ? 2 : 1).Select(_ => new FloatPlane(width, height, false))];
        int channels = Source.Image.Channels;
        return Source.Kind switch
        {
            MapKind.Colour => (y, colours) => guess.ReadCues(colours, channels, planes[0].Row(y)),
            MapKind.Height => ReadHeights,
            _ => ReadSlopes,
        };
    }

    /// <summary>Writes the missing maps, at the depth of the source. Heights get 16 bits at least.</summary>
    public void Write()
    {
        var pyramid = new Pyramid(run.Workers, run.Get(Straightening.Found).IsFinished);
        var (heights, scale) = Heights(pyramid);
        List<FloatPlane> levels = pyramid.Levels(heights, 512);
        float low = levels[^1].Quantile(0.001f), high = levels[^1].Quantile(0.999f);

        // The range leaves room for the peaks that halving has worn down.
        float sign = run.Get(Invert) ? -1 : 1, range = 1.5f * (high - low) + 1e-12f, middle = (high + low) / 2;
        scale *= sign * run.Get(Strength);
        run.Report.Set("relief_preset", guess.Preset.Name);
        run.Report.Set("height_scale", MathF.Abs(scale) * range / heights.Width);

        var shape = new Shape(heights.Width, heights.Height, 1, Source.Image.Type);
        float rougher = -sign * RoughnessRange / range;
        Shape deep = shape.Type == ElementType.UInt8 ? shape with { Type = ElementType.UInt16 } : shape;
        Output("height", deep, map => Store(heights, sign / range, 0.5f - sign * middle / range, map));
        Output("roughness", shape, map => Store(heights, rougher, guess.Preset.Roughness - rougher * middle, map));
        Output("normal", shape with { Channels = 3 }, map => StoreNormals(heights, scale, pyramid.Wraps, map));
        Output("occlusion", shape, map =>
        {
            FloatPlane open = Occlusion.Of(levels, scale, pyramid);
            if (open.Size != heights.Size)
            {
                pyramid.AddDoubled(heights, 0, open);
                open = heights;
            }

            Store(open, 1, 0, map);
        });
    }

    private void Output(string name, Shape shape, Action<Raster> draw)
    {
        if (missing.Contains(name))
        {
            draw(run.Outputs.Create("maps." + name, shape));
        }
    }

    /// <summary>The heights, and the factor that takes them to pixels.</summary>
    private (FloatPlane Heights, float Scale) Heights(Pyramid pyramid)
    {
        if (Source.IsNormal)
        {
            return (Slopes.Integrate(planes[0], planes[1], pyramid), 1);
        }

        if (Source.Kind == MapKind.Height)
        {
            // A height map does not say how high white is, so it is made as steep as the preset.
            FloatPlane small = pyramid.Levels(planes[0], 1024)[^1];
            return (planes[0], guess.Preset.Slope * planes[0].Width / small.Width / (Slopes.Steepness(small) + 1e-5f));
        }

        guess.Shape(planes[0], pyramid);
        return (planes[0], planes[0].LongSide);
    }

    private void ReadHeights(int y, Span<Vector4> colours)
    {
        for (int x = 0; x < colours.Length; x++)
        {
            planes[0][x, y] = colours[x].X;
        }
    }

    private void ReadSlopes(int y, Span<Vector4> colours)
    {
        for (int x = 0; x < colours.Length; x++)
        {
            (planes[0][x, y], planes[1][x, y]) = Slopes.OfNormal(colours[x], Source);
        }
    }

    private void Store(FloatPlane plane, float factor, float offset, Raster map) =>
        run.Workers.ForBlocks(plane.Height, 32, (start, end) =>
        {
            var values = new float[plane.Width];
            for (int y = start; y < end; y++)
            {
                Array.Fill(values, offset);
                FloatPlane.AddScaled(values, plane.Row(y), factor);
                map.WriteElements(y, values);
            }
        });

    private void StoreNormals(FloatPlane heights, float scale, bool wraps, Raster map) =>
        run.Workers.ForBlocks(heights.Height, 32, (start, end) =>
        {
            int width = heights.Width, room = width + Vector<float>.Count;
            float[] padded = new float[width + 2], values = new float[3 * width];
            float[] across = new float[room], down = new float[room], up = new float[room];
            for (int y = start; y < end; y++)
            {
                Slopes.OfRow(heights, y, wraps, padded, across.AsSpan(0, width), down.AsSpan(0, width));
                for (int x = 0; x < width; x += Vector<float>.Count)
                {
                    Vector<float> red = new Vector<float>(across, x) * -scale;
                    Vector<float> green = new Vector<float>(down, x) * scale, half = new(0.5f);
                    Vector<float> blue = half / Vector.SquareRoot(red * red + green * green + Vector<float>.One);
                    (red * blue + half).CopyTo(across, x);
                    (green * blue + half).CopyTo(down, x);
                    (blue + half).CopyTo(up, x);
                }

                for (int x = 0; x < width; x++)
                {
                    (values[3 * x], values[3 * x + 1], values[3 * x + 2]) = (across[x], down[x], up[x]);
                }

                map.WriteElements(y, values);
            }
        });
}
