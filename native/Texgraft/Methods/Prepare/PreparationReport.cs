using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>Tells what the steps of a preparation did, and warns of a photo that will not make a texture.</summary>
internal static class PreparationReport
{
    /// <summary>Detail in log brightness below this is no more than a sensor's noise, or the steps of 8 bits.</summary>
    private const float Blank = 0.006f;

    /// <summary>Of a photo that keeps less than this share, the material was probably not the subject.</summary>
    private const float Little = 0.25f;

    /// <summary>From fewer pixels than this, only one motif can be repeated.</summary>
    private const int Few = 48 * 48;

    public static void Write(Run run, Finding relief)
    {
        Report report = run.Report;
        Straightening straightening = run.Get(Straightening.Found);
        Exclusion exclusion = run.Get(Exclusion.Found);
        (string Step, Finding Finding)[] steps =
        [
            ("straighten", straightening.Finding), ("strays", exclusion.Finding),
            ("shading", run.Get(Shading.Found).Finding), ("relief", relief),
        ];
        report.Set("summary", Finding.Summarize(steps.Select(step => step.Finding)));
        Array.ForEach(steps, step => step.Finding.AddTo(report, step.Step));
        Vector2[] corners = straightening.Rectification.Corners;
        report.Set("corners", [.. corners.SelectMany(corner => new double[] { corner.X, corner.Y })]);
        report.Set("slant", straightening.Pose.Slant);
        report.Set("roll", straightening.Pose.Roll);
        report.Set("focal_length", straightening.Pose.Lens.Millimetres);
        report.Set("kept", exclusion.Kept.Mean());
        Warn(report, run.Get(Straightening.View), exclusion.Kept, straightening.Rectification.Size);
    }

    private static void Warn(Report report, Proxy view, FloatPlane kept, Vector2 size)
    {
        if (kept.Mean() * size.X * size.Y < Few)
        {
            report.Warn("Too little of the photo is left to grow a texture from. Mask less, or give a larger photo.");
        }
        else if (view.CellDetail.Sum(detail => detail.Quantile(0.75f, kept)) < Blank)
        {
            report.Warn("The photo shows no usable texture: it is blank or out of focus. Take it closer, and sharp.");
        }
        else if (kept.Mean(view.Usable) < Little)
        {
            report.Warn("No one material fills this photo. Put four corners round the one that you want.");
        }
    }
}
