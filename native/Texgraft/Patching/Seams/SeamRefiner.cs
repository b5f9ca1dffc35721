using System.Runtime.InteropServices;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// Cuts a window's seam again on ever smaller cells, down to the sample's own pixels, and makes the mask. The last
/// cut has the most cells and moves least, so a watershed does for it. One instance serves one worker.
/// </summary>
internal sealed class SeamRefiner(PatchPlan plan, Window window, SeamCosts costs, GraphCut cut)
{
    /// <summary>
    /// How many cells to each side of a seam the first finer one may move, and how many each later one.
    /// </summary>
    private const int FirstReach = 2, LaterReach = 1;

    /// <summary>A window's cell is split no finer than this, which bounds the memory for samples over 8K.</summary>
    private const int MostParts = 64;

    /// <summary>
    /// A seam is blended over two pixels to each side, and up to this many in a large photo, whose own edges are
    /// softer.
    /// </summary>
    private const int WidestBlend = 8;

    /// <summary>A blend this wide hides where a seam runs to a pixel, so the seam moves in steps of two.</summary>
    private const int HidesPixels = 4;

    private readonly SeamGraph[] graphs = [new(), new()];
    private readonly Watershed watershed = new();
    private (Vector4 Old, Vector4 New, bool EndsOutline)[] looks = [];
    private byte[] weights = [], blurred = [], line = [];

    /// <summary>
    /// How many pixels to each side of a seam the blend reaches; most of it lies within half as many. Two patches share
    /// at least a cell, so with half a cell each, nothing shows through between them.
    /// </summary>
    public int Blend => Math.Min(Math.Min(plan.Downsampling + 1, window.Cell / 2), WidestBlend);

    /// <param name="coarse">The free cells of the overlap, as they were cut.</param>
    public Mask Refine(Overlap overlap, SeamGraph coarse, SearchImage image, Matrix3x2 toImage)
    {
        int parts = Math.Min(window.Cell / (Blend >= HidesPixels ? 2 : 1), MostParts), step = window.Cell / parts;
        int width = window.Columns * parts, height = window.Rows * parts;
        if (parts == 1)
        {
            return new Mask(width, height, overlap.Weights, window.Origin, 1);
        }

        Enlarge(overlap, parts);
        SeamGraph graph = coarse;
        for (int level = 1, side = parts / 2; side >= 1; level++, side /= 2)
        {
            graphs[level % 2].Subdivide(graph, level == 1 ? FirstReach : LaterReach);
            graph = graphs[level % 2];
            Price(graph.Cells, window.Cell >> level, image, toImage);
            if (level > 1 && side == 1)
            {
                watershed.Cut(graph);
            }
            else
            {
                cut.Cut(graph);
            }

            Paint(graph.Cells, side, width);
        }

        // A pass over cells of two pixels blurs as much as four over single ones.
        for (int left = (Blend + step * step / 2) / (step * step); left > 0; left--)
        {
            Blur(width, height);
        }

        return new Mask(width, height, weights, window.Origin, step);
    }

    /// <summary>
    /// Reads old and new in each cell: their features while those are fine enough, and then their pixels.
    /// </summary>
    private void Price(Span<GraphCell> cells, int side, SearchImage image, Matrix3x2 toImage)
    {
        looks = looks.Length < cells.Length ? new (Vector4, Vector4, bool)[2 * cells.Length] : looks;
        bool byFeatures = 3 * side > 2 * plan.Downsampling;
        Matrix3x2 toNew = byFeatures ? toImage * (1f / plan.Downsampling) : toImage.Then(image.ToSample);
        ReadOnlySpan<View> views = CollectionsMarshal.AsSpan(window.Views);
        for (int i = 0; i < cells.Length; i++)
        {
            if (Sees(cells[i]))
            {
                ref readonly View view = ref views[window.Owners[cells[i].InWindow]];
                Vector2 point = window.Origin + new Vector2(cells[i].X + 0.5f, cells[i].Y + 0.5f) * side;
                if (byFeatures)
                {
                    uint old = view.Patch!.Image.Fine.Nearest(view.ToPlane.Apply(point));
                    uint fresh = image.Fine.Nearest(toNew.Apply(point));
                    looks[i] = (Feature.Unpack(old), Feature.Unpack(fresh), ((old ^ fresh) & Feature.Mark) != 0);
                }
                else
                {
                    looks[i] =
                        (view.Patch!.Image.ColourAt(view.InSample(point)), image.ColourAt(toNew.Apply(point)), false);
                }
            }
        }

        for (int i = 0; i < cells.Length; i++)
        {
            if (Sees(cells[i]))
            {
                var (old, fresh, endsOutline) = looks[i];
                float edge = 0;
                foreach (int link in cells[i].Links)
                {
                    edge += link >= 0 && Sees(cells[link])
                        ? (Square(old - looks[link].Old) + Square(fresh - looks[link].New)) / 2
                        : 0;
                }

                cells[i].Cost =
                    Overlap.ToLevels(costs.Within(cells[i].InWindow, Square(old - fresh), edge, endsOutline));
            }
        }
    }

    /// <summary>
    /// Whether an earlier patch shows in a cell. Any other keeps the cost of the cell that it was part of.
    /// </summary>
    private bool Sees(in GraphCell cell) => window.States[cell.InWindow] == CellState.Known
        && CollectionsMarshal.AsSpan(window.Views)[window.Owners[cell.InWindow]].Patch is not null;

    private static float Square(Vector4 v) => v.X * v.X + v.Y * v.Y + (v.Z * v.Z + v.W * v.W);

    /// <summary>Gives each pixel its cell's weight.</summary>
    private void Enlarge(Overlap overlap, int parts)
    {
        int width = overlap.Width * parts, length = overlap.Count * parts * parts + Vector<byte>.Count;
        (weights, blurred) = weights.Length < length ? (new byte[length], new byte[length]) : (weights, blurred);
        for (int row = 0; row < overlap.Height; row++)
        {
            Span<byte> first = weights.AsSpan(row * parts * width, width);
            for (int column = 0; column < overlap.Width; column++)
            {
                first.Slice(column * parts, parts).Fill(overlap.Weights[row * overlap.Width + column]);
            }

            for (int y = 1; y < parts; y++)
            {
                first.CopyTo(weights.AsSpan((row * parts + y) * width));
            }
        }
    }

    private void Paint(ReadOnlySpan<GraphCell> cells, int side, int width)
    {
        foreach (ref readonly GraphCell cell in cells)
        {
            int corner = (cell.Y * width + cell.X) * side;
            byte weight = cell.IsTaken ? Mask.Opaque : (byte)0;
            for (int y = weights[corner] == weight ? side : 0; y < side; y++)
            {
                weights.AsSpan(corner + y * width, side).Fill(weight);
            }
        }
    }

    /// <summary>Blurs the weights by one pixel each way.</summary>
    private void Blur(int width, int height)
    {
        // Rounded up and then down, so that 0 and 255 stay as they are.
        static Vector<byte> Mean(Vector<byte> before, Vector<byte> own, Vector<byte> after)
        {
            Vector<byte> sides = (before | after) - ((before ^ after) >>> 1);
            return (sides & own) + ((sides ^ own) >>> 1);
        }

        line = line.Length < width + 2 * Vector<byte>.Count ? new byte[width + 2 * Vector<byte>.Count] : line;
        for (int y = 0; y < height; y++)
        {
            int above = Math.Max(0, y - 1) * width, here = y * width, below = Math.Min(height - 1, y + 1) * width;
            for (int x = 0; x < width; x += Vector<byte>.Count)
            {
                Mean(new(weights, above + x), new(weights, here + x), new(weights, below + x)).CopyTo(line, x + 1);
            }

            (line[0], line[width + 1]) = (line[1], line[width]);
            for (int x = 0; x < width; x += Vector<byte>.Count)
            {
                Mean(new(line, x), new(line, x + 1), new(line, x + 2)).CopyTo(blurred, here + x);
            }
        }

        (weights, blurred) = (blurred, weights);
    }
}
