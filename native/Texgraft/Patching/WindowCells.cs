using Texgraft.Layouts;

namespace Texgraft.Patching;

public enum CellState : byte
{
    /// <summary>No part of the target.</summary>
    Absent,

    /// <summary>Bare, and another site answers for it. The patch takes it if its sample reaches so far.</summary>
    Open,

    /// <summary>Bare, and the patch must take it.</summary>
    Wanted,

    /// <summary>Already textured.</summary>
    Known,
}

/// <summary>An earlier patch as a window sees it, or else a texture that was there before any.</summary>
/// <param name="ToPatch">Takes the window's coordinates to the patch's.</param>
public readonly record struct View(int Index, LaidPatch? Patch, Matrix3x2 ToPatch)
{
    /// <summary>Takes the window's coordinates to the pixels of the patch's search image.</summary>
    public Matrix3x2 ToPlane { get; } =
        Patch is null ? default : ToPatch.Then(Patch.ToImage) * (1f / Patch.Image.Downsampling);

    /// <summary>Without a patch, the feature at a point that <see cref="ToPatch"/> gives.</summary>
    public Func<Vector2, uint>? Existing { get; init; }

    public bool Shows(Vector2 point) => Patch!.Patch.Mask.Nearest(ToPatch.Apply(point)) > Mask.Opaque / 2;

    public Vector2 InSample(Vector2 point) => Patch!.Patch.ToSample.Apply(ToPatch.Apply(point));
}

/// <summary>What shows in a known cell, read at a search pixel that is counted from the window's corner.</summary>
/// <param name="Block">The block of 2 x 2 cells that it lies in, counted row after row.</param>
public readonly record struct KnownCell(int Index, int Block, int X, int Y, uint Fine, uint Soft, int Edge);
