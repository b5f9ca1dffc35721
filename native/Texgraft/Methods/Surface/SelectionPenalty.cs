using System.Drawing;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>
/// What counts against a window of a sample, however well it matches: showing a landmark, and being dull. Smooth
/// parts match anything tolerably, so left to itself a search would wash the texture out.
/// </summary>
internal sealed class SelectionPenalty
{
    public static readonly Stage<SelectionPenalty[]> OfSamples =
        new(static run => Array.ConvertAll(run.Get(Features.OfSamples).Planes, plane => new SelectionPenalty(plane)));

    /// <summary>The burden of a window with no detail at all. A landmark's is up to 1.</summary>
    private const float Dullness = 1.2f;

    private readonly Landmarks landmarks;
    private readonly int stride;
    private readonly float meanStep;

    // A summed-area table of the grey steps to the next pixel across and down.
    private readonly int[] steps;

    private SelectionPenalty(FeaturePlane plane)
    {
        (landmarks, stride) = (new Landmarks(plane), plane.Width);
        steps = new int[plane.Width * plane.Height];
        for (int y = 1; y < plane.Height; y++)
        {
            for (int x = 1, inRow = 0; x < plane.Width; x++)
            {
                int grey = (byte)plane[x, y];
                inRow += Math.Abs(grey - (byte)plane[x - 1, y]) + Math.Abs(grey - (byte)plane[x, y - 1]);
                steps[y * stride + x] = steps[(y - 1) * stride + x] + inRow;
            }
        }

        meanStep = MeanStep(new Rectangle(0, 0, plane.Width, plane.Height));
    }

    public float Of(Rectangle window)
    {
        var centre = new Vector2(window.X + window.Width / 2f, window.Y + window.Height / 2f);
        return landmarks.Near(centre, 0.22f * (window.Width + window.Height))
            + Dullness * MathF.Max(0, 1 - (MeanStep(window) + 0.01f) / (meanStep + 0.01f));
    }

    private float MeanStep(Rectangle window)
    {
        int top = window.Y * stride + window.X, bottom = top + (window.Height - 1) * stride, right = window.Width - 1;
        int sum = steps[bottom + right] - steps[bottom] - steps[top + right] + steps[top];
        return (float)sum / Math.Max(1, right * (window.Height - 1));
    }
}
