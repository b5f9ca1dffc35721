namespace Texgraft.Samples;

/// <summary>
/// Where each place of the prepared sample lies in the photo. Places run from (0, 0) to (1, 1), so one rectification
/// serves every map at every resolution.
/// </summary>
/// <param name="ToPhoto">Takes a place to the photo's pixels.</param>
/// <param name="Size">The sample's width and height in whole pixels, at the resolution that the photo supports.</param>
internal sealed record Rectification(Homography ToPhoto, Vector2 Size)
{
    /// <summary>The sample has at most this many pixels for each of the photo's, which bounds a run's memory.</summary>
    public const float MostPixels = 1.1f;

    /// <summary>Whether the sample is the photo, pixel for pixel.</summary>
    public bool IsIdentity { get; private init; }

    /// <summary>How far each place moves before the homography, so that wavy rows come out straight.</summary>
    public RowWaves? Waves { get; private init; }

    /// <summary>The sample's corners in the photo, clockwise from the top left.</summary>
    public Vector2[] Corners =>
        Array.ConvertAll([Vector2.Zero, Vector2.UnitX, Vector2.One, Vector2.UnitY], ToPhoto.Apply);

    public static Rectification Identity(Vector2 size) =>
        new(new Homography(new(size.X, 0, 0), new(0, size.Y, 0), Vector3.UnitZ), size) { IsIdentity = true };

    /// <summary>
    /// Chooses the resolution at which half of the photo's part is magnified, and the other half is not.
    /// </summary>
    /// <param name="aspect">The width of the rectangle over its height.</param>
    public static Rectification OfRectangle(Vector2[] corners, float aspect, Vector2 photo)
    {
        const int Grid = 16;
        var shape = new Rectification(Homography.OfSquareTo(corners), new Vector2(aspect, 1));
        Homography toPlace = shape.ToPhoto.Inverse();
        FloatPlane magnifications = FloatPlane.From(Grid, Grid, (x, y) =>
        {
            float across = (x + 0.5f) / Grid, down = (y + 0.5f) / Grid;
            Vector2 top = corners[0] + (corners[1] - corners[0]) * across;
            Vector2 bottom = corners[3] + (corners[2] - corners[3]) * across;
            return shape.Magnification(toPlace.Apply(top + (bottom - top) * down));
        });
        float rows = MathF.Min(1 / magnifications.Quantile(0.5f), MathF.Sqrt(MostPixels * photo.X * photo.Y / aspect));
        return shape with { Size = Fit(shape.Size * rows, Limits.ImageSide) };
    }

    /// <summary>
    /// A size in whole pixels, shrunk if need be so that no side is longer than <paramref name="side"/>.
    /// </summary>
    public static Vector2 Fit(Vector2 size, int side) => Vector2.Max(
        Vector2.Round(size * MathF.Min(1, side / MathF.Max(size.X, size.Y))), new Vector2(Limits.SmallestSample));

    /// <summary>The most that a transform shrinks any step: the inverse of its smaller singular value.</summary>
    public static float Shrinking(Matrix3x2 steps)
    {
        float turn = new Vector2(steps.M11 + steps.M22, steps.M12 - steps.M21).Length();
        float mirror = new Vector2(steps.M11 - steps.M22, steps.M12 + steps.M21).Length();
        return 2 / MathF.Max(MathF.Abs(turn - mirror), 1e-20f);
    }

    public Rectification With(RowWaves waves) => this with { Waves = waves, IsIdentity = false };

    public Vector2 Locate(Vector2 place) => ToPhoto.Apply(Waves is null ? place : place + Waves.Shift(place));

    /// <summary>Takes steps of a pixel, in an image of the given size, to steps in the photo.</summary>
    public Matrix3x2 Steps(Vector2 place, Vector2 size) =>
        Matrix3x2.CreateScale(Vector2.One / size).Then(ToPhoto.Jacobian(place));

    /// <summary>How many of the sample's pixels one of the photo's is drawn out over, in its worst direction.</summary>
    public float Magnification(Vector2 place) => Shrinking(Steps(place, Size));
}
