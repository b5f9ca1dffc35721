using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>Applies a flat layout to maps of any depth and resolution, in strips.</summary>
public static class Renderer
{
    /// <summary>The name of the output that tells where each pixel came from.</summary>
    public const string Coordinates = "coordinates";

    /// <summary>Renders every map into its output, and the coordinates if they were asked for.</summary>
    public static void Render(Run run, Layout layout, SampleSet samples, int width, int height, bool evenTone)
    {
        foreach (var (index, map) in samples.Maps.Index())
        {
            BeginMap(run, index, samples);
            Raster target = CreateOutput(run, map, width, height);

            // A blend of yes and no means nothing, so in a mask each pixel comes from one patch.
            bool isMask = map.Kind == MapKind.Other
                && Array.TrueForAll(samples.Samples, sample => sample.Maps[index].GradedLanes == Vector4.Zero);
            Layout drawn = isMask ? layout.Hardened() : layout;
            Render(run, drawn, new Painter(drawn.Patches, samples, index, evenTone, run.Workers), target);
        }

        if (CreateCoordinates(run, width, height) is { } coordinates)
        {
            RenderCoordinates(layout, samples, coordinates, run.Workers);
        }
    }

    /// <summary>Renders one map on the device that the job asks for.</summary>
    public static void Render(Run run, Layout layout, Painter painter, Raster target)
    {
        if (run.Get(DeviceOptions.Kind) == Device.Cpu)
        {
            Render(layout, painter, target, run.Workers);
            return;
        }

        var device = OpenClDevice.Get(run.Get(DeviceOptions.Index));
        new GpuRenderer(new Sheet(layout, target.Width, target.Height), painter, target)
            .Render(device, run.Workers.Progress);
        run.Report.Set("device", device.Name);
    }

    /// <summary>Renders one map on the processor.</summary>
    public static void Render(Layout layout, Painter painter, Raster target, Workers workers)
    {
        var sheet = new Sheet(layout, target.Width, target.Height);
        Stamp?[] stamps =
            [.. sheet.Placements.Select(placement => Stamp.Of(painter.SourceOf(placement.Index), placement))];
        var rows = workers.Scratch(() => new ColourCompositor(sheet, painter, stamps, target));
        workers.For(sheet.Strips, (strip, worker) => rows[worker].Compose(strip));
    }

    /// <summary>Writes a column, a row and a sample's index as floats; -1 where no patch lies.</summary>
    public static void RenderCoordinates(Layout layout, SampleSet samples, Raster target, Workers workers)
    {
        var sheet = new Sheet(layout, target.Width, target.Height);
        var rows = workers.Scratch(() => new CoordinateCompositor(sheet, samples, target));
        workers.For(sheet.Strips, (strip, worker) => rows[worker].Compose(strip));
    }

    /// <summary>Gives each map its part of the last fifth of the run's progress.</summary>
    public static void BeginMap(Run run, int map, SampleSet samples) => run.Workers.Progress.Begin(
        "Rendering", 0.8f + 0.2f * map / samples.Maps.Length, 0.8f + 0.2f * (map + 1) / samples.Maps.Length);

    /// <summary>A map finer or coarser than its sample gives an output as much so.</summary>
    public static Shape OutputShape(Map map, int width, int height)
    {
        Shape shape = map.Image.Shape with
        {
            Width = Math.Max(1, (int)MathF.Round(width * map.Resolution)),
            Height = Math.Max(1, (int)MathF.Round(height * map.Resolution)),
        };
        ImageLimits.Check(map.OutputName, shape);
        return shape;
    }

    public static Raster CreateOutput(Run run, Map map, int width, int height) =>
        run.Outputs.Create(map.OutputName, OutputShape(map, width, height));

    public static Raster? CreateCoordinates(Run run, int width, int height) => run.Get(OutputOptions.Coordinates)
        ? run.Outputs.Create(Coordinates, new Shape(width, height, 3, ElementType.Float32))
        : null;
}
