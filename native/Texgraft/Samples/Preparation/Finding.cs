namespace Texgraft.Samples;

/// <summary>What one step of the preparation did, and how sure it is of that.</summary>
/// <param name="Outcome">A word for programs: `off`, `none`, `unsure`, or what the step went by.</param>
/// <param name="Words">A few words for the user, or none if there is nothing to tell.</param>
/// <param name="Confidence">From 0 to 1. A step acts on its own only from a half up.</param>
internal sealed record Finding(string Outcome, string Words, float Confidence)
{
    public static readonly Finding Off = new("off", "", 1), NotNeeded = new("none", "", 1);

    /// <summary>
    /// The confidence in a measure of evidence: a half where it is just enough, and 0.9 at twice that.
    /// </summary>
    public static float Weigh(float evidence, float enough) =>
        evidence > 0 ? 1 / (1 + MathF.Pow(enough / evidence, 3.2f)) : 0;

    /// <summary>One line for the user, on all the steps.</summary>
    public static string Summarize(IEnumerable<Finding> findings)
    {
        string line = string.Join(", ", findings.Where(step => step.Words != "").Select(step => step.Tell()));
        return line == "" ? "Left as it is." : $"{char.ToUpperInvariant(line[0])}{line[1..]}.";
    }

    public void AddTo(Report report, string step)
    {
        report.Set(step, Outcome);
        report.Set(step + "_confidence", Math.Round(Confidence, 2));
    }

    private string Tell() => Words + Confidence switch
    {
        >= 0.85f => " (sure)",
        >= 0.65f => " (likely)",
        >= 0.5f => " (a guess)",
        _ => " (unsure)",
    };
}
