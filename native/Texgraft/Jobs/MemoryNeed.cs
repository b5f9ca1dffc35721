namespace Texgraft.Jobs;

/// <summary>What a run would need at its peak, judged from sizes alone, so that too much is refused at once.</summary>
/// <param name="Result">The shape of the image, if the run makes one and has a sample to make it from.</param>
public sealed record MemoryNeed(Shape? Result, long Bytes)
{
    internal static MemoryNeed Of(Method method, Run run)
    {
        long inputs = method.Options.OfType<ArrayOption>().Sum(option => Arrays(run, option).Sum(a => a.Shape.Bytes));
        MemoryNeed own = method.Memory(run);
        return own with { Bytes = own.Bytes + inputs };
    }

    internal void Check()
    {
        if (Result is { Count: > 0 } shape)
        {
            ImageLimits.Check("image", shape);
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
