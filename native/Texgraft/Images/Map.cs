namespace Texgraft.Images;

/// <summary>What a map's values mean, as told by its name.</summary>
public enum MapKind
{
    /// <summary>The sample itself.</summary>
    Colour,
    Height,

    /// <summary>Tangent-space normals with +Y up.</summary>
    Normal,

    /// <summary>Tangent-space normals with +Y down.</summary>
    NormalDx,
    Other,
}

/// <summary>
/// One image of a sample's set. It is addressed in the pixels of the sample, whatever its own resolution.
/// </summary>
public sealed class Map
{
    /// <summary>Each level has half the area of the last, so none is much softer than what is asked for.</summary>
    private const float LevelStep = 1.41421356f;

    /// <summary>The least share of a mask that is black or white. The rest is its soft outlines.</summary>
    private const float MaskPolarity = 0.8f;

    private readonly Progress? progress;
    private readonly Raster?[] levels;
    private readonly Lock making = new();
    private Moments? moments;
    private Extremes? extremes;

    /// <param name="name">Empty for the sample itself.</param>
    /// <param name="progress">Lets a cancel stop the passes over a large image, which are made on demand.</param>
    public Map(string name, Raster image, Vector2 sampleSize, Progress? progress = null)
    {
        (Name, Image, SampleSize, this.progress) = (name, image, sampleSize, progress);
        Kind = name switch
        {
            "" => MapKind.Colour,
            "height" or "displacement" => MapKind.Height,
            "normal" => MapKind.Normal,
            "normal_dx" => MapKind.NormalDx,
            _ => MapKind.Other,
        };
        levels = new Raster?[2 * BitOperations.Log2((uint)Math.Max(image.Width, image.Height)) + 3];
        levels[0] = image;
        OutputName = Kind == MapKind.Colour ? "image" : "maps." + Name;
    }

    public string Name { get; }

    public MapKind Kind { get; }

    public Raster Image { get; }

    public bool IsNormal => Kind is MapKind.Normal or MapKind.NormalDx;

    /// <summary>The size of the photo that the map belongs to.</summary>
    public Vector2 SampleSize { get; }

    public Vector4 Mean => (moments ??= Moments.Of(Image)).Mean;

    public Vector4 Deviation => (moments ??= Moments.Of(Image)).Deviation;

    /// <summary>
    /// 1 in each lane whose values mean more or less of something, and 0 in each that is a mask, where they mean yes or
    /// no. A metallic map is one, also as a channel of a packed map. A photo is one only if all its channels are.
    /// </summary>
    public Vector4 GradedLanes
    {
        get
        {
            Vector4 lanes = Texels.Lanes(Image.Channels - (HasAlpha ? 1 : 0));
            Vector4 graded =
                Vector4.LessThan((moments ??= Moments.Of(Image)).Polarity, new Vector4(MaskPolarity)) & lanes;
            return Kind == MapKind.Other || graded == Vector4.Zero ? graded : lanes;
        }
    }

    public Extremes Extremes => extremes ??= Extremes.Of(Image, progress);

    /// <summary>Whether the last channel is coverage. In further maps every channel is plain data.</summary>
    public bool HasAlpha => Kind == MapKind.Colour && Image.Channels % 2 == 0;

    public bool IsTranslucent => HasAlpha && Alpha.Of(Extremes.Low, Image.Channels) < 0.9999f;

    public bool IsSrgb => Kind == MapKind.Colour && Image.Type != ElementType.Float32;

    /// <summary>Heights take the smoother filter, since shading would show a ripple in their slope.</summary>
    public float Lobe => Kind == MapKind.Height ? Filter.Smooth : Filter.Crisp;

    /// <summary>The map's pixels for each pixel of the sample.</summary>
    public float Resolution => Image.Width / SampleSize.X;

    /// <summary>The name of the output that this map is rendered into.</summary>
    public string OutputName { get; }

    /// <summary>Filtered colours at points of the sample.</summary>
    /// <param name="footprint">The sample's pixels from one output pixel to the next: above 1, it is shrunk.</param>
    /// <param name="wraps">The axes along which the sample repeats. The points are wrapped in place.</param>
    public void Sample(Span<Vector2> points, float footprint, Span<Vector4> colours, Tiling wraps = Tiling.None)
    {
        Raster image = Level(footprint);
        Vector2 size = new(image.Width, image.Height), scale = size / SampleSize;
        Vector2 middle = SampleSize / 2, inner = middle - new Vector2(Filter.Reach) / scale;
        bool isInside = wraps == Tiling.None || ShiftInside(points, inner, wraps), byAlpha = IsTranslucent;
        for (int i = 0; !isInside && i < points.Length; i++)
        {
            points[i] = wraps.Wrap(points[i], SampleSize);
        }

        Filter.Cubic(image, byAlpha ? [] : points, scale, colours, Lobe);

        // The quick filter repeats the edge, so it is wrong where its taps should reach round the border.
        for (int i = 0; (byAlpha || !isInside) && i < points.Length; i++)
        {
            if (byAlpha || !Vector2.LessThanAll(Vector2.Abs(points[i] - middle), inner))
            {
                colours[i] = Filter.CubicByTaps(image, points[i] * scale, Lobe, byAlpha, wraps);
            }
        }
    }

    public Vector4 Sample(Vector2 point, float footprint)
    {
        Vector4 colour = default;
        Sample(new Span<Vector2>(ref point), footprint, new Span<Vector4>(ref colour));
        return colour;
    }

    /// <summary>The image, shrunk to suit a footprint. The first worker to need a level makes it alone.</summary>
    public Raster Level(float footprint)
    {
        int level = LevelIndex(footprint);
        return Volatile.Read(ref levels[level]) ?? MakeLevel(level);
    }

    /// <summary>Makes a footprint's level ahead of its use, on all the workers. Call it outside their loops.</summary>
    public void Prepare(float footprint, Workers workers)
    {
        int level = LevelIndex(footprint);
        levels[level] ??= Filter.Shrink(Image, LevelShape(level), workers, IsTranslucent, IsSrgb);
    }

    /// <summary>Wraps points by one shift, if that takes all of them to within some way of the middle.</summary>
    private bool ShiftInside(Span<Vector2> points, Vector2 inner, Tiling wraps)
    {
        Vector2 low = new(float.MaxValue), high = new(float.MinValue);
        foreach (Vector2 point in points)
        {
            (low, high) = (Vector2.MinNative(low, point), Vector2.MaxNative(high, point));
        }

        Vector2 periods = Vector2.Round(low / SampleSize, MidpointRounding.ToNegativeInfinity);
        Vector2 shift = periods * SampleSize * wraps.Axes(), middle = SampleSize / 2;
        bool fits = Vector2.LessThanAll(Vector2.Abs(low - shift - middle), inner)
            && Vector2.LessThanAll(Vector2.Abs(high - shift - middle), inner);
        for (int i = 0; fits && shift != default && i < points.Length; i++)
        {
            points[i] -= shift;
        }

        return fits;
    }

    private int LevelIndex(float footprint)
    {
        int level = 0;
        for (float size = footprint * Resolution; size > 1.5f && level < levels.Length - 1; size /= LevelStep)
        {
            level++;
        }

        return level;
    }

    private Shape LevelShape(int level)
    {
        float factor = (1 << (level / 2)) * (level % 2 == 1 ? LevelStep : 1);
        return Image.Shape with
        {
            Width = Math.Max(1, (int)(Image.Width / factor + 0.5f)),
            Height = Math.Max(1, (int)(Image.Height / factor + 0.5f)),
        };
    }

    private Raster MakeLevel(int level)
    {
        lock (making)
        {
            if (levels[level] is null)
            {
                var shrinker = new Shrinker(Image, LevelShape(level), IsTranslucent, IsSrgb);
                for (int band = 0; band < shrinker.Bands; band++)
                {
                    shrinker.Shrink(band, progress);
                }

                Volatile.Write(ref levels[level], shrinker.Result);
            }

            return levels[level]!;
        }
    }
}
