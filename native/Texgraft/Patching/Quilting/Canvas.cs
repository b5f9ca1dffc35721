using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>What lies in one site's window before its patch is laid. One instance serves one worker.</summary>
public sealed class Canvas(QuiltPlan plan)
{
    private readonly List<Layer> layers = [];

    // For each cell and for an apron of one more all round: 1 + the index of its layer, or 0 where it is empty.
    private int[] owners = [];

    public Site Site { get; private set; }

    /// <summary>The window in cells.</summary>
    public int Columns { get; private set; }

    public int Rows { get; private set; }

    /// <summary>The window in feature pixels.</summary>
    public int Width => Columns * plan.Stride;

    public int Height => Rows * plan.Stride;

    /// <summary>Features row after row, with room for a vector after the last; 0 where empty.</summary>
    public uint[] Values { get; private set; } = [];

    /// <summary>For each feature pixel, <see cref="Feature.AllLanes"/> if it is known and 0 if not.</summary>
    public uint[] Known { get; private set; } = [];

    /// <summary>For each cell, the cost of the old seam that runs by it.</summary>
    public int[] Scars { get; private set; } = [];

    /// <summary>The pieces that reach into the window, oldest first.</summary>
    public IReadOnlyList<Layer> Layers => layers;

    /// <summary>A row of cells from column -1 to Columns, 0 where empty. Rows run from -1 to Rows too.</summary>
    public ReadOnlySpan<int> Owners(int row) => owners.AsSpan((row + 1) * (Columns + 2), Columns + 2);

    public bool IsKnown(int column, int row) => owners[(row + 1) * (Columns + 2) + column + 1] > 0;

    /// <summary>The layer that shows in a known cell.</summary>
    public Layer Owner(int column, int row) => layers[owners[(row + 1) * (Columns + 2) + column + 1] - 1];

    /// <summary>The middle of a cell, in the layout's pixels.</summary>
    public Vector2 Centre(int column, int row) => Site.Corner + new Vector2(column + 0.5f, row + 0.5f) * plan.Cell;

    public void Begin(Site site)
    {
        (Site, Columns, Rows) = (site, site.Box.Width / plan.Cell, site.Box.Height / plan.Cell);
        owners = Cleared(owners, (Columns + 2) * (Rows + 2));
        Scars = Cleared(Scars, Columns * Rows);
        Values = Cleared(Values, Width * Height + WindowDistance.Step);
        Known = Cleared(Known, Width * Height + WindowDistance.Step);
        layers.Clear();
    }

    /// <summary>Draws a piece over those drawn before.</summary>
    public void Draw(Piece piece, Neighbour place)
    {
        // Round a tiling layout, a piece may lie off this window's grid. It goes to the nearest cell and feature.
        var offset = new Size(Site.Box.Location - (Size)piece.Site.Box.Location - place.Shift);
        int left = Nearest(offset.Width, plan.Cell), top = Nearest(offset.Height, plan.Cell), grain = plan.Stride;
        var corner = new Point(
            Nearest(piece.From.X + offset.Width, plan.Downsampling), Nearest(piece.From.Y + offset.Height, plan.Downsampling));
        layers.Add(new Layer(piece, place, corner));
        FeaturePlane plane = piece.Source.Plane;
        foreach (CellRun run in piece.Runs)
        {
            int row = run.Row - top, start = Math.Max(run.Start - left, -1);
            int end = Math.Min(run.End - left, Columns + 1);
            if (row < -1 || row > Rows || start >= end)
            {
                continue;
            }

            owners.AsSpan((row + 1) * (Columns + 2) + start + 1, end - start).Fill(layers.Count);
            (start, end) = (Math.Max(start, 0), Math.Min(end, Columns));
            if (row >= 0 && row < Rows && start < end)
            {
                Array.Clear(Scars, row * Columns + start, end - start);
                for (int y = row * grain, length = (end - start) * grain; y < (row + 1) * grain; y++)
                {
                    int from = Math.Clamp(corner.Y + y, 0, plane.Height - 1) * plane.Width + corner.X + start * grain;
                    plane.Values.AsSpan(Math.Max(from, 0), length).CopyTo(Values.AsSpan(y * Width + start * grain));
                    Known.AsSpan(y * Width + start * grain, length).Fill(Feature.AllLanes);
                }
            }
        }

        foreach (SeamCell cell in piece.Seam)
        {
            if ((uint)(cell.Column - left) < Columns && (uint)(cell.Row - top) < Rows)
            {
                Scars[(cell.Row - top) * Columns + cell.Column - left] = cell.Cost;
            }
        }
    }

    private static int Nearest(int pixels, int downsampling) => (int)Math.Floor((double)pixels / downsampling + 0.5);

    private static T[] Cleared<T>(T[] array, int length)
    {
        if (array.Length < length)
        {
            return new T[length + length / 8];
        }

        Array.Clear(array, 0, length);
        return array;
    }
}

/// <summary>A piece in a canvas.</summary>
/// <param name="Corner">Where the canvas's corner falls in the piece's plane.</param>
public readonly record struct Layer(Piece Piece, Neighbour Place, Point Corner)
{
    /// <summary>A point of the layout in the piece's own coordinates, which differ by whole turns.</summary>
    public Vector2 Own(Vector2 point) => point - new Vector2(Place.Shift.Width, Place.Shift.Height);
}
