using System.Runtime.InteropServices;
using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>What a texel of an atlas shows.</summary>
internal enum TexelState : byte
{
    /// <summary>No face near the damage covers it: it may be black, a margin, or a far part of the model.</summary>
    Background = 0,

    /// <summary>It is intact, or has been healed.</summary>
    Sound = 1,

    /// <summary>It belongs to the chosen faces or their margin, and is still to be healed.</summary>
    Chosen = 2,
}

/// <summary>Texels that lie side by side in a row of an atlas.</summary>
internal readonly record struct TexelRun(int X, int Y, int Length)
{
    public Vector2 Centre(int index) => new(X + index + 0.5f, Y + 0.5f);
}

/// <summary>
/// The state of each texel of an atlas of one size, and the texels that each damaged face must write. Damage goes by
/// texels and not by faces, since mirrored faces share theirs.
/// </summary>
internal sealed class TexelStates
{
    /// <summary>How far outside a face a texel's centre still counts, as in a bake.</summary>
    private const float Slack = 0.01f;

    private readonly Raster plane;
    private readonly List<TexelRun>?[] owned;
    private readonly int width, height;

    public TexelStates(Vicinity vicinity, int width, int height, int margin, Workers workers)
    {
        (this.width, this.height, plane) = (width, height, new Raster(new Shape(width, height, 1, ElementType.UInt8)));
        var atlas = new Atlas(vicinity.Fine, vicinity.Uvs, vicinity.Tile, width, height, margin, workers);
        var found = new List<(int Face, TexelRun Run)>[atlas.StripCount];
        int stripTexels = width * Atlas.StripRows;
        var scratch = workers.Scratch(() => Tuple.Create(new int[stripTexels], new float[stripTexels]));
        workers.For(found.Length, (strip, worker) =>
        {
            found[strip] = Cover(vicinity, atlas, strip);
            if (atlas.FacesIn(strip).Exists(face => vicinity.RoleOf(face) == FaceRole.Damaged))
            {
                var (owners, gaps) = scratch[worker];
                int count = Math.Min(stripTexels, States.Length - strip * stripTexels);
                atlas.FindOwners(strip, owners.AsSpan(0, count), gaps, workers.Progress);
                AddMargins(vicinity, atlas.FacesIn(strip), owners.AsSpan(0, count), strip, found[strip]);
            }
        });
        owned = new List<TexelRun>?[atlas.Faces.Length];
        foreach (var (face, run) in found.SelectMany(strip => strip))
        {
            (owned[face] ??= []).Add(run);
        }
    }

    private Span<TexelState> States => plane.All<TexelState>();

    /// <summary>Past the image's border its edge repeats, as it does for a filter.</summary>
    public TexelState this[int x, int y] =>
        States[Math.Clamp(y, 0, height - 1) * width + Math.Clamp(x, 0, width - 1)];

    /// <summary>The texels that a damaged face of the subdivision writes.</summary>
    public ReadOnlySpan<TexelRun> Of(int face) => CollectionsMarshal.AsSpan(owned[face]);

    /// <summary>Whether a face has texels to write, and has not written them yet.</summary>
    public bool IsWaiting(int face) => Of(face) is [var first, ..] && this[first.X, first.Y] == TexelState.Chosen;

    /// <summary>Whether all the texels that a cubic look-up at a point draws on are sound.</summary>
    public bool AreSound(Vector2 point)
    {
        if (!(point.X >= 1.5f && point.Y >= 1.5f && point.X < width - 1.5f && point.Y < height - 1.5f))
        {
            return false;
        }

        const uint AllSound = 0x01010101 * (uint)TexelState.Sound;
        int corner = float.ConvertToIntegerNative<int>(point.Y - 1.5f) * width
            + float.ConvertToIntegerNative<int>(point.X - 1.5f);
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(States[corner..]);
        return (MemoryMarshal.Read<uint>(bytes) & MemoryMarshal.Read<uint>(bytes[width..])
            & MemoryMarshal.Read<uint>(bytes[(2 * width)..]) & MemoryMarshal.Read<uint>(bytes[(3 * width)..])
            & AllSound) == AllSound;
    }

    public void MarkHealed(TexelRun run) => States.Slice(run.Y * width + run.X, run.Length).Fill(TexelState.Sound);

    /// <summary>Sets the texels that a strip's faces cover, and lists each damaged one with a face on it.</summary>
    private List<(int Face, TexelRun Run)> Cover(Vicinity vicinity, Atlas atlas, int strip)
    {
        List<(int, TexelRun)> damaged = [];
        int top = strip * Atlas.StripRows, bottom = Math.Min(height, top + Atlas.StripRows);
        foreach (int face in atlas.FacesIn(strip).OrderBy(face => vicinity.RoleOf(face) == FaceRole.Damaged))
        {
            var scan = new TriangleScan(atlas.Faces[face], Slack);
            for (int y = Math.Max(scan.Top, top); y < Math.Min(scan.Bottom, bottom); y++)
            {
                var (start, end) = scan.Row(y);
                (start, end) = (Math.Clamp(start, 0, width), Math.Clamp(end, 0, width));
                if (vicinity.RoleOf(face) == FaceRole.Damaged)
                {
                    Choose(face, new TexelRun(start, y, end - start), TexelState.Sound, damaged);
                }
                else if (end > start)
                {
                    States.Slice(y * width + start, end - start).Fill(TexelState.Sound);
                }
            }
        }

        return damaged;
    }

    /// <summary>Adds the texels outside all faces that lie nearest to a damaged one.</summary>
    private void AddMargins(
        Vicinity vicinity, List<int> faces, ReadOnlySpan<int> owners, int strip, List<(int, TexelRun)> damaged)
    {
        for (int y = strip * Atlas.StripRows; !owners.IsEmpty; y++, owners = owners[width..])
        {
            for (int start = 0, end; start < width; start = end)
            {
                end = owners[..width].EndOfRun(start);
                if (owners[start] != Atlas.Nobody && vicinity.RoleOf(faces[owners[start]]) == FaceRole.Damaged)
                {
                    Choose(faces[owners[start]], new TexelRun(start, y, end - start), TexelState.Background, damaged);
                }
            }
        }
    }

    /// <summary>Gives a face those texels of a run whose state is no later than one.</summary>
    private void Choose(int face, TexelRun run, TexelState latest, List<(int, TexelRun)> damaged)
    {
        Span<TexelState> row = plane.Row<TexelState>(run.Y);
        for (int x = run.X, end = run.X + run.Length; x < end; x++)
        {
            int first = x;
            while (x < end && row[x] <= latest)
            {
                row[x++] = TexelState.Chosen;
            }

            if (x > first)
            {
                damaged.Add((face, new TexelRun(first, run.Y, x - first)));
            }
        }
    }
}
