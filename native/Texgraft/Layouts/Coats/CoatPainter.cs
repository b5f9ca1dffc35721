using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// Paints a coat into one strip at a time, only where it can show, and lays it over the finished colours of what is
/// under it. One instance serves one worker.
/// </summary>
/// <param name="atlas">That of the mask's faces.</param>
/// <param name="output">Where to write the weights, if they were asked for.</param>
internal sealed class CoatPainter(CoatMask mask, Atlas atlas, StripPainter own, Raster? output, Progress progress)
{
    private readonly CoatBorder border = mask.Border;
    private readonly int width = atlas.Width;

    // For each texel of a strip. Its weight is its level until the coat's own relief is known.
    private readonly int[] owners = new int[own.Open.Length];
    private readonly float[] gaps = new float[own.Open.Length], weights = new float[own.Open.Length];
    private readonly bool[] unwanted = new bool[own.Open.Length];

    /// <summary>Does what all workers share, and returns how each gets its painter.</summary>
    public static Func<CoatPainter> Prepare(Run run, Coat coat, int index, TangentFrames? frames)
    {
        Atlas ofMask = Baker.AtlasOf(run, coat.Mask.Faces), atlas = Baker.AtlasOf(run, coat.Layout.Domain.Working.Fine);
        Painter[] painters = Baker.PaintersOf(run, coat.Layout, coat.Reliefs);
        var (width, height) = Baker.Size(run);
        Raster? output = run.Get(BakeOptions.MixMasks)
            ? run.Outputs.Create($"{new Address("mix_mask", index)}", new Shape(width, height, 1, ElementType.UInt8))
            : null;
        Progress progress = run.Workers.Progress;
        return () => new CoatPainter(
            coat.Mask, ofMask, new StripPainter(coat.Layout, atlas, painters, frames, progress), output, progress);
    }

    /// <param name="ground">It has painted the strip, with its reliefs last.</param>
    public void Paint(int strip, StripPainter ground)
    {
        int count = atlas.RowsIn(strip) * width;
        Array.Clear(weights);
        if (FindLevels(strip, count, ground))
        {
            own.Paint(strip, unwanted.AsSpan(0, count));
            Weigh(count);
        }

        for (int row = 0; output is not null && row < atlas.RowsIn(strip); row++)
        {
            output.WriteElements(strip * Atlas.StripRows + row, weights.AsSpan(row * width, width));
        }
    }

    /// <summary>Lays one of the coat's maps over a run of texels in the strip that was last painted.</summary>
    public void Cover(int map, int x, int y, Span<Vector4> colours)
    {
        int first = y % Atlas.StripRows * width + x;
        ReadOnlySpan<float> shares = weights.AsSpan(first, colours.Length);
        for (int start = 0, end; shares[start..].IndexOfAnyExcept(0) is >= 0 and var gap; start = end)
        {
            start += gap;
            end = shares[start..].IndexOf(0) is >= 0 and var length ? start + length : shares.Length;
            Span<Vector4> coat = own.Sums[map].AsSpan(first + start, end - start);
            own.Painters[map].Finish(coat);
            for (int i = start; i < end; i++)
            {
                colours[i] = colours[i] * (1 - shares[i]) + coat[i - start] * shares[i];
            }

            if (own.Painters[map].Map.IsNormal)
            {
                Normals.Normalize(colours[start..end]);
            }
        }
    }

    /// <returns>Whether the coat can show in the strip at all.</returns>
    private bool FindLevels(int strip, int count, StripPainter ground)
    {
        List<int> faces = atlas.FacesIn(strip);
        if (!faces.Exists(mask.Touches))
        {
            return false;
        }

        atlas.FindOwners(strip, owners.AsSpan(0, count), gaps, progress);
        Array.Fill(unwanted, true);
        for (int start = 0, end; start < count; start = end)
        {
            end = owners.AsSpan(0, start - start % width + width).EndOfRun(start);
            if (owners[start] != Atlas.Nobody && mask.Touches(faces[owners[start]]))
            {
                var centre = new Vector2(start % width + 0.5f, strip * Atlas.StripRows + start / width + 0.5f);
                FindLevels(faces[owners[start]], centre, start, end, ground);
            }
        }

        return true;
    }

    /// <summary>For a run of texels in one row and on one face.</summary>
    private void FindLevels(int face, Vector2 centre, int start, int end, StripPainter ground)
    {
        Matrix3x2 toFace = atlas.Faces[face].MapTo(FlatTriangle.Unit);
        var (triangle, corners) = (mask.Faces.Mesh[face], mask.LevelsOf(face));
        var (reliefs, open, noiseReach) = (ground.Sums[^1], ground.Open, border.NoiseReach);
        for (int texel = start; texel < end; texel++, centre.X++)
        {
            // A margin lies outside its face, and goes on with the level of its border.
            Vector2 at = toFace.Apply(centre), inside = Vector2.MaxNative(at, Vector2.Zero);
            inside /= float.MaxNative(inside.X + inside.Y, 1);
            float level = corners.X + (corners.Y - corners.X) * inside.X + (corners.Z - corners.X) * inside.Y;
            if (open[texel] < 1)
            {
                level += border.Under(reliefs[texel].X / (1 - open[texel]));
                level += MathF.Abs(level) < noiseReach ? border.FineNoise(triangle.At(at)) : 0;
                (weights[texel], unwanted[texel]) = (level, !(level > -border.OwnReach));
            }
        }
    }

    /// <summary>Where the coat's patches leave a texel partly open, it shows that much less.</summary>
    private void Weigh(int count)
    {
        var (reliefs, open) = (own.Sums[^1], own.Open);
        for (int texel = 0; texel < count; texel++)
        {
            float painted = 1 - open[texel];
            for (int map = 0; painted is > 0 and < 1 && map < own.Sums.Length; map++)
            {
                own.Sums[map][texel] /= painted;
            }

            weights[texel] = painted > 0 ? painted * border.Weight(weights[texel], reliefs[texel].X) : 0;
        }
    }
}
