using System.Runtime.InteropServices;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// What a seam through each cell of a window would cost, one candidate to a vector lane. Two things count: the step
/// in the cell itself, and how far the candidate disagrees with what is there all round the cell. The second keeps a
/// seam from slipping through a gap between elements that do not belong side by side.
/// </summary>
internal sealed class RingCosts(SurfaceCanvas canvas, Window window)
{
    /// <summary>The cost of a seam's mere length, which keeps it from wandering where all is equal.</summary>
    private const float Length = 0.2f;

    /// <summary>A stored level of context cost.</summary>
    public const float Level = 1f / 48;

    /// <summary>The weight of the context, and how slowly it fades from one block of 2 x 2 cells to the next.</summary>
    private const float Context = 2.5f, Fade = 0.5f;

    /// <summary>The disagreement assumed where nothing is known.</summary>
    private const float Unknown = 0.7f;

    private readonly List<(int Cell, int Block, int X, int Y, uint Feature)> known = [];
    private Vector<float>[] costs = [], context = [];
    private int blocks;

    public ReadOnlySpan<Vector<float>> Values => costs;

    /// <summary>Reads the window's known cells. The others are all but free to cut through.</summary>
    public void Prepare()
    {
        ReadOnlySpan<Window.WindowCell> cells = window.Cells;
        blocks = window.Rings + 1;
        if (costs.Length < cells.Length)
        {
            (costs, context) = (new Vector<float>[cells.Length], new Vector<float>[blocks * blocks]);
        }

        costs.AsSpan(0, cells.Length).Fill(new Vector<float>(1e-4f));
        known.Clear();
        for (int y = window.Box.Top, side = window.Side; y < window.Box.Bottom; y++)
        {
            for (int x = window.Box.Left, cell = y * side + x; x < window.Box.Right; x++, cell++)
            {
                if (cells[cell].State == CellState.Known)
                {
                    known.Add((cell, (y >> 1) * blocks + (x >> 1), x, y, cells[cell].Feature));
                }
            }
        }
    }

    public void Price(ReadOnlySpan<Placing> batch)
    {
        for (int lane = 0; lane < batch.Length; lane++)
        {
            Gather(batch[lane], lane);
        }

        // The context is kept less the unknown's level, so that a cell which is not known adds nothing to it.
        Span<Vector<float>> around = context.AsSpan(0, blocks * blocks);
        around.Clear();
        var (scale, unknown, lanes) =
            (canvas.CostScale, new Vector<float>(Unknown), new Vector<uint>(Feature.AllLanes));
        foreach (var (cell, block, _, _, feature) in CollectionsMarshal.AsSpan(known))
        {
            Vector<int> distances =
                WindowDistance.Distances(Vector.AsVectorUInt32(costs[cell]) & lanes, new Vector<uint>(feature));
            around[block] += (costs[cell] = Vector.ConvertToSingle(distances) * scale) - unknown;
        }

        Blur(around);
        foreach (ref Vector<float> block in around)
        {
            block = block * 0.25f + unknown;
            block = block * block * Context + new Vector<float>(Length);
        }

        foreach (var (cell, block, _, _, _) in CollectionsMarshal.AsSpan(known))
        {
            costs[cell] += around[block];
        }
    }

    /// <summary>One lane's context cost in the patch's coordinates, so that later patches can price its seam.</summary>
    public Mask ContextOf(int lane)
    {
        var grid = new Mask(blocks, blocks, new Vector2(-(window.Rings + 0.5f) * window.Step), 2 * window.Step);
        Span<byte> levels = grid.Weights;
        for (int block = 0; block < levels.Length; block++)
        {
            levels[block] = (byte)float.MinNative(context[block][lane] / Level, Mask.Opaque);
        }

        return grid;
    }

    /// <summary>Puts a candidate's feature for each known cell where that cell's cost will go.</summary>
    private void Gather(Placing candidate, int lane)
    {
        int lanes = Vector<float>.Count;
        Span<uint> features = MemoryMarshal.Cast<Vector<float>, uint>(costs.AsSpan())[lane..];
        FeaturePlane plane = canvas.Planes[candidate.Sample];
        Vector2 corner = candidate.ToPlane.Apply(window.Centre(0));
        Vector2 across = candidate.ToPlane[0] * window.Step, down = candidate.ToPlane[1] * window.Step;
        if (!candidate.IsOnGrid)
        {
            foreach (var (cell, _, x, y, _) in CollectionsMarshal.AsSpan(known))
            {
                features[cell * lanes] = plane.Nearest(corner + across * x + down * y);
            }

            return;
        }

        uint[] values = plane.Values;
        int Offset(Vector2 step) => (int)MathF.Floor(step.Y) * plane.Width + (int)MathF.Floor(step.X);
        int first = Offset(corner), right = Offset(across), below = Offset(down);
        foreach (var (cell, _, x, y, _) in CollectionsMarshal.AsSpan(known))
        {
            features[cell * lanes] = values[first + x * right + y * below];
        }
    }

    /// <summary>An exponential blur: down, up, right and left.</summary>
    private void Blur(Span<Vector<float>> grid)
    {
        float keep = Fade, take = 1 - Fade;
        for (int block = blocks; block < grid.Length; block++)
        {
            grid[block] = grid[block] * take + grid[block - blocks] * keep;
        }

        for (int block = grid.Length - blocks - 1; block >= 0; block--)
        {
            grid[block] = grid[block] * take + grid[block + blocks] * keep;
        }

        for (int x = 1; x < blocks; x++)
        {
            for (int block = x; block < grid.Length; block += blocks)
            {
                grid[block] = grid[block] * take + grid[block - 1] * keep;
            }
        }

        for (int x = blocks - 2; x >= 0; x--)
        {
            for (int block = x; block < grid.Length; block += blocks)
            {
                grid[block] = grid[block] * take + grid[block + 1] * keep;
            }
        }
    }
}
