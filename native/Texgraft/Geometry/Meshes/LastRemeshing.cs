namespace Texgraft.Geometry;

/// <summary>
/// Remeshes the input, unless it was just remeshed alike. The ground and the coats of a weathered surface mostly ask
/// for the same working mesh.
/// </summary>
internal sealed class LastRemeshing(InputMesh input)
{
    public static readonly Stage<LastRemeshing> OfInput = new(static run => new(run.Get(InputMesh.Given)));

    private (Mesh? Mesh, float[] Sizes, float Fineness, WorkingMesh Result) last;

    /// <summary>See <see cref="WorkingMesh.Remesh"/>.</summary>
    public WorkingMesh Remesh(Mesh mesh, float[] sizes, float fineness, Workers workers)
    {
        if (last.Mesh != mesh || last.Fineness != fineness || !last.Sizes.AsSpan().SequenceEqual(sizes))
        {
            // The old one is let go first, since it may be large.
            last = default;
            last = (mesh, sizes, fineness, WorkingMesh.Remesh(input, mesh, sizes, fineness, workers));
        }

        return last.Result;
    }
}
