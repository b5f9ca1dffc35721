namespace Texgraft.Methods;

/// <summary>
/// The colours of the atlas's corners. The grid wraps both ways, and each way to colour a tile's four corners occurs
/// in it exactly once.
/// </summary>
/// <param name="Colours">2 or 3.</param>
internal sealed record CornerGrid(int Colours)
{
    /// <summary>
    /// The tiles along a side of the ready-made arrangement. A view that holds it twice has a few pixels to a tile.
    /// </summary>
    private const int MapSide = 256;

    /// <summary>The tiles along each side of the atlas.</summary>
    public int Side => Colours * Colours;

    private static ReadOnlySpan<byte> OfTwo => [0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 1, 1, 0, 1, 1, 1];

    /// <summary>A ring in which each pair of three colours follows once: a de Bruijn sequence.</summary>
    private static ReadOnlySpan<byte> RingOfThree => [0, 0, 1, 0, 2, 1, 1, 2, 2];

    /// <summary>
    /// The colour at a tile's top left. With three, each row is the ring, turned one place further against the row
    /// above than that was against its own, so every pair meets every other.
    /// </summary>
    public int this[int column, int row] => Colours == 2
        ? OfTwo[row % Side * Side + column % Side]
        : RingOfThree[(column + row * (row + 1) / 2) % Side];

    /// <summary>Each tile of the atlas, row after row.</summary>
    public IEnumerable<(int Column, int Row)> Places =>
        Enumerable.Range(0, Side * Side).Select(tile => (tile % Side, tile / Side));

    /// <summary>Numbers the edge from a corner to the next by the colours of its ends.</summary>
    public int EdgeKind(int column, int row, bool isUpright) =>
        this[column, row] * Colours + (isUpright ? this[column, row + 1] : this[column + 1, row]);

    /// <summary>
    /// Makes the outputs that a shader reads: 'table', each tile's column and row by its corners' colours, and
    /// 'tile_map', the same for each cell of a random arrangement that wraps.
    /// </summary>
    public void Publish(Outputs outputs, int seed)
    {
        Raster table = outputs.Create("table", new Shape(2, Side * Side, 1, ElementType.Int32));
        foreach (var (column, row) in Places)
        {
            Span<int> entry = table.Row<int>(TileKind((x, y) => this[x, y], column, row));
            (entry[0], entry[1]) = (column, row);
        }

        int Drawn(int x, int y) => new RandomStream(seed, -2, y % MapSide * MapSide + x % MapSide).Below(Colours);
        Raster map = outputs.Create("tile_map", new Shape(MapSide, MapSide, 3, ElementType.UInt8));
        for (int y = 0; y < MapSide; y++)
        {
            Span<byte> pixels = map.Row<byte>(y);
            for (int x = 0; x < MapSide; x++)
            {
                Span<int> entry = table.Row<int>(TileKind(Drawn, x, y));
                (pixels[3 * x], pixels[3 * x + 1], pixels[3 * x + 2]) = ((byte)entry[0], (byte)entry[1], 0);
            }
        }
    }

    /// <summary>The corners' colours as the digits of one number, in reading order.</summary>
    private int TileKind(Func<int, int, int> colour, int x, int y) =>
        ((colour(x, y) * Colours + colour(x + 1, y)) * Colours + colour(x, y + 1)) * Colours + colour(x + 1, y + 1);
}
