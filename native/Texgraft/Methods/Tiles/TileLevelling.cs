namespace Texgraft.Methods;

/// <summary>
/// Takes the slow changes of tone out of one map of an atlas. From afar they are all that shows, and they would show
/// the grid. The offset is interpolated between nodes, and nodes on like corners and edges share one value, so the
/// tiles still join.
/// </summary>
/// <param name="nodes">Along a tile's side.</param>
/// <param name="commonOnly">Takes out only what all tiles have in common, which is what repeats exactly.</param>
internal sealed class TileLevelling(Raster atlas, Map map, CornerGrid corners, int nodes, bool commonOnly)
{
    /// <summary>Tone is measured on about this many rows between two nodes.</summary>
    private const int RowsPerNode = 16;

    /// <summary>Measuring and interpolating both blur, so one round leaves a third of a tile-sized blotch.</summary>
    private const int Rounds = 2;

    private readonly int side = corners.Side * nodes;

    public void Apply(Workers workers)
    {
        Vector4 lanes = map.IsNormal ? Texels.Lanes(2) : map.GradedLanes;
        if (lanes == Vector4.Zero || Math.Min(atlas.Width, atlas.Height) < side)
        {
            return;
        }

        Vector4[] tones = Measure(workers), offsets = new Vector4[side * side];
        Vector4 mean = tones.Aggregate(Vector4.Zero, (sum, tone) => sum + tone / tones.Length);
        int[][] kinds = [.. Enumerable.Range(0, tones.Length).GroupBy(Kind).Select(kind => kind.ToArray())];
        for (int round = 0; round < Rounds; round++)
        {
            Vector4[] shown = AsMeasured(offsets);
            foreach (int[] kind in kinds)
            {
                Vector4 lack = kind.Aggregate(Vector4.Zero, (sum, node) => sum + (mean - tones[node] - shown[node]));
                Array.ForEach(kind, node => offsets[node] += lack * lanes / kind.Length);
            }
        }

        // Huge floats may have overflowed.
        if (Array.TrueForAll(offsets, offset => float.IsFinite(Vector4.Sum(offset))))
        {
            Add(offsets, workers);
        }
    }

    /// <summary>What a node has in common with those that must keep its value.</summary>
    private (int Piece, int X, int Y) Kind(int node)
    {
        var (column, x) = Math.DivRem(node % side, nodes);
        var (row, y) = Math.DivRem(node / side, nodes);
        int piece = (x, y) switch
        {
            _ when commonOnly => 0,
            (0, 0) => corners[column, row],
            (0, _) or (_, 0) => corners.EdgeKind(column, row, isUpright: x == 0),
            _ => node,
        };
        return (piece, x, y);
    }

    /// <summary>The mean round each node, weighted as its offset will be.</summary>
    private Vector4[] Measure(Workers workers)
    {
        var tones = new Vector4[side * side];
        float spacing = (float)atlas.Height / side;
        int stride = Math.Max(1, (int)spacing / RowsPerNode);
        var buffers = workers.Scratch(() => Tuple.Create(new Vector4[atlas.Width], new Vector4[atlas.Width]));
        workers.For(side, (row, worker) =>
        {
            var (pixels, sums) = buffers[worker];
            Array.Clear(sums);
            float total = 0;
            for (int y = (int)((row - 1) * spacing); y < (row + 1) * spacing; y += stride)
            {
                float weight = MathF.Max(0, 1 - MathF.Abs((y + 0.5f) / spacing - row));
                atlas.Read(0, (y + atlas.Height) % atlas.Height, pixels);
                total += weight;
                for (int x = 0; x < pixels.Length; x++)
                {
                    sums[x] += pixels[x] * weight;
                }
            }

            for (int x = 0; x < atlas.Width; x++)
            {
                var (left, right, share) = Between(x, atlas.Width);
                Vector4 part = sums[x] * (side / (total * atlas.Width));
                tones[row * side + left] += part * (1 - share);
                tones[row * side + right] += part * share;
            }
        });
        return tones;
    }

    /// <summary>What <see cref="Measure"/> would find of some offsets alone.</summary>
    private Vector4[] AsMeasured(Vector4[] offsets)
    {
        Vector4 At(int x, int y) => offsets[(y + side) % side * side + (x + side) % side];
        Vector4 Across(int x, int y) => (At(x - 1, y) + 4 * At(x, y) + At(x + 1, y)) / 6;
        Vector4 Both(int x, int y) => (Across(x, y - 1) + 4 * Across(x, y) + Across(x, y + 1)) / 6;
        return [.. Enumerable.Range(0, offsets.Length).Select(node => Both(node % side, node / side))];
    }

    private void Add(Vector4[] offsets, Workers workers)
    {
        (int Left, int Right, float Share)[] columns =
            [.. Enumerable.Range(0, atlas.Width).Select(x => Between(x, atlas.Width))];
        var (low, high) = (Vector4.Min(map.Extremes.Low, Vector4.Zero), Vector4.Max(map.Extremes.High, Vector4.One));
        var buffers = workers.Scratch(() => Tuple.Create(new Vector4[atlas.Width], new Vector4[side]));
        workers.For(atlas.Height, (y, worker) =>
        {
            var (pixels, along) = buffers[worker];
            var (above, below, down) = Between(y, atlas.Height);
            for (int x = 0; x < side; x++)
            {
                along[x] = offsets[above * side + x] * (1 - down) + offsets[below * side + x] * down;
            }

            atlas.Read(0, y, pixels);
            for (int x = 0; x < pixels.Length; x++)
            {
                var (left, right, across) = columns[x];
                Vector4 offset = along[left] + (along[right] - along[left]) * across;
                pixels[x] = Vector4.ClampNative(pixels[x] + offset, low, high);
            }

            if (map.IsNormal)
            {
                Normals.Normalize(pixels);
            }

            atlas.Write(0, y, pixels);
        });
    }

    /// <summary>The nodes before and after a pixel of a row or a column, and how far it is on its way.</summary>
    private (int Before, int After, float Share) Between(int pixel, int length)
    {
        var (node, rest) = Math.DivRem((2 * pixel + 1) * side, 2 * length);
        return (node, (node + 1) % side, rest / (2f * length));
    }
}
