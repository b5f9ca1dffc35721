using Texgraft.Geometry;

namespace Texgraft.Layouts;

/// <summary>A face's own frame, and the normals and tangents at its corners, which a renderer interpolates.</summary>
/// <param name="U">The face's direction of u.</param>
/// <param name="V">Square to that within the face, on the side of v.</param>
internal readonly record struct FaceFrames(Vector3 U, Vector3 V, Vector3 Normal, Triangle Normals, Triangle Tangents)
{
    /// <summary>The cosine and sine of the renderer's tangent, from <see cref="U"/> towards <see cref="V"/>.</summary>
    public Vector2 TangentAt(Vector2 weights)
    {
        // A margin lies outside its face, and goes on with the frames of its border.
        weights = Vector2.MaxNative(weights, Vector2.Zero);
        weights /= MathF.Max(weights.X + weights.Y, 1);
        Vector3 normal = Vector3.Normalize(Normals.At(weights)), tangent = Tangents.At(weights);
        tangent -= normal * Vector3.Dot(tangent, normal);

        // The least turn that takes the shading normal to the face's lays the tangent into the face.
        tangent -= (normal + Normal) * (Vector3.Dot(tangent, Normal) / (1 + Vector3.Dot(normal, Normal)));
        var laid = new Vector2(Vector3.Dot(tangent, U), Vector3.Dot(tangent, V));
        return laid.LengthSquared() is > 1e-12f and < float.MaxValue ? Vector2.Normalize(laid) : Vector2.UnitX;
    }
}
