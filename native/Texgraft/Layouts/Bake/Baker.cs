using Texgraft.Geometry;
using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>
/// Renders a surface layout into the mesh's UVs, strip by strip, with any coats over it and any existing texture
/// round it. One instance serves one worker.
/// </summary>
internal sealed class Baker(Atlas atlas, StripPainter ground, CoatPainter[] coats)
{
    /// <summary>So many faces show all but the rarest of the texel sizes in an atlas.</summary>
    private const int FacesTried = 256;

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

    public static void Bake(Run run, SurfaceLayout layout, Coating? coating = null)
    {
        Workers workers = run.Workers;
        workers.Progress.Begin("Baking", 0.75f, 0.75f);
        var (width, height) = Size(run);
        Atlas atlas = AtlasOf(run, layout.Domain.Working.Fine);
        Painter[] painters = PaintersOf(run, layout, coating?.Reliefs);
        BakedMap[] targets = [.. layout.Samples.Maps.Select((map, index) => new BakedMap(
            index, painters[index],
            run.Outputs.Create(map.OutputName, map.Image.Shape with { Width = width, Height = height }),
            layout.Redone is { OldFloors: null } ? Existing(run, map) : null))];
        TangentFrames? frames = layout.Samples.Maps.Any(map => map.IsNormal) ? run.Get(TangentFrames.Given) : null;
        Func<CoatPainter>[] coats =
            [.. (coating?.Coats ?? []).Select((coat, index) => CoatPainter.Prepare(run, coat, index, frames))];
        PrepareLevels(layout, atlas, workers);

        workers.Progress.Begin("Baking", 0.75f, 1);
        var bakers = workers.Scratch(() => new Baker(
            atlas, new StripPainter(layout, atlas, painters, frames, workers.Progress),
            Array.ConvertAll(coats, create => create())));
        workers.For(atlas.StripCount, (strip, worker) => bakers[worker].BakeStrip(strip, targets));
    }

    public static Atlas AtlasOf(Run run, Subdivision faces)
    {
        var (width, height) = Size(run);
        return new Atlas(
            faces, run.Get(UvMap.Given), run.Get(BakeOptions.Udim), width, height, run.Get(BakeOptions.Margin),
            run.Workers);
    }

    /// <summary>One for each map, and a last one for the samples' reliefs if they are given.</summary>
    public static Painter[] PaintersOf(Run run, SurfaceLayout layout, SampleSet? reliefs)
    {
        bool evenTone = run.Get(OutputOptions.EvenTone);
        Painter[] painters = [.. Enumerable.Range(0, layout.Samples.Maps.Length)
            .Select(map => layout.PainterOf(layout.Samples, map, evenTone, run.Workers))];
        return reliefs is null ? painters : [.. painters, layout.PainterOf(reliefs, 0, false, run.Workers)];
    }

    /// <summary>Shrinks the maps for some faces' texels on all workers, or one would while the others waited.</summary>
    private static void PrepareLevels(SurfaceLayout layout, Atlas atlas, Workers workers)
    {
        var layers = new FaceLayers(layout);
        for (int face = 0; face < atlas.Faces.Length; face += atlas.Faces.Length / FacesTried + 1)
        {
            layers.Start(face);
            if (MathF.Abs(atlas.Faces[face].Area) > 1e-7f && layers.MoveNext())
            {
                Patch patch = layout.Patches[layers.Patch];
                float footprint = Painter.Footprint(atlas.Faces[face].MapTo(layers.Corners).Then(patch.ToSample));
                Array.ForEach(layout.Samples[patch.Sample].Maps, map => map.Prepare(footprint, workers));
            }
        }
    }

    private void BakeStrip(int strip, BakedMap[] targets)
    {
        ground.Paint(strip);
        Array.ForEach(coats, coat => coat.Paint(strip, ground));
        for (int map = 0, width = atlas.Width; map < targets.Length; map++)
        {
            for (int row = 0; row < atlas.RowsIn(strip); row++)
            {
                targets[map].Write(
                    strip * Atlas.StripRows + row, ground.Sums[map].AsSpan(row * width, width),
                    ground.Open.AsSpan(row * width, width), coats);
            }
        }
    }

    /// <summary>One map's output, with the existing texture that shows where no patch does.</summary>
    private sealed record BakedMap(int Index, Painter Painter, Raster Image, Raster? Existing)
    {
        // Between the islands the mean colour keeps a distant, blurred view of the texture true.
        private readonly Raster blank =
            RowOf(Painter.Map.IsNormal ? new(0.5f, 0.5f, 1, 1) : Painter.Map.Mean, Image.Shape);

        public void Write(int y, Span<Vector4> sums, ReadOnlySpan<float> open, CoatPainter[] coats)
        {
            (Existing is null ? blank.Row<byte>(0) : Existing.Row<byte>(y)).CopyTo(Image.Row<byte>(y));
            for (int start = 0, end; start < sums.Length; start = end)
            {
                bool bare = open[start] == 1;
                int length = bare ? open[start..].IndexOfAnyExcept(1) : open[start..].IndexOf(1);
                end = length < 0 ? sums.Length : start + length;
                if (!bare)
                {
                    Image.Write(start, y, Finished(start, y, sums[start..end], open[start..end], coats));
                }
            }
        }

        private static Raster RowOf(Vector4 colour, Shape shape)
        {
            var row = new Raster(shape with { Height = 1 });
            row.Write(0, 0, [.. Enumerable.Repeat(colour, shape.Width)]);
            return row;
        }

        private Span<Vector4> Finished(int x, int y, Span<Vector4> sums, ReadOnlySpan<float> open, CoatPainter[] coats)
        {
            for (int i = 0; Existing is not null && i < sums.Length; i++)
            {
                sums[i] /= 1 - open[i];
            }

            Painter.Finish(sums);
            foreach (CoatPainter coat in coats)
            {
                coat.Cover(Index, x, y, sums);
            }

            for (int i = 0; Existing is not null && i < sums.Length; i++)
            {
                sums[i] += (Existing.Read(x + i, y) - sums[i]) * open[i];
            }

            return sums;
        }
    }
}
