namespace Texgraft.Samples;

/// <summary>The first step of preparing a photo: to see its material head on.</summary>
/// <param name="Pose">How the surface was taken to lie.</param>
internal sealed record Straightening(Rectification Rectification, PlanePose Pose, Finding Finding)
{
    public static readonly SwitchOption Straighten = new(
        "straighten", true, "Straighten",
        "Takes the perspective out and levels the rows. Where the picture does not show its slant, it stays as it is.");

    public static readonly Stage<Straightening> Found = new(Find);

    /// <summary>The straightened photo, small, for the later steps to judge.</summary>
    public static readonly Stage<Proxy> View =
        new(static run => new Proxy(run, run.Get(Found).Rectification, ViewSide));

    /// <summary>Lines and grain need the larger copy. The smaller is made anew for each move of a corner.</summary>
    private const int SurveySide = 1024, ViewSide = 640;

    /// <summary>In degrees. Less is not worth the sharpness that resampling costs.</summary>
    private const float LeastSlant = 2, LeastRoll = 0.4f;

    /// <summary>Grain, or lines seen through an unknown lens, suggest this much slant where there is none.</summary>
    private const float LeastGuessedSlant = 9;

    /// <summary>
    /// In a picture taken head on, rows that are more degrees than this off level are meant to be so.
    /// </summary>
    private const float MostRoll = 12;

    /// <summary>Whether the photo is a finished material, which no step changes.</summary>
    public bool IsFinished { get; private init; }

    /// <summary>The cells of the photo in which the material was found, if it was looked for.</summary>
    private FloatPlane? Material { get; init; }

    /// <summary>Those of the sample's cells that were taken for the material in the photo.</summary>
    public FloatPlane MaterialAmong(FloatPlane cells, Vector2 photo) => Material is null
        ? cells
        : FloatPlane.From(cells.Width, cells.Height, (x, y) =>
            Material.At(Rectification.Locate(cells.Centre(x, y)) / photo) > 0.5f ? cells[x, y] : 0);

    private static Straightening Find(Run run)
    {
        RawPhoto photo = run.Get(RawPhoto.Given);
        var untouched = new Straightening(
            Rectification.Identity(photo.Size), PlanePose.Facing(Lens.Of(run), Vector3.UnitZ), Finding.NotNeeded)
        { IsFinished = photo.Tiles };
        if (!run.Get(Straighten))
        {
            return untouched with { Finding = Finding.Off };
        }

        Straightening flat = run.IsSet(Framing.Corners) ? ByCorners(run, photo)
            : photo.Tiles ? untouched
            : ByItself(run, untouched);
        return run.Get(RowWaves.StraightenRows) && !flat.IsFinished ? WithStraightRows(run, flat) : flat;
    }

    private static Straightening ByCorners(Run run, RawPhoto photo)
    {
        var (rectification, pose) = Framing.OfCorners(run, photo.Size);
        return new Straightening(rectification, pose, new Finding("corners", "straightened by its corners", 1));
    }

    private static Straightening ByItself(Run run, Straightening untouched)
    {
        Lens lens = untouched.Pose.Lens;
        PhotoKind kind = RawPhoto.KindOf(run);
        var survey = new Proxy(run, untouched.Rectification, SurveySide);
        FloatPlane material = run.Get(Exclusion.ExcludeStrays)
            ? Strays.Find(survey, survey.Usable, survey.Usable, kind).Kept
            : survey.Usable;
        var (pose, cue, confidence) = new PoseSearch(survey, material, lens, run.Workers).Find();
        untouched = untouched with { Material = material };
        float roll = MathF.Abs(pose.Roll);
        bool slanted = pose.Slant >= (lens.IsKnown && cue != "grain" ? LeastSlant : LeastGuessedSlant);
        if (!slanted && (roll < LeastRoll || (roll > MostRoll && !lens.IsKnown) || kind == PhotoKind.Cropped))
        {
            return untouched with { Finding = Finding.NotNeeded with { Confidence = MathF.Max(confidence, 0.5f) } };
        }

        if (confidence < 0.5f || Framing.Around(material, pose, untouched.Rectification.Size) is not { } rectification)
        {
            return untouched with { Finding = new Finding("unsure", "found no slant", MathF.Min(confidence, 0.49f)) };
        }

        string words = slanted ? $"straightened {pose.Slant:F0}° by its {cue}" : $"levelled {roll:F1}°";
        return new Straightening(rectification, pose, new Finding(cue, words, confidence)) { Material = material };
    }

    private static Straightening WithStraightRows(Run run, Straightening flat)
    {
        var view = new Proxy(run, flat.Rectification, ViewSide);
        FloatPlane material = flat.MaterialAmong(view.Usable, run.Get(RawPhoto.Given).Size);
        var (waves, contrast) = RowWaves.Find(view, material, run.Workers.Progress);
        if (contrast < RowWaves.LeastContrast)
        {
            run.Report.Warn("The photo shows no level or upright rows, so none were straightened.");
            return flat;
        }

        Finding finding = flat.Rectification.IsIdentity
            ? new Finding("rows", "straightened the rows", Finding.Weigh(contrast, RowWaves.LeastContrast))
            : flat.Finding with { Words = flat.Finding.Words + " and unbent the rows" };
        return flat with { Rectification = flat.Rectification.With(waves), Finding = finding };
    }
}
