namespace Texgraft.Samples;

/// <summary>Decides whether the light of a photo needs evening, and how.</summary>
/// <param name="Light">What to take out, if anything.</param>
internal sealed record Shading(Illumination? Light, Finding Finding)
{
    public static readonly SwitchOption Remove = new(
        "remove_shading", true, "Even the Light",
        "Takes out a vignette, a gradient, a colour cast and soft shadows. Light that is even already stays as it is.");

    public static readonly NumberOption Size = new(
        "shading_size", 0.1, 0.01, 0.5, "", "Shadow Size",
        "Changes of tone broader than this share of the sample count as light. Lower takes out smaller shadows, and "
        + "more of the material's own variety.");

    public static readonly Stage<Shading> Found = new(Find);

    /// <summary>The unevenness of a log brightness below which no tiling shows it.</summary>
    private const float Visible = 0.02f;

    private static Shading Find(Run run)
    {
        if (!run.Get(Remove))
        {
            return new Shading(null, Finding.Off);
        }

        if (run.Get(Straightening.Found).IsFinished)
        {
            return new Shading(null, Finding.NotNeeded);
        }

        Proxy proxy = run.Get(Straightening.View);
        Exclusion exclusion = run.Get(Exclusion.Found);
        var light = new Illumination(proxy.CellColour, proxy.CellDetail[^1], exclusion.Kept, run.Get(Size));

        // A crop of a mottled material is uneven by chance. A known raw photo needs no such proof, nor does a
        // user who asks for smaller shadows to go.
        bool raw = run.Get(Lens.FocalLength) > 0 || !run.Get(Straightening.Found).Rectification.IsIdentity
            || exclusion.Finding.Outcome == Exclusion.Outcome || run.Get(Size) < (float)Size.Default;
        float confidence = Finding.Weigh(light.Unevenness, raw ? Visible / 2 : Visible + light.Mottling);
        return confidence >= 0.5f
            ? new Shading(light, new Finding("evened", "evened the light", confidence))
            : new Shading(null, Finding.NotNeeded with { Confidence = 1 - confidence });
    }
}
