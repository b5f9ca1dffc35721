using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Texgraft.Tests;

public sealed class LayerTests
{
    /// <summary>From the bottom up. Each is a folder of the engine, and the namespace of all that is in it.</summary>
    private static readonly string[] Layers =
    [
        "Texgraft.Core", "Texgraft.Images", "Texgraft.Jobs", "Texgraft.Samples", "Texgraft.Geometry",
        "Texgraft.Layouts", "Texgraft.Patching", "Texgraft.Methods",
    ];

    private static readonly IType[] Types =
    [
        .. new ArchLoader().LoadAssembly(typeof(Job).Assembly).Build().Types.Where(IsOurs),
    ];

    [Fact]
    public void EveryTypeLiesInALayer() =>
        Assert.Equal(Layers.Order(), Types.Select(type => type.Namespace.FullName).Distinct().Order());

    [Fact]
    public void ALayerUsesOnlyThoseBelowIt() => Assert.Empty(
        from type in Types
        from used in type.Dependencies.Select(dependency => dependency.Target).Where(IsOurs).Distinct()
        where Level(used) > Level(type)
        select $"{type.FullName} uses {used.FullName}");

    [Fact]
    public void NoTwoTypesShareAName() =>
        Assert.Empty(Types.GroupBy(type => type.Name).Where(same => same.Count() > 1).Select(same => same.Key));

    private static bool IsOurs(IType type) =>
        !type.IsGenericParameter && type.FullName.StartsWith("Texgraft.", StringComparison.Ordinal)
        && !type.FullName.Contains('<', StringComparison.Ordinal);

    private static int Level(IType type) => Array.IndexOf(Layers, type.Namespace.FullName);
}
