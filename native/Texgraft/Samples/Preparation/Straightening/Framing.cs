namespace Texgraft.Samples;

/// <summary>Chooses the rectangle on the surface that becomes the sample.</summary>
internal static class Framing
{
    public static readonly ArrayOption Corners = new(
        "corners", ArrayKind.Numbers, "Corners",
        "Four corners of a rectangle on the surface, as x and y in the photo's pixels, from its top left one. That "
        + "rectangle becomes the sample. Without them, the surface's slant is judged from the picture.")
    { Columns = 2 };

    public static readonly NumberOption Aspect = new(
        "aspect", 0, 0, 100, "", "Proportions",
        "The true width over height of the rectangle at the corners. 0 works it out from the perspective.");

    /// <summary>What a cell without material costs a frame, beside the 1 that a cell with it gains.</summary>
    private const float Waste = 0.35f;

    /// <summary>The grid on which a frame is chosen. The search is cubic in its side.</summary>
    private const int Cells = 64;

    /// <summary>The most that one side of a sample may exceed the other.</summary>
    private const float Slenderest = 100;

    /// <summary>
    /// The user's rectangle, in its true proportions: Zhang and He, "Whiteboard Scanning and Image Enhancement".
    /// </summary>
    public static (Rectification Rectification, PlanePose Pose) OfCorners(Run run, Vector2 photo)
    {
        Vector2[] corners = Clockwise(run.Get(Corners), photo);
        Homography toCamera = Homography.OfSquareTo(Array.ConvertAll(corners, corner => Lens.Centred(corner, photo)));
        Lens lens = Lens.Of(run).Squaring(toCamera.Right, toCamera.Down);
        Vector3 right = lens.Direction(toCamera.Right), down = lens.Direction(toCamera.Down);
        float aspect = run.Get(Aspect) is > 0 and var given ? given : right.Length() / down.Length();
        return (
            Rectification.OfRectangle(corners, Math.Clamp(aspect, 1 / Slenderest, Slenderest), photo),
            new PlanePose(lens, Vector3.Normalize(Vector3.Cross(right, down)), Vector3.Normalize(right)));
    }

    /// <summary>
    /// The rectangle with the most material that is not too far off, and the least else. There may be none.
    /// </summary>
    public static Rectification? Around(FloatPlane kept, PlanePose pose, Vector2 photo)
    {
        Homography toCamera = pose.ToCamera, toSurface = toCamera.Inverse();
        Vector2[] points =
        [
            .. Enumerable.Range(0, kept.Values.Length).Where(cell => kept.Values[cell] > 0)
                .Select(cell => Lens.Centred(kept.Centre(cell) * photo, photo))
                .Where(point => pose.Incidence(point) > 0.01f).Select(toSurface.Apply),
        ];
        if (points.Length < Cells)
        {
            return null;
        }

        float limit = Exclusion.MostMagnification * points.Select(Magnification).Order().ElementAt(points.Length / 2);
        points = Array.FindAll(points, point => Magnification(point) <= limit);
        Vector2 low = points.Aggregate(Vector2.Min), cell = (points.Aggregate(Vector2.Max) - low) / Cells;
        var (first, last) = LargestSum(
            FloatPlane.From(Cells, Cells, (x, y) => Gain(low + cell * new Vector2(x + 0.5f, y + 0.5f))));
        Vector2 start = low + cell * first, end = low + cell * last;
        Vector2[] frame = [start, new(end.X, start.Y), end, new(start.X, end.Y)];
        float aspect = (end.X - start.X) / (end.Y - start.Y);
        return aspect is > 1 / Slenderest and < Slenderest && Array.TrueForAll(frame, point => Depth(point) > 0)
            ? Rectification.OfRectangle(Array.ConvertAll(frame, InPhoto), aspect, photo)
            : null;

        float Depth(Vector2 point) => toCamera.Lift(point).Z;

        Vector2 InPhoto(Vector2 point) => toCamera.Apply(point) * photo.Length() + photo / 2;

        float Magnification(Vector2 point) => Rectification.Shrinking(toCamera.Jacobian(point));

        float Gain(Vector2 point)
        {
            Vector2 place = InPhoto(point) / photo;
            bool shown = place == Vector2.Clamp(place, Vector2.Zero, Vector2.One) && kept.At(place) > 0.5f;

            // Ground beside or behind the camera has no place in the photo, so no frame may reach it.
            float reach = MathF.Abs(toCamera.Right.Z) * cell.X + MathF.Abs(toCamera.Down.Z) * cell.Y;
            return Depth(point) <= reach ? -Cells * Cells : shown && Magnification(point) <= limit ? 1 : -Waste;
        }
    }

    /// <summary>The corners of the rectangle of cells with the largest sum, by Kadane's method.</summary>
    private static (Vector2 First, Vector2 Last) LargestSum(FloatPlane gains)
    {
        (float Sum, Vector2 First, Vector2 Last) best = (0, Vector2.Zero, gains.Size);
        for (int top = 0; top < gains.Height; top++)
        {
            var columns = new float[gains.Width];
            for (int bottom = top; bottom < gains.Height; bottom++)
            {
                FloatPlane.AddScaled(columns, gains.Row(bottom), 1);
                float sum = 0;
                for (int left = 0, right = 0; right < columns.Length; right++)
                {
                    (sum, left) = sum > 0 ? (sum + columns[right], left) : (columns[right], right);
                    best = sum > best.Sum ? (sum, new(left, top), new(right + 1, bottom + 1)) : best;
                }
            }
        }

        return (best.First, best.Last);
    }

    /// <summary>
    /// The corners in order round the rectangle, from the first that was given. So none mirrors the photo.
    /// </summary>
    private static Vector2[] Clockwise(Raster table, Vector2 photo)
    {
        if (table.Height != 4)
        {
            throw new RefusalException(
                $"'corners' has {table.Height} rows, but it takes four: an x and a y for each corner.");
        }

        float[] numbers = table.ToFloats();
        Vector2[] given = [.. numbers.Chunk(2).Select(pair => new Vector2(pair))];
        Vector2 middle = given.Aggregate(Vector2.Add) / 4;
        Vector2[] corners = [.. given.OrderBy(corner => (Angle(corner) - Angle(given[0]) + 2) % 2)];
        for (int i = 0; i < 4; i++)
        {
            Vector2 side = corners[(i + 1) % 4] - corners[i], next = corners[(i + 2) % 4] - corners[(i + 1) % 4];
            string? fault =
                !(Lens.Centred(corners[i], photo).Length() < 1000) ? "lies far outside the photo"
                : side.Length() < 2 ? "is within two pixels of the next"
                : side.Cross(next) < 1e-3f * side.Length() * next.Length()
                    ? "starts a side that bends inwards, or not at all"
                : null;
            if (fault is not null)
            {
                throw new RefusalException(
                    $"'corners' cannot be those of a rectangle: ({corners[i].X:G5}, {corners[i].Y:G5}) {fault}. "
                    + $"Give them in pixels of the photo, which is {photo.X} x {photo.Y}.");
            }
        }

        return corners;

        float Angle(Vector2 corner) => float.Atan2Pi(corner.Y - middle.Y, corner.X - middle.X);
    }
}
