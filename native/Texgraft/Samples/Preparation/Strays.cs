namespace Texgraft.Samples;

/// <summary>
/// Finds what does not belong to a photo's material. The material is the commonest look among the parts that have
/// detail. A stray is far from that look even in a wide window, in which the material's own accents blend in; a
/// narrow window then traces its outline.
/// </summary>
/// <param name="Kept">The cells that show the material.</param>
internal sealed record Strays(FloatPlane Kept, float Confidence)
{
    /// <summary>The standard deviations of the windows, in cells.</summary>
    private const float Wide = 2.2f, Narrow = 0.9f;

    /// <summary>
    /// Distances from the material: what its model takes in, the rim of a stray, and the heart of one.
    /// </summary>
    private const float Near = 2.8f, Odd = 3.2f, Foreign = 5.8f;

    /// <summary>The fewest cells in a heart, and how often the model takes in what is near.</summary>
    private const int SmallestHeart = 12, Rounds = 3;

    /// <summary>
    /// In cells: the margin round a stray, and the radius of the narrowest part that is worth keeping.
    /// </summary>
    private const float Margin = 1.5f, Narrowest = 3;

    /// <summary>The confidence in a finding that has no measure of its own.</summary>
    private const float Likely = 0.7f;

    /// <param name="usable">The cells that may be kept.</param>
    /// <param name="likely">Those among which the material is looked for.</param>
    public static Strays Find(Proxy proxy, FloatPlane usable, FloatPlane likely, PhotoKind kind)
    {
        // A crop has few elements, and each is large. The subject of a snapshot may fill far less than half of it.
        float window = kind == PhotoKind.Cropped ? 3 * Wide : Wide;
        float coreShare = kind == PhotoKind.Snapshot ? 0.3f : 0.65f;
        var wide = new Descriptors(proxy, window, null);
        FloatPlane members = Grow(wide, wide.Commonest(Prominence(wide, likely), coreShare), usable);

        // With the broad light taken out, a dark corner joins the material and a hard shadow stands apart.
        FloatPlane light = Illumination.Trend(proxy.InCells(proxy.LogGrey), members);
        wide = new Descriptors(proxy, window, light);
        members = Grow(wide, members, usable);

        FloatPlane distances = wide.Distances(members).Times(usable);
        FloatPlane odd = new Descriptors(proxy, Narrow, light).Distances(members).Above(Odd).Times(usable);
        int[][] strays = WithoutAccents(
            [.. odd.Components().Where(part => part.Count(cell => distances.Values[cell] > Foreign) >= SmallestHeart)],
            wide, members);
        FloatPlane foreign = odd.Only(strays);
        FloatPlane left = foreign.Or(Blurred(new Descriptors(proxy, 2 * window, null), members, kind).Times(usable));
        if (left.Mean() == 0)
        {
            return new Strays(usable, 1);
        }

        // The more of the photo goes, the likelier it is that the wrong thing was taken for the material.
        FloatPlane kept = WithoutScraps(left.Dilate(Margin).Not(), usable);
        float clarity = strays.Length > 0 ? Finding.Weigh(distances.Mean(foreign), Odd) : Likely;
        return new Strays(kept, MathF.Max(0.5f, MathF.Min(clarity, Finding.Weigh(kept.Mean(usable), 0.3f))));
    }

    /// <summary>With more cells left out, on evidence that is likely and no more.</summary>
    public Strays Without(FloatPlane cells) =>
        cells.Mean() == 0 ? this : new Strays(Kept.Times(cells.Not()), MathF.Min(Confidence, Likely));

    /// <summary>How much each cell counts towards being the material: people aim at it, and focus on it.</summary>
    private static FloatPlane Prominence(Descriptors look, FloatPlane likely)
    {
        FloatPlane detail = look.FineDetail.Zip(look.Brightness, (relative, brightness) => relative + brightness);
        float sharp = detail.Quantile(0.7f, likely);
        return FloatPlane.From(likely.Width, likely.Height, (x, y) =>
        {
            // A little below the middle, since the ground is nearest there and the sky is above.
            float offCentre = Vector2.DistanceSquared(likely.Centre(x, y), new Vector2(0.5f, 0.65f));
            return likely[x, y] * MathF.Exp(1.5f * MathF.Min(detail[x, y] - sharp, 0) - 4 * offCentre);
        });
    }

    /// <summary>Takes in what is near the members, a few times over.</summary>
    private static FloatPlane Grow(Descriptors look, FloatPlane members, FloatPlane usable)
    {
        for (int round = 0; round < Rounds; round++)
        {
            members = look.Distances(members).Above(Near).Not().Times(usable);
        }

        return members;
    }

    /// <summary>Small things that recur, such as knots or the odd red brick, are part of the material.</summary>
    private static int[][] WithoutAccents(int[][] strays, Descriptors look, FloatPlane members)
    {
        const int Often = 3;
        const float Alike = 0.75f;
        int[][] small = Array.FindAll(strays, part => part.Length < members.Values.Length / 30);
        float[][] offsets = Array.ConvertAll(small, part => look.Offset(members.Only([part]), members));
        return [.. strays.Except(small.Where((_, index) => Recurs(offsets[index])))];

        bool Recurs(float[] offset) => offsets.Count(other => Cosine(offset, other) > Alike) >= Often;

        static float Dot(float[] first, float[] second) => first.Zip(second, (a, b) => a * b).Sum();

        static float Cosine(float[] first, float[] second) =>
            Dot(first, second) / MathF.Sqrt(Dot(first, first) * Dot(second, second) + 1e-9f);
    }

    /// <summary>What has lost much of its fine detail, both outright and beside its coarse detail.</summary>
    private static FloatPlane Blurred(Descriptors look, FloatPlane members, PhotoKind kind)
    {
        // Logarithms: about half of it, and a third. Whoever framed the material has passed its sharpness.
        float outright = kind == PhotoKind.Snapshot ? 0.7f : 0.9f;
        float beside = kind == PhotoKind.Snapshot ? 0.4f : 0.5f;
        FloatPlane sharpness = look.FineDetail.Minus(look.CoarseDetail);
        float detail = look.FineDetail.Quantile(0.75f, members), sharp = sharpness.Quantile(0.75f, members);
        return look.FineDetail
            .Zip(sharpness, (fine, ratio) => fine < detail - outright && ratio < sharp - beside ? 1 : 0)
            .Open(Narrowest);
    }

    /// <summary>Drops slivers, and islands far smaller than the mainland, which are chance likenesses.</summary>
    private static FloatPlane WithoutScraps(FloatPlane kept, FloatPlane usable)
    {
        List<int[]> parts = kept.Open(Narrowest).Times(usable).Components();
        int mainland = parts.Select(part => part.Length).DefaultIfEmpty().Max();
        return mainland == 0 ? usable : kept.Only(parts.Where(part => part.Length * 5 > mainland));
    }
}
