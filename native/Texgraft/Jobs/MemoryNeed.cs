using Texgraft.Methods;

namespace Texgraft.Jobs;

/// <summary>What a run would need at its peak, judged from sizes alone, so that too much is refused at once.</summary>
/// <param name="Result">The shape of the image, if the run makes one and has a sample to make it from.</param>
internal sealed record MemoryNeed(Shape? Result, long Bytes)
{
    public static MemoryNeed Of(Method method, Run run)
    {
        long inputs = method.Options.OfType<ArrayOption>().Sum(option => Arrays(run, option).Sum(a => a.Shape.Bytes));
        if (run.Find(CommonOptions.Sample) is not { Shape: var sample })
        {
            return new MemoryNeed(null, inputs);
        }

        long bytes = inputs + method.WorkingMemory(run);
        if (run.Get(MeshOptions.Output) != MeshOutput.Image)
        {
            return new MemoryNeed(null, bytes);
        }

        // A method that takes no size works at the sample's.
        Shape result = sample;
        if (method.Options.Any(option => option.Key == CommonOptions.Width.Key))
        {
            result = sample with { Width = run.Get(CommonOptions.Width), Height = run.Get(CommonOptions.Height) };
        }

        // On a flat image, a map that is finer than its sample gives a result that is finer too.
        bool flat = !method.Options.Contains(MeshOptions.Positions);
        double pixelBytes = result.PixelBytes + run.Addresses(CommonOptions.Maps).Where(map => map.Index == 0)
            .Select(map => run.Get(CommonOptions.Maps, 0, map.Name).Shape)
            .Sum(map => flat ? (double)map.Bytes / sample.Width / sample.Height : map.PixelBytes);
        return new MemoryNeed(result, (long)(bytes + pixelBytes * result.Width * result.Height));
    }

    public void Check()
    {
        if (Result is { Count: > 0 } shape)
        {
            Limits.CheckImage("image", shape);
        }

        if (Bytes > Limits.Memory)
        {
            throw new RefusalException(
                $"This job needs about {Bytes / 1e9:F1} GB of memory, past the limit of {Limits.Memory / 1e9:F1} GB on "
                + "this machine. Use a smaller size or fewer maps; on a mesh, fewer faces or a larger 'sample_size'.");
        }
    }

    private static IEnumerable<Raster> Arrays(Run run, ArrayOption option) =>
        run.Addresses(option).Select(address => run.Get(option, address.Index, address.Name));
}
