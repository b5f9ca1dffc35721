namespace Texgraft.Geometry;

/// <summary>What a texture grows on: a working mesh with its field.</summary>
/// <param name="SampleLength">The length that the sample's width covers at scale 1, in the mesh's units.</param>
public sealed record SurfaceDomain(WorkingMesh Working, Field Field, float SampleLength)
{
    public FramedMesh Mesh => Working.Mesh;

    /// <summary>Null if no parts touch, or they are kept apart.</summary>
    public Contacts? Contacts { get; init; }

    public bool IsBuried(int face) => Contacts?.Buried[face] == true;
}
