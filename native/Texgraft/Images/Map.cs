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

    public Extremes Extremes => extremes ??= Extremes.Of(Image, progress);

    /// <summary>Whether the last channel is coverage. In further maps every channel is plain data.</summary>
    public bool HasAlpha => Kind == MapKind.Colour && Image.Channels % 2 == 0;

    public bool IsTranslucent => HasAlpha && Alpha.Of(Extremes.Low, Image.Channels) < 0.9999f;

    /// <summary>Heights take the smoother filter, since shading would show a ripple in their slope.</summary>
    public float Lobe => Kind == MapKind.Height ? Filter.Smooth : Filter.Crisp;

    /// <summary>The map's pixels for each pixel of the sample.</summary>
    public float Resolution => Image.Width / SampleSize.X;

    /// <summary>The name of the output that this map is rendered into.</summary>
    public string OutputName { get; }

    /// <summary>Filtered colours at points of the sample.</summary>
    /// <param name="footprint">The sample's pixels from one output pixel to the next: above 1, it is shrunk.</param>
    public void Sample(ReadOnlySpan<Vector2> points, float footprint, Span<Vector4> colours)
    {
        Raster image = Level(footprint);
        Vector2 scale = new Vector2(image.Width, image.Height) / SampleSize;
        if (IsTranslucent)
        {
            Filter.CubicByAlpha(image, points, scale, colours, Lobe);
        }
        else
        {
            Filter.Cubic(image, points, scale, colours, Lobe);
        }
    }

    public Vector4 Sample(Vector2 point, float footprint)
    {
        Vector4 colour = default;
        Sample(new ReadOnlySpan<Vector2>(in point), footprint, new Span<Vector4>(ref colour));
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
        levels[level] ??= Filter.Shrink(Image, LevelShape(level), workers, IsTranslucent);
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
                var shrinker = new Shrinker(Image, LevelShape(level), IsTranslucent);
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
