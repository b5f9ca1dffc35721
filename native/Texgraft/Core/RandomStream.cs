namespace Texgraft.Core;

/// <summary>
/// Random numbers named by a seed and a place (SplitMix64), so that a choice does not depend on the order of work.
/// </summary>
public struct RandomStream(int seed, long first = 0, long second = 0)
{
    private ulong state = Mix(Mix(Mix((ulong)seed + Step) + (ulong)first) + (ulong)second);

    private const ulong Step = 0x9E3779B97F4A7C15;

    public uint Next() => (uint)(Mix(state += Step) >> 32);

    /// <summary>From 0 to count - 1.</summary>
    public int Below(int count) => (int)((Next() * (ulong)count) >> 32);

    /// <summary>From 0 up to, but not including, 1.</summary>
    public float Fraction() => (Next() >> 8) / (float)(1 << 24);

    public float Between(float low, float high) => low + (high - low) * Fraction();

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
