using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>The faces of a subdivision as they lie in one UV tile's image, sorted into strips of rows.</summary>
internal sealed class Atlas
{
    public const int StripRows = 32;

    /// <summary>The owner of a texel that no face covers or comes near.</summary>
    public const int Nobody = -1;

    private readonly int width, height;
    private readonly float margin;
    private readonly byte[] borders;
    private readonly List<int>[] strips;

    public Atlas(Subdivision fine, UvMap uvs, int tile, int width, int height, int margin, Workers workers)
    {
        // Even with no margin asked for, every texel that an island touches is filled.
        (this.width, this.height, this.margin) = (width, height, margin + 0.75f);
        Matrix3x2 toPixels = UvMap.ToPixels(tile, width, height);
        (Faces, borders) = (new FlatTriangle[fine.Parents.Length], new byte[fine.Parents.Length]);
        workers.ForEach(Faces.Length, face => Faces[face] = uvs.OnFine(fine, face).Transformed(toPixels));
        workers.ForEach(Faces.Length, face => borders[face] = Borders(fine.Mesh, face));
        strips = [.. Enumerable.Range(0, (height + StripRows - 1) / StripRows).Select(_ => new List<int>())];
        for (int face = 0; face < Faces.Length; face++)
        {
            workers.Progress.ThrowIfCancelled();
            var reach = new Vector2(borders[face] == 0 ? 0 : this.margin);
            Vector2 low = Faces[face].Low - reach, high = Faces[face].High + reach;
            if (IsDrawn(face) && IsInTile(Faces[face]) && high.Y > 0)
            {
                int first = (int)MathF.Max(low.Y, 0) / StripRows;
                for (int strip = first; strip < strips.Length && strip * StripRows < high.Y; strip++)
                {
                    strips[strip].Add(face);
                }
            }
        }
    }

    /// <summary>Each face, in pixels.</summary>
    public FlatTriangle[] Faces { get; }

    public int Width => width;

    public int StripCount => strips.Length;

    public int RowsIn(int strip) => Math.Min(StripRows, height - strip * StripRows);

    /// <summary>Whether a face may own texels outside itself.</summary>
    public bool HasMargin(int face) => borders[face] != 0;

    public List<int> FacesIn(int strip) => strips[strip];

    /// <summary>
    /// Finds, for each texel of a strip, the face that covers it or, in a margin, the nearest, by its position in
    /// <see cref="FacesIn"/>.
    /// </summary>
    public void FindOwners(int strip, Span<int> owners, Span<float> gaps, Progress progress)
    {
        int top = strip * StripRows, bottom = Math.Min(height, top + StripRows);
        owners.Fill(Nobody);
        gaps.Fill(margin * margin);
        for (int slot = 0; slot < strips[strip].Count; slot++)
        {
            progress.ThrowIfCancelled();
            var scan = new TriangleScan(Faces[strips[strip][slot]], 0.01f);
            for (int y = Math.Max(scan.Top, top); y < Math.Min(scan.Bottom, bottom); y++)
            {
                var (start, end) = scan.Row(y);
                for (int x = Math.Max(start, 0), row = (y - top) * width; x < Math.Min(end, width); x++)
                {
                    (owners[row + x], gaps[row + x]) = (slot, 0);
                }
            }
        }

        for (int slot = 0; slot < strips[strip].Count; slot++)
        {
            int face = strips[strip][slot];
            for (int side = 0; borders[face] >> side != 0; side++)
            {
                if ((borders[face] >> side & 1) != 0)
                {
                    progress.ThrowIfCancelled();
                    Widen(Faces[face][side], Faces[face][(side + 1) % 3], slot, top, owners, gaps);
                }
            }
        }
    }

    private void Widen(Vector2 start, Vector2 end, int slot, int top, Span<int> owners, Span<float> gaps)
    {
        Vector2 low = Vector2.Max(Vector2.Min(start, end) - new Vector2(margin), new Vector2(0, top));
        Vector2 high =
            Vector2.Min(Vector2.Max(start, end) + new Vector2(margin), new Vector2(width, top + owners.Length / width));
        Vector2 along = end - start, towards = along / (along.LengthSquared() + 1e-12f);
        for (int y = (int)low.Y; y < high.Y; y++)
        {
            for (int x = (int)low.X, row = (y - top) * width; x < high.X; x++)
            {
                if (gaps[row + x] > 0)
                {
                    float right = x + 0.5f - start.X, down = y + 0.5f - start.Y;
                    float share = float.ClampNative(right * towards.X + down * towards.Y, 0, 1);
                    (right, down) = (right - along.X * share, down - along.Y * share);
                    if (right * right + down * down is var gap && gap < gaps[row + x])
                    {
                        (owners[row + x], gaps[row + x]) = (slot, gap);
                    }
                }
            }
        }
    }

    private bool IsDrawn(int face) => MathF.Abs(Faces[face].Area) > 1e-7f;

    /// <summary>An island of the next tile may touch this one, but has no margin in it.</summary>
    private bool IsInTile(FlatTriangle face) =>
        face.High.X > 0 && face.High.Y > 0 && face.Low.X < width && face.Low.Y < height;

    /// <summary>A bit for each side of a face at which its island ends.</summary>
    private byte Borders(Mesh mesh, int face)
    {
        int bits = 0;
        for (int side = 0; side < 3; side++)
        {
            int twin = mesh.Twins[3 * face + side];
            bool continues = twin != HalfEdge.None && IsDrawn(twin / 3)
                && Vector2.DistanceSquared(Faces[face][side], Faces[twin / 3][(twin + 1) % 3]) < 1e-4f
                && Vector2.DistanceSquared(Faces[face][(side + 1) % 3], Faces[twin / 3][twin % 3]) < 1e-4f
                && Faces[face].Area > 0 == Faces[twin / 3].Area > 0;
            bits |= continues ? 0 : 1 << side;
        }

        return (byte)bits;
    }
}
