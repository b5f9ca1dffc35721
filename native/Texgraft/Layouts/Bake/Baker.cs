using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>
/// Renders a surface layout into the mesh's UVs, strip by strip and face by face. The patches under a texel are found
/// once, and then serve every map. A margin continues its nearest face's patches, so it is real texture.
/// </summary>
internal sealed class Baker
{
    private const int Batch = 512;

    /// <summary>With fewer texels than this, looking each up costs less than judging the face as a whole.</summary>
    private const int FewTexels = 8;

    private readonly SurfaceLayout layout;
    private readonly Atlas atlas;
    private readonly BakedMap[] targets;
    private readonly TangentFrames? frames;
    private readonly Progress progress;
    private readonly FaceLayers layers;
    private readonly int width;

    // For each texel of a strip: its owner, its distance from that, and the weight that no patch has taken yet.
    private readonly int[] owners;
    private readonly float[] gaps, open;
    private readonly Vector4[][] sums;

    // For the texels of one face: those still open, and those that one patch shows in.
    private readonly int[] shown = new int[Batch];
    private readonly float[] weights = new float[Batch];
    private readonly Vector2[] centres = new Vector2[Batch], points = new Vector2[Batch];
    private readonly Vector4[] colours = new Vector4[Batch];

    private Baker(SurfaceLayout layout, Atlas atlas, BakedMap[] targets, TangentFrames? frames, Progress progress)
    {
        (this.layout, this.atlas, this.targets, this.progress) = (layout, atlas, targets, progress);
        (this.frames, layers, width) = (frames, new FaceLayers(layout), targets[0].Image.Width);
        int texels = width * Atlas.StripRows;
        (owners, gaps, open) = (new int[texels], new float[texels], new float[texels]);
        sums = Array.ConvertAll(targets, _ => new Vector4[texels]);
    }

    /// <summary>The size of the result; an existing texture sets it unless the caller does.</summary>
    public static (int Width, int Height) Size(Run run)
    {
        Raster? existing = run.Find(BakeOptions.Existing);
        int width = existing is null || run.IsSet(OutputOptions.Width) ? run.Get(OutputOptions.Width) : existing.Width;
        int height = existing is null || run.IsSet(OutputOptions.Height)
            ? run.Get(OutputOptions.Height)
            : existing.Height;
        ImageLimits.Check("image", new Shape(width, height, 1, ElementType.UInt8));
        return (width, height);
    }

    /// <summary>The existing texture for one map, which must have the shape of that map's output.</summary>
    public static Raster Existing(Run run, Map map)
    {
        var (width, height) = Size(run);
        ArrayOption option = map.Name == "" ? BakeOptions.Existing : BakeOptions.ExistingMaps;
        Shape shape = map.Image.Shape with { Width = width, Height = height };
        Raster image = run.Get(option, 0, map.Name);
        return image.Shape == shape ? image : throw new RefusalException(
            $"'{new Address(option.Key, 0, map.Name)}' is {image.Shape}, but the result is {shape}. "
            + "Give it that size, depth and channels.");
    }

    public static void Bake(Run run, SurfaceLayout layout)
    {
        Workers workers = run.Workers;
        workers.Progress.Begin("Baking", 0.75f, 0.75f);
        var (width, height) = Size(run);
        var atlas = new Atlas(
            layout.Domain.Working.Fine, run.Get(UvMap.Given), run.Get(BakeOptions.Udim), width, height,
            run.Get(BakeOptions.Margin), workers);
        BakedMap[] targets = [.. layout.Samples.Maps.Select((map, index) => new BakedMap(
            new Painter(layout.Patches, layout.Samples, index, run.Get(OutputOptions.EvenTone), workers),
            run.Outputs.Create(map.OutputName, map.Image.Shape with { Width = width, Height = height }),
            layout.Redone is { OldFloors: null } ? Existing(run, map) : null))];
        TangentFrames? frames = layout.Samples.Maps.Any(map => map.IsNormal) ? run.Get(TangentFrames.Given) : null;

        workers.Progress.Begin("Baking", 0.75f, 1);
        var bakers = workers.Scratch(() => new Baker(layout, atlas, targets, frames, workers.Progress));
        workers.For(atlas.StripCount, (strip, worker) => bakers[worker].BakeStrip(strip));
    }

    private void BakeStrip(int strip)
    {
        int top = strip * Atlas.StripRows, rows = Math.Min(Atlas.StripRows, targets[0].Image.Height - top);
        atlas.FindOwners(strip, owners.AsSpan(0, rows * width), gaps, progress);
        Array.Fill(open, 1);
        Array.ForEach(sums, sum => Array.Clear(sum));
        List<int> faces = atlas.FacesIn(strip);
        var texelsOf = new Groups(faces.Count, owners.AsSpan(0, rows * width));
        for (int slot = 0; slot < faces.Count; slot++)
        {
            progress.ThrowIfCancelled();
            Span<int> texels = texelsOf[slot];
            for (int start = 0; start < texels.Length; start += Batch)
            {
                BakeFace(faces[slot], texels[start..Math.Min(texels.Length, start + Batch)], top);
            }
        }

        for (int map = 0; map < targets.Length; map++)
        {
            for (int row = 0; row < rows; row++)
            {
                targets[map].Write(top + row, sums[map].AsSpan(row * width, width), open.AsSpan(row * width, width));
            }
        }
    }

    /// <summary>Goes down through the patches over a face until each of its texels is covered.</summary>
    private void BakeFace(int face, Span<int> texels, int top)
    {
        for (int i = 0, row = texels[0] / width; i < texels.Length; i++)
        {
            row = texels[i] < (row + 1) * width ? row : texels[i] / width;
            centres[i] = new Vector2(texels[i] - row * width + 0.5f, top + row + 0.5f);
        }

        for (layers.Start(face); !texels.IsEmpty && layers.MoveNext();)
        {
            Mask mask = layout.Patches[layers.Patch].Mask;
            FaceCoverage coverage = layers.IsFloor ? FaceCoverage.Whole
                : texels.Length < FewTexels || atlas.HasMargin(face) ? FaceCoverage.Part
                : mask.Over(layers.Corners);
            if (coverage == FaceCoverage.None)
            {
                continue;
            }

            Matrix3x2 toPatch = atlas.Faces[face].MapTo(layers.Corners);
            int count = coverage == FaceCoverage.Whole ? TakeAll(ref texels, toPatch) : Take(ref texels, toPatch, mask);
            for (int map = 0; map < targets.Length && count > 0; map++)
            {
                targets[map].Painter.Paint(layers.Patch, points.AsSpan(0, count), toPatch, colours);
                if (targets[map].Painter.Map.IsNormal)
                {
                    ToTangentSpace(targets[map].Painter, face, count, top);
                }

                Vector4[] sum = sums[map];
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
        Span<float> taken = weights.AsSpan(0, all.Length), left = open;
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
        int count = 0, left = 0;
        for (int i = 0; i < all.Length; i++)
        {
            Vector2 point = across * from[i].X + down * from[i].Y + origin;
            float weight = mask.At(point);
            if (weight > 0)
            {
                ref float rest = ref open[all[i]];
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

    /// <summary>One map's output, with the existing texture that shows where no patch does.</summary>
    private sealed record BakedMap(Painter Painter, Raster Image, Raster? Existing)
    {
        public void Write(int y, Span<Vector4> sums, ReadOnlySpan<float> open)
        {
            Vector4 mean = Painter.Map.Mean;
            Existing?.Row<byte>(y).CopyTo(Image.Row<byte>(y));
            for (int start = 0, end; start < sums.Length; start = end)
            {
                bool bare = open[start] == 1;
                int length = bare ? open[start..].IndexOfAnyExcept(1) : open[start..].IndexOf(1);
                end = length < 0 ? sums.Length : start + length;
                if (!bare)
                {
                    Image.Write(start, y, Finished(start, y, sums[start..end], open[start..end]));
                }
                else if (Existing is null)
                {
                    // Between the islands the mean colour keeps a distant, blurred view of the texture true.
                    sums[start..end].Fill(Painter.Map.IsNormal ? new Vector4(0.5f, 0.5f, 1, 1) : mean);
                    Image.Write(start, y, sums[start..end]);
                }
            }
        }

        private Span<Vector4> Finished(int x, int y, Span<Vector4> sums, ReadOnlySpan<float> open)
        {
            for (int i = 0; Existing is not null && i < sums.Length; i++)
            {
                sums[i] /= 1 - open[i];
            }

            Painter.Finish(sums);
            for (int i = 0; Existing is not null && i < sums.Length; i++)
            {
                sums[i] += (Existing.Read(x + i, y) - sums[i]) * open[i];
            }

            return sums;
        }
    }
}
