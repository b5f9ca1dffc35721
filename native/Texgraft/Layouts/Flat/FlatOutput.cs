using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>How every flat method begins and ends.</summary>
public static class FlatOutput
{
    /// <summary>The size asked for. It is refused here, before any work, if a map would pass the limits.</summary>
    public static (int Width, int Height) Size(Run run)
    {
        int width = run.Get(OutputOptions.Width), height = run.Get(OutputOptions.Height);
        foreach (Map map in run.Get(SampleSet.Given).Maps)
        {
            Renderer.OutputShape(map, width, height);
        }

        return (width, height);
    }

    /// <summary>Renders every map of <paramref name="samples"/>, and the coordinates if they were asked for.</summary>
    public static void Finish(Run run, Layout layout, SampleSet samples)
    {
        int width = run.Get(OutputOptions.Width), height = run.Get(OutputOptions.Height);
        Renderer.Render(run, layout, samples, width, height, run.Get(OutputOptions.EvenTone));
    }
}
