namespace Texgraft.Patching;

/// <summary>How a patch is joined to what it overlaps.</summary>
public enum SeamKind
{
    GraphCut = 0,
    MinimumPath = 1,
    Feather = 2,
}

/// <summary>The three ways of joining, with their scratch memory. One instance serves one worker.</summary>
public sealed class Joiner(Progress progress)
{
    private readonly GraphCut cut = new(progress);
    private readonly MinimumPath path = new();
    private readonly Feather feather = new();

    /// <summary>Writes the overlap's weights.</summary>
    /// <param name="depth">How many cells in from a side a minimum path may run.</param>
    public void Join(Overlap overlap, SeamKind kind, int depth)
    {
        switch (kind)
        {
            case SeamKind.GraphCut: cut.Join(overlap); break;
            case SeamKind.MinimumPath: path.Join(overlap, depth); break;
            default: feather.Join(overlap); break;
        }
    }
}
