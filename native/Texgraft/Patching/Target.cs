namespace Texgraft.Patching;

/// <summary>
/// What patches are laid on: an image, the holes of one, or a mesh. It has sites, numbered in the order in which they
/// lie over each other, and shows each as a <see cref="Window"/>. Workers may look at it while no site is being added.
/// </summary>
/// <param name="images">Those of the plan's poses.</param>
public abstract class Target(PatchPlan plan, SearchImage[] images)
{
    public PatchPlan Plan { get; } = plan;

    public SearchImage[] Images { get; } = images;

    /// <summary>For each site, its patch; null until it is laid, and if it would have improved nothing.</summary>
    public List<LaidPatch?> Patches { get; } = [];

    /// <summary>Sites from this one on have not had their turn.</summary>
    public int Laid { get; set; }

    /// <summary>The earlier sites that must be laid before one can be looked at.</summary>
    public abstract int[] Beneath(int site);

    /// <summary>Begins a window on a site, and draws in it all that lies there.</summary>
    public abstract void Look(int site, Window window, ref RandomStream random);

    /// <summary>
    /// Lists the earlier sites within a distance of one, with the shifts from their coordinates to its.
    /// </summary>
    public virtual void FindNear(int site, float reach, List<Neighbour> found) => found.Clear();

    /// <summary>Adds sites for smaller patches over some faults, which come worst first.</summary>
    public virtual void AddMends(IEnumerable<Fault> faults, int most, Workers workers)
    {
    }

    /// <summary>Where a site's patch comes from, if that is decided already and only its seam is to be cut.</summary>
    public virtual (SearchImage Image, Matrix3x2 ToImage)? Given(int site) => null;
}

/// <summary>An earlier site, and the shift that takes points from its coordinates to those of a later one.</summary>
public readonly record struct Neighbour(int Index, Vector2 Shift);
