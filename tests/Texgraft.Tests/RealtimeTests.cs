using System.Drawing;
using Texgraft.Tests.Layouts;
using Texgraft.Methods;
using Texgraft.Patching;
using Texgraft.Samples;

namespace Texgraft.Tests;

public class RealtimeTests
{
    [Fact]
    public void ANewSeedIntoALentBufferAllocatesNothing()
    {
        using var job = new Job(Realtime.Method);
        job.SetArray("sample", Scene.Noise(new Shape(64, 64, 3, ElementType.UInt8)));
        job.SetNumber("threads", 1);
        var frame = new Raster(new Shape(1024, 1024, 3, ElementType.UInt8));
        job.Outputs.Lend("image", frame);
        long Frame(int seed)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            job.SetNumber("seed", seed);
            job.SetNumber("origin_x", 1000 * seed);
            job.Run();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.True(Frame(0) > 0);
        Assert.Equal([0L, 0, 0, 0], Enumerable.Range(1, 4).Select(Frame));
    }

    [Fact]
    public void EachSeamIsTheCheapestPathFromCornerToCorner()
    {
        const int Step = 7, Reach = 3;
        PatchPairs pairs = Pairs(Step, Reach);
        (PairTable table, FeaturePlane plane) = (pairs.Beside[0], pairs.Library.Sources[0].Plane);
        for (int first = 0; first < table.Firsts.Length; first += 11)
        {
            int second = (7 * first + 3) % table.Seconds.Length;
            (LibraryPatch a, LibraryPatch b) = (table.Firsts[first], table.Seconds[second]);
            int Error(int y, int x) =>
                Feature.Distance(
                    plane[a.X + Reach + Step + x, a.Y + Reach + y], plane[b.X + Reach + x, b.Y + Reach + y]);
            int Cut(int y, int offset) => Error(y, offset - 1) + Error(y, offset);
            int Cheapest(int y, int offset) => Math.Abs(offset) >= Math.Min(Reach, Step - y)
                ? 1 << 24
                : Cut(y, offset) + (y + 1 < Step ? new[] { -1, 0, 1 }.Min(turn => Cheapest(y + 1, offset + turn)) : 0);
            sbyte[] seam = table.Seam(first, second).ToArray();
            Assert.Equal(
                new[] { -1, 0, 1 }.Min(offset => Cheapest(0, offset)),
                Enumerable.Range(0, Step).Sum(y => Cut(y, seam[y])));
        }
    }

    [Fact]
    public void AGapTakesAPatchThatMostOfItsNeighboursSetsHold()
    {
        PatchPairs pairs = Pairs(8, 2);
        var board = new Chequerboard(pairs, 3, null, false, new Rectangle(0, 0, 100, 100));
        for (int x = 1; x < 400; x += 2)
        {
            Neighbours[] sets =
            [
                pairs.Right[0][board.Choose(x - 1, 0)], pairs.Left[0][board.Choose(x + 1, 0)],
                pairs.Below[0][board.Choose(x, -1)], pairs.Over[0][board.Choose(x, 1)],
            ];
            int Votes(int patch) => sets.Count(set => (set.Best >> patch & 1) != 0);
            Assert.All(sets, set => Assert.Equal(8, (int)UInt128.PopCount(set.Best)));
            Assert.Equal(Enumerable.Range(0, PatchLibrary.GroupSize).Max(Votes), Votes(board.Choose(x, 0)));
        }
    }

    [Fact]
    public void ContainmentNeedsPatchesAsLargeAsTheElements()
    {
        FeaturePlane checks = Plane(128, (x, y) => (uint)((x / 16 + y / 16) % 2 * 100));
        Assert.Equal(1, PatchSizing.Containment(checks, 32));
        Assert.InRange(PatchSizing.Containment(checks, 8), 0, 0.5f);
    }

    [Fact]
    public void OnlyARegularSampleHasPeriodicity()
    {
        Assert.True(PatchSizing.Periodicity(Plane(128, (x, y) => Random(x % 20, y % 20)), 32, 4 * 1365) > 10);
        Assert.Equal(0, PatchSizing.Periodicity(Plane(128, Random), 32, 4 * 1365));
    }

    private static uint Random(int x, int y) => new RandomStream(1, x, y).Next() & Feature.AllLanes;

    private static FeaturePlane Plane(int side, Func<int, int, uint> feature)
    {
        var plane = new FeaturePlane(side, side);
        for (int i = 0; i < side * side; i++)
        {
            plane.Values[i] = feature(i % side, i / side);
        }

        return plane;
    }

    private static PatchPairs Pairs(int step, int reach)
    {
        using var workers = new Workers(new Progress());
        var axis = GridAxis.Free(step, 1, 0);
        Source[] sources = [new Source(0, Plane(48, Random), Matrix3x2.Identity)];
        var library =
            new PatchLibrary(new CellGrid(axis, axis, reach, 1, null), sources, [new Traits(2, null, 48)], workers);
        return new PatchPairs(library, workers);
    }
}
