using System.Drawing;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>A patch that may be laid: a window of a source, by its corner in feature pixels.</summary>
/// <param name="Sample">The source's sample.</param>
/// <param name="Label">The label at its centre; 0 without labels.</param>
internal readonly record struct LibraryPatch(int Source, int X, int Y, int Sample, uint Label);

/// <summary>The patches that are kept, grouped by phase. An irregular sample has one phase.</summary>
internal sealed class PatchLibrary
{
    /// <summary>The most in a group, so that a set of them fits a <see cref="UInt128"/>.</summary>
    public const int GroupSize = 128;

    private const int Tries = 16 * GroupSize;

    /// <summary>A photo's pattern strays from its lattice, so a patch may move this far to be in phase.</summary>
    private const int Drift = 2, DriftTaps = 384;

    /// <summary>A patch that mostly shows other labels than its centre's is of no use to a guide.</summary>
    private const int MostImpurity = 15;

    private readonly Traits[] traits;

    public PatchLibrary(CellGrid grid, Source[] sources, Traits[] traits, Workers workers)
    {
        (Grid, Sources, this.traits) = (grid, sources, traits);
        Groups = new LibraryPatch[grid.Phases][];
        LibraryPatch[] anywhere = [.. Enumerable.Range(0, sources.Length).SelectMany(Scatter)];
        int size = (int)(GroupSize / MathF.Sqrt(grid.Phases)) / 8 * 8;
        workers.For(grid.Phases, (phase, _) =>
            Groups[phase] = Pick(grid.Lattice is null ? anywhere : InPhase(anywhere, phase, size), size));
    }

    public CellGrid Grid { get; }

    public Source[] Sources { get; }

    public LibraryPatch[][] Groups { get; }

    /// <summary>Takes turns among the samples and labels, so that a guide finds patches of each.</summary>
    private static LibraryPatch[] Pick(IEnumerable<LibraryPatch> pieces, int count) =>
    [
        .. pieces.Distinct().GroupBy(piece => (piece.Sample, piece.Label))
            .SelectMany(kind => kind.GroupBy(piece => piece.Source)
                .SelectMany(source => source.Index()).OrderBy(entry => entry.Index).Select(entry => entry.Item).Index())
            .OrderBy(entry => entry.Index).Select(entry => entry.Item).Take(count),
    ];

    /// <summary>Patches of one source, such that any first few are spread evenly. There is at least one.</summary>
    private IEnumerable<LibraryPatch> Scatter(int source)
    {
        FeaturePlane plane = Sources[source].Plane;
        int across = plane.Width - Grid.Window.Width + 1, down = plane.Height - Grid.Window.Height + 1;

        // Steps by the plastic ratio fill a rectangle evenly. Where exclusions defeat them, every place is tried.
        LibraryPatch[] found = [.. Enumerable.Range(source * Tries, Tries / Math.Min(Sources.Length, 8))
            .Select(i => At(source, (int)(i * 0.7548776662 % 1 * across), (int)(i * 0.5698402910 % 1 * down)))
            .Where(Fits)];
        found = found.Length > 0
            ? found
            : [.. Enumerable.Range(0, across * down).Select(i => At(source, i % across, i / across)).Where(Fits)
                .Take(Tries)];
        return Sources[source].Labels is null
            ? found
            : found.OrderBy(Impurity).Where(piece => Impurity(piece) <= MostImpurity).DefaultIfEmpty(found[0]);
    }

    /// <summary>How many of 25 points on a patch have another label than its centre.</summary>
    private int Impurity(LibraryPatch piece) =>
        Enumerable.Range(0, 25).Count(i => piece.Label != Sources[piece.Source].Labels![
            piece.X + (Grid.Window.Width - 1) * (i % 5) / 4, piece.Y + (Grid.Window.Height - 1) * (i / 5) / 4]);

    /// <summary>Moves patches along the lattice, and then by what they show, into the phase of one reference.</summary>
    private LibraryPatch[] InPhase(LibraryPatch[] anywhere, int phase, int count)
    {
        Lattice lattice = Grid.Lattice!;
        Vector2 Share(GridAxis axis, Vector2 direction) =>
            direction * axis.Step - lattice.Residue(direction * axis.Step * axis.Phases) / axis.Phases;
        (FeaturePlane plane, Size window) = (Sources[0].Plane, Grid.Window);
        Vector2 centre = new Vector2(plane.Width - window.Width, plane.Height - window.Height) / 2;
        Vector2 anchor = centre + Share(Grid.Across, Vector2.UnitX) * (phase % Grid.Across.Phases)
            + Share(Grid.Down, Vector2.UnitY) * (phase / Grid.Across.Phases);
        LibraryPatch reference =
            Snap(anywhere.Where(piece => piece.Source == 0), lattice, anchor).DefaultIfEmpty(anywhere[0])
            .MinBy(piece =>
                32 * lattice.Residue(Corner(piece) - anchor).Length() + Vector2.Distance(Corner(piece), centre));
        var first = new Match(reference.X, reference.Y, 0);
        Template template = PatchSizing.Window(plane, first, window.Width, window.Height, window.Width);

        Search search = new();
        List<LibraryPatch> pieces = [reference];
        foreach (var (index, source) in Sources.Index())
        {
            Matrix3x2.Invert(source.ToSample, out Matrix3x2 fromSample);
            Match like = index == 0
                ? first
                : search.Scan(source.Plane, template, Search.Places(source.Plane, template), DriftTaps)
                    .MinBy(match => match.Cost);
            Lattice own = traits[source.Sample].Lattice!.Transform(fromSample);
            LibraryPatch[] snapped =
                Pick(Snap(anywhere.Where(piece => piece.Source == index), own, new(like.X, like.Y)), 2 * count);
            Match[] matches = [.. snapped.Select(piece => new Match(piece.X, piece.Y, 0)), like];
            search.Refine(source.Plane, template, matches, Drift, DriftTaps);
            pieces.AddRange(matches.Select(match => At(index, match.X, match.Y)));
        }

        return [.. pieces];
    }

    private IEnumerable<LibraryPatch> Snap(IEnumerable<LibraryPatch> pieces, Lattice lattice, Vector2 anchor) =>
        from piece in pieces
        let corner = Vector2.Round(Corner(piece) - lattice.Residue(Corner(piece) - anchor))
        let moved = At(piece.Source, (int)corner.X, (int)corner.Y)
        where Fits(moved)
        select moved;

    private static Vector2 Corner(LibraryPatch piece) => new(piece.X, piece.Y);

    private LibraryPatch At(int source, int x, int y) => new(
        source, x, y, Sources[source].Sample,
        Sources[source].Labels?.Nearest(new Vector2(x + Grid.Window.Width / 2, y + Grid.Window.Height / 2)) ?? 0);

    private bool Fits(LibraryPatch piece) =>
        Sources[piece.Source].Plane.Admits(new Rectangle(new Point(piece.X, piece.Y), Grid.Window));
}
