using System.Runtime.CompilerServices;

namespace Texgraft.Core;

/// <summary>Value noise that fills space, so it crosses creases and UV cuts. It lies between -1 and 1.</summary>
public sealed class SolidNoise
{
    /// <summary>The lattice repeats after this many cells; a table of that size stays in the cache.</summary>
    private const int Period = 32, Last = Period - 1;

    private readonly float[] values = new float[Period * Period * Period];

    public SolidNoise(RandomStream random)
    {
        foreach (ref float value in values.AsSpan())
        {
            value = random.Between(-1, 1);
        }
    }

    /// <summary>The noise at a point, in cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(Vector3 point)
    {
        // The lattice is turned askew, or its cells and its period would show on an upright wall.
        Vector4 turned = new Vector4(0.36f, -0.8f, 0.48f, 0) * point.X + new Vector4(0.48f, 0.6f, 0.64f, 0) * point.Y
            + new Vector4(-0.8f, 0, 0.6f, 0) * point.Z;
        turned = new Vector4(0.96f * turned.X + 0.28f * turned.Y, 0.96f * turned.Y - 0.28f * turned.X, turned.Z, 0);
        Vector4 corner = Vector4.Round(turned, MidpointRounding.ToNegativeInfinity), share = turned - corner;
        share = share * share * (new Vector4(3) - share * 2);
        int x = float.ConvertToIntegerNative<int>(corner.X), y = float.ConvertToIntegerNative<int>(corner.Y);
        int z = float.ConvertToIntegerNative<int>(corner.Z);
        Vector4 near = Square(x, y, z), square = near + (Square(x, y, z + 1) - near) * share.Z;
        float top = square.X + (square.Y - square.X) * share.X, bottom = square.Z + (square.W - square.Z) * share.X;
        return top + (bottom - top) * share.Y;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Square(int x, int y, int z)
    {
        int top = ((z & Last) * Period + (y & Last)) * Period, bottom = ((z & Last) * Period + (y + 1 & Last)) * Period;
        int left = x & Last, right = x + 1 & Last;
        return new Vector4(values[top + left], values[top + right], values[bottom + left], values[bottom + right]);
    }
}
