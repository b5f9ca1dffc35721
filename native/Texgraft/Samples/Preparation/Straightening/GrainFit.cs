using System.Runtime.Intrinsics;
using static Texgraft.Samples.GrainSpectra;

namespace Texgraft.Samples;

/// <summary>
/// How well one spectrum on the surface explains the spectra of all windows, under a pose. The grain need not be alike
/// in all directions, only alike everywhere. See Malik and Rosenholtz, "Computing Local Surface Orientation and Shape
/// from Texture for Curved Surfaces".
/// </summary>
/// <remarks>A vector holds the rings of one direction of one window. Its spare lanes have no weight.</remarks>
internal sealed class GrainFit(GrainWindow[] windows)
{
    /// <summary>The surface's spectrum has the rings of every level, and room for perspective on either side.</summary>
    private const int SurfaceRings = 30, FirstRing = 12;

    /// <summary>The parts of the model are fitted in turn, each to what the others leave, until they settle.</summary>
    private const int Rounds = 6;

    /// <summary>Size counts less than shape, since a material's grain is coarser in places by itself.</summary>
    private const float SizeWeight = 0.6f;

    /// <summary>An outer ring averages more frequencies, but has more of the sensor's noise.</summary>
    private static readonly Vector256<float> RingWeights = Vector256.Create(
        [.. Enumerable.Range(0, Vector256<float>.Count).Select(ring => ring < Rings ? MathF.Pow(2, ring / 4f) : 0)]);

    private static readonly (float Sine, float Cosine)[] Ways =
        [.. Enumerable.Range(0, Directions).Select(direction => float.SinCosPi((float)direction / Directions))];

    /// <summary>
    /// For each direction of each window, the direction and the ring on the surface of its first ring.
    /// </summary>
    private readonly Vector2[] places = new Vector2[windows.Length * Directions];
    private readonly (int, int, Vector4)[] corners = new (int, int, Vector4)[windows.Length * Directions];
    private readonly Vector256<float>[] residuals = new Vector256<float>[windows.Length * Directions];

    /// <summary>
    /// Each window's error in the grain's shape and size: a logarithm, lest a few odd ones decide. And the same for
    /// shape alone, which is how the directions of a ring differ. Blur keeps that.
    /// </summary>
    public (float[] Errors, float[] ShapeErrors) Under(PlanePose pose)
    {
        Place(pose);
        for (int i = 0; i < windows.Length; i++)
        {
            windows[i].LogPower.CopyTo(residuals, i * Directions);
        }

        RemoveSlope();
        float[] weights = Spread(_ => RingWeights);
        for (int round = 0; round < Rounds; round++)
        {
            RemoveContrasts();
            RemoveSpectrum(weights);
            RemoveSoftness();
        }

        RemoveContrasts();
        float[] errors = new float[windows.Length], shapeErrors = new float[windows.Length];
        for (int i = 0; i < windows.Length; i++)
        {
            Vector256<float> mean = MeanOf(i), squares = default;
            foreach (Vector256<float> residual in Window(i))
            {
                squares += (residual - mean) * (residual - mean);
            }

            // Chance alone puts about a twentieth of the error between directions into their mean.
            float shape = Weighted(squares) / Directions, size = Weighted(mean * mean) + shape / 20;
            shapeErrors[i] = MathF.Log(shape + 1e-4f);
            errors[i] = shapeErrors[i] + SizeWeight * MathF.Log(size + 1e-4f);
        }

        return (errors, shapeErrors);
    }

    private void Place(PlanePose pose)
    {
        Homography toCamera = pose.ToCamera, toSurface = toCamera.Inverse();
        float sum = 0;
        for (int i = 0; i < windows.Length; i++)
        {
            Matrix3x2 steps = toCamera.Jacobian(toSurface.Apply(windows[i].Middle));
            for (int d = 0; d < Directions; d++)
            {
                // A frequency goes back through the transpose of what takes steps forward.
                var (y, x) = Ways[d];
                var wave = new Vector2(steps.M11 * x + steps.M12 * y, steps.M21 * x + steps.M22 * y);
                float ring = MathF.Log2(wave.LengthSquared()), turn = float.Atan2Pi(wave.Y, wave.X) + 2;
                places[i * Directions + d] = new Vector2(turn * Directions, ring - 2 * windows[i].Level);
                sum += ring;
            }
        }

        var shift = new Vector2(0, FirstRing - sum / places.Length);
        var last = new Vector2(4 * Directions, SurfaceRings - Vector256<float>.Count - 1);
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = Vector2.ClampNative(places[i] + shift, Vector2.Zero, last);
            corners[i] = Corners(places[i]);
        }
    }

    /// <summary>The weighted mean of the rings, added in one order on every processor.</summary>
    private static float Weighted(Vector256<float> rings)
    {
        return Sum(rings * RingWeights) / Sum(RingWeights);

        static float Sum(Vector256<float> lanes)
        {
            Vector128<float> half = lanes.GetLower() + lanes.GetUpper();
            return half[0] + half[1] + half[2] + half[3];
        }
    }

    /// <summary>Where the two directions round a place start in the spectrum, and the shares of their rings.</summary>
    private static (int Near, int Far, Vector4 Shares) Corners(Vector2 place)
    {
        int direction = (int)place.X, ring = (int)place.Y;
        float turn = place.X - direction, outer = place.Y - ring;
        return (
            direction % Directions * SurfaceRings + ring, (direction + 1) % Directions * SurfaceRings + ring,
            new Vector4(1 - turn, 1 - turn, turn, turn) * new Vector4(1 - outer, outer, 1 - outer, outer));
    }

    private Span<Vector256<float>> Window(int index) => residuals.AsSpan(index * Directions, Directions);

    private Vector256<float> MeanOf(int window)
    {
        Vector256<float> sum = default;
        foreach (Vector256<float> residual in Window(window))
        {
            sum += residual;
        }

        return sum / Directions;
    }

    private void Subtract(int window, Vector256<float> rings)
    {
        foreach (ref Vector256<float> residual in Window(window))
        {
            residual -= rings;
        }
    }

    /// <summary>Takes out the mean fall of power with frequency, which a table would follow poorly.</summary>
    private void RemoveSlope()
    {
        float slope = residuals.Average(rings => rings[Rings - 1] - rings[0]) / (Rings - 1);
        for (int i = 0; i < places.Length; i++)
        {
            residuals[i] -= (Vector256<float>.Indices + Vector256.Create(places[i].Y)) * slope;
        }
    }

    /// <summary>Each window may have a contrast of its own.</summary>
    private void RemoveContrasts()
    {
        for (int i = 0; i < windows.Length; i++)
        {
            Subtract(i, Vector256.Create(Weighted(MeanOf(i))));
        }
    }

    /// <summary>The lens and the halvings soften a ring alike in all windows of a level, whatever the pose.</summary>
    private void RemoveSoftness()
    {
        var levels = new (Vector256<float> Sum, int Count)[Levels];
        for (int i = 0; i < windows.Length; i++)
        {
            ref var level = ref levels[windows[i].Level];
            level = (level.Sum + MeanOf(i), level.Count + 1);
        }

        for (int i = 0; i < windows.Length; i++)
        {
            Subtract(i, levels[windows[i].Level].Sum / levels[windows[i].Level].Count);
        }
    }

    /// <summary>Averages the residuals in the bins of the surface's spectrum, and takes those means out.</summary>
    private void RemoveSpectrum(float[] weights)
    {
        float[] means = [.. Spread(i => residuals[i] * RingWeights).Zip(weights, (sum, total) => sum / (total + 1))];
        for (int i = 0; i < places.Length; i++)
        {
            var (near, far, shares) = corners[i];
            residuals[i] -= Vector256.Create(means, near) * shares.X + Vector256.Create(means, near + 1) * shares.Y
                + Vector256.Create(means, far) * shares.Z + Vector256.Create(means, far + 1) * shares.W;
        }
    }

    /// <summary>Sums a vector for each place into the bins round it.</summary>
    private float[] Spread(Func<int, Vector256<float>> valueOf)
    {
        var bins = new float[Directions * SurfaceRings];
        for (int i = 0; i < places.Length; i++)
        {
            var (near, far, shares) = corners[i];
            Vector256<float> value = valueOf(i);
            (Vector256.Create(bins, near) + value * shares.X).CopyTo(bins, near);
            (Vector256.Create(bins, far) + value * shares.Z).CopyTo(bins, far);
            (Vector256.Create(bins, near + 1) + value * shares.Y).CopyTo(bins, near + 1);
            (Vector256.Create(bins, far + 1) + value * shares.W).CopyTo(bins, far + 1);
        }

        return bins;
    }
}
