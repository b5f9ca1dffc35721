using Texgraft.Analysis;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>How every flat method begins and ends.</summary>
public static class FlatOutput
{
    /// <summary>The size asked for. It is refused here, before any work, if a map would pass the limits.</summary>
    public static (int Width, int Height) Size(Run run)
    {
        int width = run.Get(CommonOptions.Width), height = run.Get(CommonOptions.Height);
        foreach (Map map in run.Get(SampleSet.Given).Maps)
        {
            Renderer.OutputShape(map, width, height);
        }

        return (width, height);
    }

    /// <summary>Renders every map of <paramref name="samples"/>, and the coordinates if they were asked for.</summary>
    public static void Finish(Run run, Layout layout, SampleSet samples)
    {
        int width = run.Get(CommonOptions.Width), height = run.Get(CommonOptions.Height);
        Renderer.Render(run, layout, samples, width, height, run.Get(CommonOptions.EvenTone));
    }
}
