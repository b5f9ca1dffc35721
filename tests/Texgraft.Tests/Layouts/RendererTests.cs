using Texgraft.Layouts;
using static Texgraft.Tests.Layouts.Scene;

namespace Texgraft.Tests.Layouts;

public class RendererTests
{
    private const float Level = 1.01f / 255;

    public static TheoryData<ElementType, int> Formats()
    {
        TheoryData<ElementType, int> formats = [];
        foreach (ElementType type in new[] { ElementType.UInt8, ElementType.UInt16, ElementType.Float32 })
        {
            Array.ForEach([1, 2, 3, 4], channels => formats.Add(type, channels));
        }

        return formats;
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void CopiesAreExactInEveryOrientation(ElementType type, int channels)
    {
        Raster image = Noise(new Shape(20, 20, channels, type));
        for (int way = 0; way < 8; way++)
        {
            Matrix3x2 toSample = Matrix3x2.CreateRotation(way * MathF.PI / 2, new Vector2(10))
                * Matrix3x2.CreateScale(way < 4 ? 1 : -1, 1, new Vector2(10));
            var layout = new Layout(new Vector2(20), Tiling.None, [new Patch(0, toSample, Square(20, Vector2.Zero))]);
            Raster expected = Draw(image.Shape, (x, y) =>
            {
                Vector2 at = toSample.Apply(new Vector2(x + 0.5f, y + 0.5f));
                return image.Read((int)at.X, (int)at.Y);
            });
            Assert.True(expected.Holds(Render(layout, Set("", image), 20)));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void RunsMatchPaintingPixelByPixel(ElementType type, int channels)
    {
        foreach (int side in new[] { 48, 61, 96, 19 })
        {
            Layout layout = Discs(48, side == 61 ? Tiling.None : Tiling.XY);
            var samples = Set(channels == 4 && side == 19 ? "data" : "", Noise(new Shape(48, 48, channels, type)));
            Assert.InRange(
                LargestDifference(RenderPlainly(layout, samples, side), Render(layout, samples, side)), 0, Level);
        }
    }

    [Fact]
    public void MoreThreadsGiveTheSameBytes()
    {
        var samples = Set("", Noise(new Shape(64, 64, 3, ElementType.UInt16)));
        Layout layout = Discs(64, Tiling.XY);
        Assert.True(Render(layout, samples, 64).Holds(Render(layout, samples, 64, threads: 3)));
        Assert.True(Render(layout, samples, 100).Holds(Render(layout, samples, 100, threads: 3)));
    }

    [Fact]
    public void AMaskGivesBackTheWeightsThatItWasMadeOf()
    {
        static int Weight(int x, int y) => x < y ? 0 : x > 2 * y ? 255 : 7 * x + y;
        Mask mask = Square(20, new Vector2(-3, 5), Weight);
        Assert.All(Enumerable.Range(0, 400), i =>
        {
            Assert.Equal(Weight(i % 20, i / 20), mask.Nearest(mask.Centre(i % 20, i / 20)));
            Assert.Equal(Weight(i % 20, i / 20) / 255f, mask.At(mask.Centre(i % 20, i / 20)), 1e-5f);
        });
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(0.3f)]
    public void APatchThatWrapsShowsWhatALargerSampleWould(float fraction)
    {
        Raster tile = Noise(new Shape(16, 16, 3, ElementType.Float32));
        Raster tiled = Draw(tile.Shape with { Width = 64, Height = 64 }, (x, y) => tile.Read(x % 16, y % 16));
        var patch = new Patch(0, Matrix3x2.CreateTranslation(9 + fraction, 5 + fraction), Square(40, Vector2.Zero));
        Raster Shown(Raster image, Tiling wraps) =>
            Render(new Layout(new Vector2(40), Tiling.None, [patch with { Wraps = wraps }]), Set("", image), 40);
        Assert.InRange(LargestDifference(Shown(tile, Tiling.XY), Shown(tiled, Tiling.None)), 0, 1e-4f);
    }

    [Fact]
    public void APatchPastATilingBorderComesBackIn()
    {
        Raster image = Noise(new Shape(16, 16, 1, ElementType.UInt8));
        var patch = new Patch(0, Matrix3x2.CreateTranslation(-5, 3), Square(16, new Vector2(5, -3)));
        Raster rolled = Draw(image.Shape, (x, y) => image.Read((x + 11) % 16, (y + 3) % 16));
        Assert.True(rolled.Holds(Render(new Layout(new Vector2(16), Tiling.XY, [patch]), Set("", image), 16)));
    }

    [Fact]
    public void ShrinkingStripesGivesGreyRatherThanMoire()
    {
        Raster stripes = Draw(new Shape(256, 256, 1, ElementType.Float32), (x, _) => new Vector4(x % 2));
        var layout =
            new Layout(new Vector2(256), Tiling.None, [new Patch(0, Matrix3x2.Identity, Square(256, default))]);
        Assert.All(Colours(Render(layout, Set("", stripes), 37)), colour => Assert.InRange(colour.X, 0.39f, 0.61f));
    }

    [Theory]
    [InlineData("normal", 0.8f)]
    [InlineData("normal_dx", 0.2f)]
    public void NormalsTurnWithTheirPatch(string name, float green)
    {
        // A valley, whose left slope faces right. The patch shows that slope at the bottom, where it must face up.
        Raster valley =
            Draw(new Shape(16, 16, 3, ElementType.Float32), (x, _) => new(x < 8 ? 0.8f : 0.2f, 0.5f, 0.9f, 0));
        var patch = new Patch(0, new Matrix3x2(0, 1, -1, 0, 16, 0), Square(16, default));
        Vector4 bottom = Render(new Layout(new Vector2(16), Tiling.None, [patch]), Set(name, valley), 16).Read(8, 14);
        Assert.InRange(Vector4.Distance(bottom, new Vector4(0.5f, green, 0.9f, 0)), 0, 1e-4f);
    }

    [Fact]
    public void ToneRemovesTheStepAtASeamAndFadesInwards()
    {
        var shape = new Shape(64, 64, 1, ElementType.Float32);
        var samples = Set("", Draw(shape, (_, _) => new Vector4(0.3f)), Draw(shape, (_, _) => new Vector4(0.6f)));
        SeamProbe[] probes = [.. Enumerable.Range(0, 32).Select(i => new SeamProbe(new(16, 2 * i), 0, new(16, 2 * i)))];
        var layout = new Layout(new Vector2(64), Tiling.None,
        [
            new Patch(0, Matrix3x2.Identity, Square(64, default)),
            new Patch(1, Matrix3x2.Identity, Square(64, default, (x, _) => x < 16 ? 0 : 255)) { Probes = probes },
        ]);
        Raster even = Render(layout, samples, 64);
        Assert.InRange(even.Read(16, 32).X - even.Read(15, 32).X, 0, 0.03f);
        Assert.InRange(even.Read(63, 32).X, 0.56f, 0.6f);
        Assert.Equal(0.6f, Render(layout, samples, 64, evenTone: false).Read(16, 32).X);
    }

    [Fact]
    public void SharesPullAPatchToTheMeanOfTheMix()
    {
        var shape = new Shape(64, 64, 1, ElementType.Float32);
        var samples = Set("", Draw(shape, (_, _) => new Vector4(0.2f)), Draw(shape, (_, _) => new Vector4(0.8f)));
        var patch = new Patch(0, Matrix3x2.Identity, Square(64, default))
        {
            Shares = (point, shares) => (shares[0], shares[1]) = (64 - point.Y, point.Y),
        };
        Raster ramp = Render(new Layout(new Vector2(64), Tiling.None, [patch]), samples, 64);
        Assert.All([8, 32, 56], y => Assert.Equal(0.2f + 0.6f * (y + 0.5f) / 64, ramp.Read(20, y).X, 0.002f));
    }

    [Theory]
    [InlineData(32)]
    [InlineData(45)]
    [InlineData(9)]
    public void ColourHiddenUnderClearPixelsNeverShows(int side)
    {
        Raster image = Draw(new Shape(32, 32, 4, ElementType.UInt8), (x, y) => (x / 3 + y / 5) % 2 == 0
            ? new(1, 0, 0, 1)
            : new(0, 1, 0, 0));
        Vector4[] colours = [.. Colours(Render(Discs(32, Tiling.XY), Set("", image), side, evenTone: false))];
        Assert.Contains(colours, colour => colour.W is > 0.2f and < 0.8f);
        Assert.All(colours, colour => Assert.InRange(colour.Y * colour.W, 0, 0.06f));
    }

    [Fact]
    public void CoordinatesNameThePixelThatWasCopied()
    {
        Layout layout = Discs(48, Tiling.XY);
        static Mask Hard(Mask mask) =>
            Square(mask.Width, mask.Origin, (x, y) => mask.Nearest(mask.Centre(x, y)) > 0 ? Mask.Opaque : 0);
        Patch[] hard = [.. layout.Patches.Take(9).Select(patch => patch with { Mask = Hard(patch.Mask) })];
        layout = layout with { Patches = hard };
        Raster image = Noise(new Shape(48, 48, 3, ElementType.UInt8));
        Raster places = new(new Shape(48, 48, 3, ElementType.Float32));
        using var workers = new Workers(new Progress());
        Renderer.RenderCoordinates(layout, Set("", image), places, workers);
        Assert.Equal(
            Colours(Render(layout, Set("", image), 48, evenTone: false)),
            Colours(places).Select(place => image.Read((int)place.X, (int)place.Y)));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void TheVectorFilterEqualsThePlainOne(ElementType type, int channels)
    {
        Raster image = Noise(new Shape(9, 7, channels, type));
        var random = new RandomStream(3);
        Vector2[] points = [.. Enumerable.Range(0, 300)
            .Select(_ => new Vector2(random.Between(0.5f, 8.5f), random.Between(0.5f, 6.5f)))];
        var colours = new Vector4[points.Length];
        Filter.Cubic(image, points, Vector2.One, colours, Filter.Crisp);
        Assert.Equal(points.Select(point => point - new Vector2(0.5f)).Select(at => type switch
        {
            ElementType.UInt8 => Filter.CubicAt<ByteTexel>(image, at, Filter.Crisp) * (Texels.Lanes(channels) / 255),
            ElementType.UInt16 =>
                Filter.CubicAt<ShortTexel>(image, at, Filter.Crisp) * (Texels.Lanes(channels) / 65535),
            _ => Filter.CubicAt<FloatTexel>(image, at, Filter.Crisp) * Texels.Lanes(channels),
        }), colours);
    }

    [Fact]
    public void ACancelledLevelIsMadeOnTheNextRun()
    {
        var progress = new Progress();
        var map = new Map("", Noise(new Shape(64, 64, 1, ElementType.UInt8)), new Vector2(64), progress);
        progress.Cancel();
        Assert.Throws<OperationCanceledException>(() => map.Level(4));
        progress.Reset();
        Assert.Equal(23, map.Level(4).Width);
    }
}
