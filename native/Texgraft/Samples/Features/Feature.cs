using System.Runtime.CompilerServices;

namespace Texgraft.Samples;

/// <summary>
/// What matching knows of a pixel: four lanes of 0 to 127 in one word, grey in the lowest. Seven bits let a vector
/// unit square and sum byte differences in one step, and whole numbers make every build agree.
/// </summary>
public static class Feature
{
    public const int Top = 127;
    public const uint AllLanes = 0x7F7F7F7F;
    public const uint GreyLane = 0x7F;

    /// <summary>A spare bit that a method may set on its own copy of a plane. Distances ignore it.</summary>
    public const uint Mark = 0x80000000;

    /// <summary>Another spare bit, for pixels round which no patch may show.</summary>
    public const uint Barred = 0x80;

    public static uint Pack(Vector4 lanes)
    {
        Vector4 level = Vector4.Clamp(lanes, Vector4.Zero, new Vector4(Top)) + new Vector4(0.5f);
        return (uint)level.X | (uint)level.Y << 8 | (uint)level.Z << 16 | (uint)level.W << 24;
    }

    public static Vector4 Unpack(uint feature) =>
        new(feature & Top, feature >> 8 & Top, feature >> 16 & Top, feature >> 24 & Top);

    /// <summary>
    /// From <paramref name="a"/> towards <paramref name="b"/> by a share out of 256, two lanes at a time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Mix(uint a, uint b, uint share)
    {
        const uint Even = 0x007F007F, Half = 0x00800080;
        uint even = (a & Even) * (256 - share) + (b & Even) * share + Half;
        uint odd = (a >> 8 & Even) * (256 - share) + (b >> 8 & Even) * share + Half;
        return even >> 8 & Even | odd & Even << 8;
    }

    /// <summary>The squared distance between two features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Distance(uint a, uint b)
    {
        int first = (int)(a & Top) - (int)(b & Top), second = (byte)(a >> 8) - (byte)(b >> 8);
        int third = (byte)(a >> 16) - (byte)(b >> 16), fourth = (int)(a >> 24 & Top) - (int)(b >> 24 & Top);
        return first * first + second * second + third * third + fourth * fourth;
    }
}
