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

    private readonly Vector2 sampleSize;
    private readonly Lazy<Raster>[] levels;
    private readonly Lazy<Vector4> mean;

    /// <param name="name">Empty for the sample itself.</param>
    public Map(string name, Raster image, Vector2 sampleSize)
    {
        (Name, Image, this.sampleSize) = (name, image, sampleSize);
        Kind = name switch
        {
            "" => MapKind.Colour,
            "height" or "displacement" => MapKind.Height,
            "normal" => MapKind.Normal,
            "normal_dx" => MapKind.NormalDx,
            _ => MapKind.Other,
        };
        int count = 2 * BitOperations.Log2((uint)Math.Max(image.Width, image.Height)) + 3;
        levels = [.. Enumerable.Range(0, count).Select(level => new Lazy<Raster>(() => MakeLevel(level)))];
        mean = new(() => Shrunk(Image.Shape with { Width = 1, Height = 1, Type = ElementType.Float32 }).Read(0, 0));
    }

    public string Name { get; }

    public MapKind Kind { get; }

    public Raster Image { get; }

    public bool IsNormal => Kind is MapKind.Normal or MapKind.NormalDx;

    public Vector4 Mean => mean.Value;

    /// <summary>The map's pixels for each pixel of the sample.</summary>
    public float Resolution => Image.Width / sampleSize.X;

    /// <summary>The name of the output that this map is rendered into.</summary>
    public string OutputName => Kind == MapKind.Colour ? "image" : "maps." + Name;

    /// <summary>Filtered colours at points of the sample.</summary>
    /// <param name="footprint">The sample's pixels from one output pixel to the next: above 1, it is shrunk.</param>
    public void Sample(ReadOnlySpan<Vector2> points, float footprint, Span<Vector4> colours)
    {
        int level = 0;
        for (float size = footprint * Resolution; size > 1.5f && level < levels.Length - 1; size /= LevelStep)
        {
            level++;
        }

        Raster image = levels[level].Value;
        Filter.Cubic(image, points, new Vector2(image.Width, image.Height) / sampleSize, colours);
    }

    public Vector4 Sample(Vector2 point, float footprint)
    {
        Vector4 colour = default;
        Sample(new ReadOnlySpan<Vector2>(in point), footprint, new Span<Vector4>(ref colour));
        return colour;
    }

    private Raster MakeLevel(int level)
    {
        float factor = (1 << (level / 2)) * (level % 2 == 1 ? LevelStep : 1);
        return level == 0 ? Image : Shrunk(Image.Shape with
        {
            Width = Math.Max(1, (int)(Image.Width / factor + 0.5f)),
            Height = Math.Max(1, (int)(Image.Height / factor + 0.5f)),
        });
    }

    // Levels are made by whichever worker first needs them, so they cannot use the job's workers in turn.
    private Raster Shrunk(Shape shape)
    {
        using var alone = new Workers(new Progress());
        return Filter.Shrink(Image, shape, alone);
    }
}
