namespace Texgraft.Samples;

/// <summary>What is left out of the prepared sample.</summary>
/// <param name="Kept">The cells that show the material: what light and relief are judged on.</param>
/// <param name="Left">The cells that were found not to belong. The user's mask is no part of it.</param>
internal sealed record Exclusion(FloatPlane Kept, FloatPlane Left, Finding Finding)
{
    public const string Outcome = "excluded";

    public static readonly SwitchOption ExcludeStrays = new(
        "exclude_strays", true, "Leave Out Strays",
        "Masks what does not belong to the material, such as a kerb, a sky or a hard shadow, and what is blurred or "
        + "stretched too far.");

    public static readonly Stage<Exclusion> Found = new(Find);

    /// <summary>How far a pixel of the photo may be drawn out before it shows as a smear.</summary>
    public const float MostMagnification = 2.3f;

    /// <summary>The cells along the sample's border in which what was found in the whole photo stands.</summary>
    private const int Rim = 2;

    /// <summary>Writes the mask at full resolution: 255 where the sample is not to be used.</summary>
    public void Draw(Run run, Rectification rectification, Raster mask)
    {
        FloatPlane smooth = Left.Blur(0.7f);
        Vector2 photo = run.Get(RawPhoto.Given).Size;
        run.Workers.ForBlocks(mask.Height, 16, (start, end) =>
        {
            for (int y = start; y < end; y++)
            {
                float down = (y + 0.5f) / mask.Height;
                Mark(mask.Row<byte>(y), smooth.Width, across =>
                {
                    Vector2 place = new(across, down), point = rectification.Locate(place);
                    bool outside = Vector2.Distance(point, Vector2.Clamp(point, Vector2.Zero, photo)) > 0.5f;
                    return outside || smooth.At(place) > 0.4f;
                });
            }
        });
        if (run.Get(RawPhoto.GivenMask) is { } given)
        {
            new Warper(given, rectification, mask.Width, mask.Height).Run(run.Workers, (y, shares) =>
            {
                Span<byte> row = mask.Row<byte>(y);
                for (int x = 0; x < row.Length; x++)
                {
                    row[x] |= shares[x].X > 0.02f ? byte.MaxValue : default;
                }
            });
        }
    }

    private static Exclusion Find(Run run)
    {
        Straightening straightening = run.Get(Straightening.Found);
        Proxy proxy = run.Get(Straightening.View);
        FloatPlane usable = proxy.Usable, nothing = new(usable.Width, usable.Height);
        if (!run.Get(ExcludeStrays) || straightening.IsFinished)
        {
            return new Exclusion(usable, nothing, run.Get(ExcludeStrays) ? Finding.NotNeeded : Finding.Off);
        }

        Rectification rectification = straightening.Rectification;
        FloatPlane sharp = FloatPlane.From(usable.Width, usable.Height, (x, y) =>
            rectification.Magnification(usable.Centre(x, y)) > MostMagnification ? 0 : usable[x, y]);
        FloatPlane likely = straightening.MaterialAmong(sharp, run.Get(RawPhoto.Given).Size);

        // Where the frame cuts a stray to a sliver, too little of it shows to be found again.
        FloatPlane allowed = FloatPlane.From(usable.Width, usable.Height, (x, y) =>
            x < Rim || y < Rim || x >= usable.Width - Rim || y >= usable.Height - Rim ? likely[x, y] : sharp[x, y]);
        PhotoKind kind = RawPhoto.KindOf(run);
        Strays strays = Strays.Find(proxy, allowed, likely, kind);
        if (kind != PhotoKind.Cropped)
        {
            strays = strays.Without(ShadowBands.Find(proxy, strays.Kept, run.Workers));
        }

        FloatPlane left = usable.Minus(strays.Kept);
        if (left.Mean() == 0)
        {
            return new Exclusion(usable, nothing, Finding.NotNeeded);
        }

        // Cells at the photo's border may be judged outside by their centre, and must not leave a rim unmasked.
        left = left.Or(left.Dilate(1.5f).Times(usable.Not()));
        string words = $"left out {MathF.Max(1, 100 * (1 - strays.Kept.Mean(usable))):F0}%";
        return new Exclusion(strays.Kept, left, new Finding(Outcome, words, strays.Confidence));
    }

    /// <summary>Sets the pixels of a row that pass a test, which changes at most once within a cell.</summary>
    private static void Mark(Span<byte> row, int cells, Func<float, bool> isSet)
    {
        int length = row.Length, stretch = Math.Max(1, length / cells);
        bool before = Test(0);
        for (int start = 0; start < length; start += stretch)
        {
            int end = Math.Min(start + stretch, length), low = start, high = end;
            bool after = Test(Math.Min(end, length - 1));
            while (before != after && high - low > 1)
            {
                int middle = (low + high) / 2;
                (low, high) = Test(middle) == before ? (middle, high) : (low, middle);
            }

            row[start..high].Fill(before ? byte.MaxValue : default);
            row[high..end].Fill(after ? byte.MaxValue : default);
            before = after;
        }

        bool Test(int x) => isSet((x + 0.5f) / length);
    }
}
