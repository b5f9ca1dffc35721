using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// Paints a surface layout into one strip of the mesh's UVs at a time, face by face. The patches under a texel are
/// found once, and then serve every map. A margin continues its nearest face's patches, so it is real texture. One
/// instance serves one worker.
/// </summary>
internal sealed class StripPainter
{
    private const int Batch = 512;

    /// <summary>With fewer texels than this, looking each up costs less than judging the face as a whole.</summary>
    private const int FewTexels = 8;

    private readonly SurfaceLayout layout;
    private readonly Atlas atlas;
    private readonly TangentFrames? frames;
    private readonly Progress progress;
    private readonly FaceLayers layers;
    private readonly int width;

    // For each texel of a strip: its owner, and its distance from that.
    private readonly int[] owners;
    private readonly float[] gaps;

    // For the texels of one face: those still open, and those that one patch shows in.
    private readonly int[] shown = new int[Batch];
    private readonly float[] weights = new float[Batch];
    private readonly Vector2[] centres = new Vector2[Batch], points = new Vector2[Batch];
    private readonly Vector4[] colours = new Vector4[Batch];

    public StripPainter(SurfaceLayout layout, Atlas atlas, Painter[] painters, TangentFrames? frames, Progress progress)
    {
        (this.layout, this.atlas, Painters, this.progress) = (layout, atlas, painters, progress);
        (this.frames, layers, width) = (frames, new FaceLayers(layout), atlas.Width);
        int texels = width * Atlas.StripRows;
        (owners, gaps, Open) = (new int[texels], new float[texels], new float[texels]);
        Sums = Array.ConvertAll(painters, _ => new Vector4[texels]);
    }

    public Painter[] Painters { get; }

    /// <summary>For each painter and each texel of the strip, the patches' colours times their weights.</summary>
    public Vector4[][] Sums { get; }

    /// <summary>For each texel of the strip, the weight that no patch has taken.</summary>
    public float[] Open { get; }

    /// <param name="unwanted">If not empty, for each texel whether to leave it open.</param>
    public void Paint(int strip, ReadOnlySpan<bool> unwanted = default)
    {
        Span<int> owned = owners.AsSpan(0, atlas.RowsIn(strip) * width);
        atlas.FindOwners(strip, owned, gaps, progress);
        for (int texel = 0; texel < unwanted.Length; texel++)
        {
            owned[texel] = unwanted[texel] ? Atlas.Nobody : owned[texel];
        }

        Array.Fill(Open, 1);
        Array.ForEach(Sums, sum => Array.Clear(sum));
        List<int> faces = atlas.FacesIn(strip);
        var texelsOf = new Groups(faces.Count, owned);
        for (int slot = 0; slot < faces.Count; slot++)
        {
            progress.ThrowIfCancelled();
            Span<int> texels = texelsOf[slot];
            for (int start = 0; start < texels.Length; start += Batch)
            {
                PaintFace(faces[slot], texels[start..Math.Min(texels.Length, start + Batch)], strip * Atlas.StripRows);
            }
        }
    }

    /// <summary>Goes down through the patches over a face until each of its texels is covered.</summary>
    private void PaintFace(int face, Span<int> texels, int top)
    {
        Vector2 low = new(float.MaxValue), high = new(float.MinValue);
        for (int i = 0, row = texels[0] / width; i < texels.Length; i++)
        {
            row = texels[i] < (row + 1) * width ? row : texels[i] / width;
            Vector2 centre = centres[i] = new Vector2(texels[i] - row * width + 0.5f, top + row + 0.5f);
            (low, high) = (Vector2.MinNative(low, centre), Vector2.MaxNative(high, centre));
        }

        for (layers.Start(face); !texels.IsEmpty && layers.MoveNext();)
        {
            Mask mask = layout.Patches[layers.Patch].Mask;
            Matrix3x2 toPatch = atlas.Faces[face].MapTo(layers.Corners);
            Vector2 middle = toPatch.Apply((low + high) / 2), half = toPatch.Extent(high - low) / 2;
            FaceCoverage coverage = layers.IsFloor ? FaceCoverage.Whole
                : texels.Length < FewTexels ? FaceCoverage.Part
                : atlas.HasMargin(face) ? mask.Blocks.Over(middle - half, middle + half)
                : mask.Blocks.Over(
                    Vector2.Max(middle - half, layers.Corners.Low), Vector2.Min(middle + half, layers.Corners.High));
            if (coverage == FaceCoverage.None)
            {
                continue;
            }

            int count = coverage == FaceCoverage.Whole ? TakeAll(ref texels, toPatch) : Take(ref texels, toPatch, mask);
            for (int map = 0; map < Painters.Length && count > 0; map++)
            {
                Painters[map].Paint(layers.Patch, points.AsSpan(0, count), toPatch, colours);
                if (Painters[map].Map.IsNormal)
                {
                    ToTangentSpace(Painters[map], face, count, top);
                }

                Vector4[] sum = Sums[map];
                for (int i = 0; i < count; i++)
                {
                    sum[shown[i]] += colours[i] * weights[i];
                }
            }
        }
    }

    /// <summary>
    /// Takes painted normals from the face's own frame to the renderer's. Their mean tilt is levelled: left in UV
    /// space it would light each island differently, and turned it would show each patch as a facet.
    /// </summary>
    private void ToTangentSpace(Painter painter, int face, int count, int top)
    {
        Subdivision fine = layout.Domain.Working.Fine;
        Matrix3x2 toParent = atlas.Faces[face].MapTo(fine.InParent(face));
        FaceFrames own = frames!.Of(fine.Parents[face]);
        (Map source, Tone? tone) = (painter.SourceOf(layers.Patch), painter.ToneOf(layers.Patch));
        for (int i = 0; i < count; i++)
        {
            var (row, column) = Math.DivRem(shown[i], width);
            Vector2 weights = toParent.Apply(new Vector2(column + 0.5f, top + row + 0.5f));
            Vector4 mean = tone?.Apply(source.Mean, points[i]) ?? source.Mean;
            colours[i] = Normals.Reframed(colours[i], mean, own.TangentAt(weights), source.Kind);
        }
    }

    /// <summary>Lists all the open texels as shown, and leaves none.</summary>
    private int TakeAll(ref Span<int> texels, in Matrix3x2 toPatch)
    {
        Span<int> all = texels;
        Span<Vector2> from = centres.AsSpan(0, all.Length), to = points.AsSpan(0, all.Length);
        Span<float> taken = weights.AsSpan(0, all.Length), left = Open;
        Vector2 across = toPatch[0], down = toPatch[1], origin = toPatch[2];
        for (int i = 0; i < all.Length; i++)
        {
            to[i] = across * from[i].X + down * from[i].Y + origin;
            (taken[i], left[all[i]]) = (left[all[i]], 0);
        }

        all.CopyTo(shown);
        texels = [];
        return all.Length;
    }

    /// <summary>
    /// Lists the open texels that a mask lets a patch show in, and leaves those that it does not close.
    /// </summary>
    private int Take(ref Span<int> texels, in Matrix3x2 toPatch, Mask mask)
    {
        Span<int> all = texels;
        Span<Vector2> from = centres;
        Vector2 across = toPatch[0], down = toPatch[1], origin = toPatch[2];
        MaskBlocks blocks = mask.Blocks;
        int count = 0, left = 0;
        for (int i = 0; i < all.Length; i++)
        {
            Vector2 point = across * from[i].X + down * from[i].Y + origin;
            FaceCoverage coverage = blocks.At(point);
            float weight = coverage == FaceCoverage.Part ? mask.At(point) : coverage == FaceCoverage.Whole ? 1 : 0;
            if (weight > 0)
            {
                ref float rest = ref Open[all[i]];
                (shown[count], points[count], weights[count]) = (all[i], point, weight * rest);
                rest *= 1 - weight;
                count++;
            }

            (all[left], from[left]) = (all[i], from[i]);
            left += weight < 1 ? 1 : 0;
        }

        texels = all[..left];
        return count;
    }
}
