namespace Texgraft.Images;

/// <summary>Tangent-space normals, stored as colours from 0 to 1.</summary>
public static class Normals
{
    /// <summary>
    /// Turns a sample's normals along with their patch. The map's mean tilt stays where it is, since it would show
    /// each turned patch as a facet.
    /// </summary>
    /// <param name="toSample">Takes steps in the output, x right and y down, to steps in the sample.</param>
    public static void Turn(Span<Vector4> colours, Map map, Matrix3x2 toSample)
    {
        // The output's axes as seen in the sample. The second is made square to the first, as Blender's is.
        var right = new Vector2(toSample.M11, toSample.M12);
        right = right.LengthSquared() > 0 ? Vector2.Normalize(right) : Vector2.UnitX;
        Vector2 down = new Vector2(-right.Y, right.X) * (toSample.GetDeterminant() < 0 ? -1 : 1);
        if (right == Vector2.UnitX && down == Vector2.UnitY)
        {
            return;
        }

        float green = map.Kind == MapKind.NormalDx ? 1 : -1;
        Vector4 mean = map.Mean;
        foreach (ref Vector4 colour in colours)
        {
            var slope = new Vector2(colour.X - mean.X, (colour.Y - mean.Y) * green);
            colour.X = mean.X + Vector2.Dot(slope, right);
            colour.Y = mean.Y + Vector2.Dot(slope, down) * green;
        }
    }

    /// <summary>A normal less its map's mean tilt, for a tangent that is turned from u towards v.</summary>
    /// <param name="tangent">The cosine and sine of that turn.</param>
    public static Vector4 Reframed(Vector4 colour, Vector4 mean, Vector2 tangent, MapKind kind)
    {
        float x = colour.X - mean.X, y = colour.Y - mean.Y, sine = kind == MapKind.NormalDx ? -tangent.Y : tangent.Y;
        return colour with { X = 0.5f + (x * tangent.X + y * sine), Y = 0.5f + (y * tangent.X - x * sine) };
    }

    /// <summary>Brings filtered or blended normals back to unit length.</summary>
    public static void Normalize(Span<Vector4> colours)
    {
        var half = new Vector3(0.5f);
        foreach (ref Vector4 colour in colours)
        {
            Vector3 normal = colour.AsVector3() - half;
            float length = normal.Length();
            colour = new Vector4(length > 1e-6f ? normal * (0.5f / length) + half : half with { Z = 1 }, colour.W);
        }
    }
}
