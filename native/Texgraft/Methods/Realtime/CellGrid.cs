using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>The cells that patches are laid on. A patch reaches past its cell on every side.</summary>
/// <param name="Reach">Half the overlap, in feature pixels.</param>
/// <param name="Lattice">The pattern that the grid keeps in phase; null unless every sample is regular.</param>
internal sealed record CellGrid(GridAxis Across, GridAxis Down, int Reach, int Downsampling, Lattice? Lattice)
{
    /// <summary>The size of a patch, in feature pixels.</summary>
    public Size Window => new(Across.Step + 2 * Reach, Down.Step + 2 * Reach);

    public int Phases => Across.Phases * Down.Phases;

    public static CellGrid Fit(Run run, PatchSizing sizing)
    {
        Traits[] traits = run.Get(Traits.OfSamples);
        Lattice? lattice = Array.TrueForAll(traits, sample => sample.Lattice is not null) ? traits[0].Lattice : null;
        int downsampling = run.Get(Features.OfSamples).Downsampling, reach = sizing.Overlap / 2,
            step = sizing.Side - 2 * reach;

        // The size is read only for an axis that tiles, so that otherwise the analysis outlasts a change of size.
        Tiling tiling = run.Get(OutputOptions.Tile);
        GridAxis Axis(Tiling tiles, IntegerOption size, Vector2 direction)
        {
            int length = tiling.HasFlag(tiles) ? run.Get(size) : 0;
            return lattice is null
                ? GridAxis.Free(step, downsampling, length)
                : GridAxis.InPhase(step, downsampling, length, shift => lattice.Residue(direction * shift).Length());
        }

        GridAxis across = Axis(Tiling.X, OutputOptions.Width, Vector2.UnitX);
        GridAxis down = Axis(Tiling.Y, OutputOptions.Height, Vector2.UnitY);
        return new CellGrid(across, down, Math.Min(reach, Math.Min(across.Step, down.Step) / 2), downsampling, lattice);
    }

    /// <summary>The group of patches that a cell draws from.</summary>
    public int PhaseOf(long column, long row) =>
        GridAxis.Wrap(row, Down.Phases) * Across.Phases + GridAxis.Wrap(column, Across.Phases);
}
