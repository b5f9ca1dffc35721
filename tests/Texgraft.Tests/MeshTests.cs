using Texgraft.Geometry;
using Texgraft.Patching;

namespace Texgraft.Tests;

public sealed class MeshTests : IDisposable
{
    private const float Edge = 0.08f;

    private readonly Workers workers = new(new Progress());

    public static TheoryData<string> Shapes => ["cube", "dense ball", "long strips"];

    public void Dispose() => workers.Dispose();

    [Theory]
    [MemberData(nameof(Shapes))]
    public void WorkingMeshIsEvenWhateverItCameFrom(string shape)
    {
        FramedMesh mesh = Remesh(shape).Mesh;
        float[] lengths =
            [.. Enumerable.Range(0, mesh.Corners.Length).Select(side => mesh.Along(side).Length() / Edge).Order()];
        Assert.InRange(lengths[lengths.Length / 20], 0.55f, 1);
        Assert.InRange(lengths[^1], 1, 1.8f);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void WorkingMeshIsDelaunay(string shape)
    {
        FramedMesh mesh = Remesh(shape).Mesh;
        float Opposite(int side) =>
            MathF.Abs(mesh.Side(HalfEdge.Next(side)).Against(-mesh.Side(HalfEdge.Previous(side))).Angle());
        int[] inner = [.. Enumerable.Range(0, mesh.Twins.Length).Where(side => mesh.Twins[side] != HalfEdge.None)];
        Assert.InRange(
            inner.Count(side => Opposite(side) + Opposite(mesh.Twins[side]) > MathF.PI + 0.01f), 0, inner.Length / 100);
        Assert.All(inner, side => Assert.Equal(mesh.Corners[HalfEdge.Next(side)], mesh.Corners[mesh.Twins[side]]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void EveryPointOfTheSurfaceHasAPlaceCloseBy(string shape)
    {
        WorkingMesh working = Remesh(shape);
        Assert.Equal(working.Input.Area, working.Mesh.Areas.Sum(), 0.02f * working.Input.Area);
        IEnumerable<Vector3> places = working.Places.Select(place => working.Mesh[place.Face].At(place.Weights));
        Assert.InRange(places.Zip(working.Fine.Mesh.Positions, Vector3.Distance).Max(), 0, 0.12f * Edge);
    }

    [Fact]
    public void SplitVerticesAreJoinedAndAStrayFaceIsWoundBack()
    {
        Vector3[] corners = Cube();
        corners.AsSpan(0, 3).Reverse();
        Mesh mesh = Read(corners).Mesh;
        Assert.Equal(8, mesh.Positions.Length);
        Assert.DoesNotContain(HalfEdge.None, mesh.Twins);
        Assert.All(Enumerable.Range(0, 12), face =>
            Assert.True(Vector3.Dot(mesh[face].AreaVector, mesh[face].Centre) > 0));
    }

    [Fact]
    public void UnfoldingAcrossAnEdgeKeepsItsEndsTogether()
    {
        var mesh = new FramedMesh(Read(Cube()).Mesh, workers);
        Assert.All(Enumerable.Range(0, 36), side => Assert.InRange(
            Vector2.Distance(mesh.Unfolding(side).Apply(mesh.Flat[side]), mesh.Flat[HalfEdge.Next(mesh.Twins[side])]),
                0, 1e-5f));
    }

    [Fact]
    public void PointIndexAgreesWithLookingAtEveryPoint()
    {
        var random = new RandomStream(1);
        Vector3[] points =
            [.. Enumerable.Range(0, 700)
                .Select(_ => new Vector3(random.Fraction(), random.Fraction(), random.Below(3)))];
        var index = new PointIndex(points[..500], workers.Progress);
        var some = new PointIndex.Subset(index);
        for (int count = 1; count <= 500; count++)
        {
            some.Add(count - 1);
            Vector3 target = points[500 + count % 200];
            Assert.Equal(
                Enumerable.Range(0, count).MinBy(i => Vector3.Distance(points[i], target)),
                index.Nearest(target, some));
        }
    }

    [Fact]
    public void ScanFindsExactlyThePixelsInsideATriangle()
    {
        var random = new RandomStream(2);
        Vector2 Corner() => new(random.Between(0, 20), random.Between(0, 20));
        for (int trial = 0; trial < 200; trial++)
        {
            var triangle = new FlatTriangle(Corner(), Corner(), Corner());
            var (scan, toWeights) = (new TriangleScan(triangle, 0), triangle.MapTo(FlatTriangle.Unit));
            for (int pixel = 0; pixel < 400; pixel++)
            {
                var (y, x) = Math.DivRem(pixel, 20);
                Vector2 weights = toWeights.Apply(new Vector2(x + 0.5f, y + 0.5f));
                float depth = MathF.Min(MathF.Min(weights.X, weights.Y), 1 - weights.X - weights.Y);
                bool scanned = y >= scan.Top && y < scan.Bottom && x >= scan.Row(y).Start && x < scan.Row(y).End;
                Assert.True(MathF.Abs(depth) < 1e-3f || scanned == depth > 0);
            }
        }
    }

    private static Vector3[] Cube() =>
    [
        .. from axis in new[] { 0, 1, 2 }
           from sign in new[] { -1f, 1f }
           from corner in Grid(1, 1, (u, v) => new Vector3(sign * (u - 0.5f), v - 0.5f, sign / 2))
           select new Vector3(corner[axis], corner[(axis + 1) % 3], corner[(axis + 2) % 3]),
    ];

    private static Vector3[] Grid(int columns, int rows, Func<float, float, Vector3> place) =>
    [
        .. from y in Enumerable.Range(0, rows)
           from x in Enumerable.Range(0, columns)
           from corner in new[] { 0, 1, 3, 0, 3, 2 }
           select place((float)(x + corner % 2) / columns, (float)(y + corner / 2) / rows),
    ];

    private static Vector3 Ring(float turn, float radius, float height) =>
        new(Turn.By(MathF.Tau * (turn % 1)) * radius, height);

    private InputMesh Read(Vector3[] corners) => new(
        Raster.From<Vector3>(corners, new Shape(3, corners.Length, 1, ElementType.Float32)),
        Raster.From<int>(
            [.. Enumerable.Range(0, corners.Length)], new Shape(3, corners.Length / 3, 1, ElementType.Int32)),
        workers);

    private WorkingMesh Remesh(string shape)
    {
        InputMesh input = Read(shape switch
        {
            "cube" => Cube(),
            "dense ball" => Grid(200, 100, (u, v) => Ring(u, MathF.Sqrt(1 - (2 * v - 1) * (2 * v - 1)), 2 * v - 1)),
            _ => Grid(128, 1, (u, v) => Ring(u, 0.3f, v)),
        });
        return WorkingMesh.Remesh(
            input, input.Mesh, [.. input.Mesh.Positions.Select(_ => Edge)], Remesher.Longest, workers);
    }
}
