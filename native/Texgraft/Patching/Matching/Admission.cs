using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>Tests for methods that draw their patches at random, rather than search for them.</summary>
public static class Admission
{
    /// <summary>The side of the largest square that every source can give. It is at least 4.</summary>
    public static int Room(this Source[] sources) => sources.Min(source => source.Plane.LargestSquare()) switch
    {
        < 4 => throw new RefusalException("'exclude' leaves too little to sample. Clear a larger part of the mask."),
        var side => side,
    };

    /// <summary>Whether a rectangle lies inside the plane and may be copied.</summary>
    public static bool Admits(this FeaturePlane plane, Rectangle area) =>
        new Rectangle(0, 0, plane.Width, plane.Height).Contains(area)
        && plane.IsClear(area.X, area.Y, area.Width, area.Height);

    /// <summary>One of so many samples, drawn by the guide's chances at a place.</summary>
    /// <param name="luck">From 0 up to 1.</param>
    public static int Draw(this Guide guide, Vector2 place, int samples, float luck)
    {
        Span<float> chances = stackalloc float[samples];
        guide.Chances(place, chances);
        int sample = 0;
        while (sample < samples - 1 && (luck -= chances[sample]) >= 0)
        {
            sample++;
        }

        return sample;
    }
}
