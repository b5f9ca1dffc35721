using static Texgraft.Geometry.HalfEdge;

namespace Texgraft.Geometry;

/// <summary>The same surface in smaller faces, each inside one face of the mesh that it was cut from.</summary>
/// <param name="Parents">The face that each was cut from.</param>
/// <param name="Weights">Where each corner lies in that face.</param>
/// <param name="Sizes">The edge length wanted at each vertex.</param>
public sealed record Subdivision(Mesh Mesh, int[] Parents, Vector2[] Weights, float[] Sizes)
{
    public FlatTriangle InParent(int face) => new(Weights[3 * face], Weights[3 * face + 1], Weights[3 * face + 2]);

    /// <summary>
    /// Halves edges until none is longer than <paramref name="longest"/> times its size. After Rivara's longest-edge
    /// bisection: an edge is split only when it is the longest of both its faces, which keeps the angles open.
    /// </summary>
    public static Subdivision Of(Mesh mesh, float[] sizes, float longest, Progress progress) =>
        new Bisection(mesh, sizes, longest).Run(progress);

    private sealed class Bisection(Mesh mesh, float[] givenSizes, float longest)
    {
        /// <summary>Long slivers can need far more faces than their area suggests.</summary>
        private const int MostFaces = 2 * Limits.Triangles;

        private readonly List<Vector3> positions = [.. mesh.Positions];
        private readonly List<float> sizes = [.. givenSizes];
        private readonly List<int> corners = [.. mesh.Corners], twins = [.. mesh.Twins];
        private readonly List<int> parents = [.. Enumerable.Range(0, mesh.FaceCount)];
        private readonly List<Vector2> weights =
            [.. Enumerable.Range(0, mesh.Corners.Length)
                .Select(c => new Vector2(c % 3 == 1 ? 1 : 0, c % 3 == 2 ? 1 : 0))];

        public Subdivision Run(Progress progress)
        {
            Reserve();
            for (int face = 0; face < parents.Count; face++)
            {
                for (int edge = Longest(face); IsTooLong(edge); edge = Longest(face))
                {
                    progress.ThrowIfCancelled();
                    Split(EndOfPath(edge));
                }
            }

            return new(new Mesh([.. positions], [.. corners], [.. twins]), [.. parents], [.. weights], [.. sizes]);
        }

        /// <summary>Growing the lists step by step would cost more than the splitting does.</summary>
        private void Reserve()
        {
            double expected = 0;
            for (int face = 0; face < mesh.FaceCount; face++)
            {
                float limit = longest * sizes[corners[3 * face]];
                expected += Math.Max(1, 9 * mesh[face].Area / (limit * limit));
            }

            int faces = (int)Math.Min(expected, MostFaces);
            parents.EnsureCapacity(faces);
            corners.EnsureCapacity(3 * faces);
            twins.EnsureCapacity(3 * faces);
            weights.EnsureCapacity(3 * faces);
        }

        private float Square(int edge) =>
            Vector3.DistanceSquared(positions[corners[edge]], positions[corners[Next(edge)]]);

        private bool IsTooLong(int edge)
        {
            float limit = longest * (sizes[corners[edge]] + sizes[corners[Next(edge)]]) / 2;
            return Square(edge) > limit * limit;
        }

        private int Longest(int face)
        {
            float first = Square(3 * face), second = Square(3 * face + 1), third = Square(3 * face + 2);
            return 3 * face + (first >= second && first >= third ? 0 : second >= third ? 1 : 2);
        }

        /// <summary>Walks on to ever longer edges until one is the longest on both its sides.</summary>
        private int EndOfPath(int edge)
        {
            while (twins[edge] != None && Longest(Face(twins[edge])) is var next && Square(next) > Square(edge))
            {
                edge = next;
            }

            return edge;
        }

        private void Split(int edge)
        {
            if (parents.Count > MostFaces)
            {
                throw new RefusalException("The texture is too fine for this mesh. Raise 'sample_size'.");
            }

            int start = corners[edge], end = corners[Next(edge)], twin = twins[edge];
            positions.Add((positions[start] + positions[end]) / 2);
            sizes.Add((sizes[start] + sizes[end]) / 2);
            int rest = SplitFace(edge);
            if (twin != None)
            {
                Link(twins, edge, SplitFace(twin));
                Link(twins, twin, rest);
            }
        }

        /// <summary>
        /// Ends a half-edge at the newest vertex, and returns the half-edge that holds the rest of it.
        /// </summary>
        private int SplitFace(int edge)
        {
            int next = Next(edge), previous = Previous(edge), added = corners.Count, middle = positions.Count - 1;
            Vector2 halfway = (weights[edge] + weights[next]) / 2;
            corners.AddRange([middle, corners[next], corners[previous]]);
            weights.AddRange([halfway, weights[next], weights[previous]]);
            twins.AddRange([None, None, None]);
            parents.Add(parents[Face(edge)]);
            (corners[next], weights[next]) = (middle, halfway);
            Link(twins, added + 1, twins[next]);
            Link(twins, added + 2, next);
            return added;
        }
    }
}
