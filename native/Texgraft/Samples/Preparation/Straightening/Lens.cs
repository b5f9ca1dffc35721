namespace Texgraft.Samples;

/// <summary>
/// The camera: a pinhole on the axis through the photo's middle. Its coordinates start there and count diagonals of
/// the photo, and a vanishing point is homogeneous in them, so that it may lie at infinity.
/// </summary>
/// <param name="Focal">The focal length, in diagonals.</param>
/// <param name="IsKnown">Whether it was given.</param>
internal readonly record struct Lens(float Focal, bool IsKnown)
{
    public static readonly NumberOption FocalLength = new(
        "focal_length", 0, 0, 5000, "mm", "Focal Length",
        "The lens, as its equivalent on 35 mm film. 0 judges it from the picture, or else takes a phone's 26 mm.");

    /// <summary>
    /// In millimetres: the diagonal of 35 mm film, a phone's lens, and the widest that draws lines straight.
    /// </summary>
    private const float Film = 43.27f, Phone = 26, Widest = 8;

    public float Millimetres => Focal * Film;

    public static Lens Of(Run run) => run.Get(FocalLength) is > 0 and var given
        ? new(MathF.Max(given, Widest) / Film, true)
        : new(Phone / Film, false);

    /// <summary>A point of an image of the photo, from its pixels to the camera's coordinates.</summary>
    public static Vector2 Centred(Vector2 pixel, Vector2 size) => (pixel - size / 2) / size.Length();

    /// <summary>The direction in space of the lines that meet at a vanishing point.</summary>
    public Vector3 Direction(Vector3 point) => point with { Z = point.Z * Focal };

    public Vector3 VanishingPoint(Vector3 direction) => direction with { Z = direction.Z / Focal };

    /// <summary>
    /// The lens under which two directions are square to each other, unless the lens is known. Where the points say
    /// little, as when one is far away, it stays near a phone's. So it changes smoothly while a corner is dragged.
    /// </summary>
    public Lens Squaring(Vector3 first, Vector3 second)
    {
        // How far the cosine is off when corners are placed by eye, and how far lenses differ, in octaves.
        const float Slack = 0.03f, Spread = 0.9f;
        Lens usual = this;
        return IsKnown ? this : Longer(Enumerable.Range(-50, 201).Select(step => step / 50f).MinBy(Cost));

        Lens Longer(float octaves) => usual with { Focal = usual.Focal * MathF.Pow(2, octaves) };

        float Cost(float octaves)
        {
            Lens lens = Longer(octaves);
            float cosine =
                Vector3.Dot(Vector3.Normalize(lens.Direction(first)), Vector3.Normalize(lens.Direction(second)));

            // Two directions that no lens makes square must not drag it to an extreme.
            return 4 * MathF.Log(1 + cosine * cosine / (4 * Slack * Slack)) + octaves * octaves / (Spread * Spread);
        }
    }
}
