namespace Texgraft.Samples;

/// <summary>Finds the pose under which the grain is most alike all over the photo.</summary>
internal sealed class GrainPose(GrainWindow[] windows, Workers workers)
{
    /// <summary>With fewer windows, chance decides.</summary>
    private const int FewestWindows = 24;

    /// <summary>The cosine of the flattest angle at which a window may be seen.</summary>
    private const float Grazing = 0.08f;

    /// <summary>The steepest slant that is tried, in radians.</summary>
    private const float Steepest = 1.2f;

    /// <summary>
    /// The most significance that the grain's size gives without its shape, since blur changes the size too.
    /// </summary>
    private const float SizeAlone = 5;

    /// <summary>The best of all poses, and how much better it is than head on, in standard errors.</summary>
    public (PlanePose Pose, float Significance) Free(Lens lens)
    {
        const int Tilts = 8, Slants = 4;
        IEnumerable<Vector3> starts =
            from slant in Enumerable.Range(1, Slants)
            from tilt in Enumerable.Range(0, Tilts)
            select new Vector3(float.CosPi(2f * tilt / Tilts), float.SinPi(2f * tilt / Tilts), 0) * (slant * 0.27f);
        return Search(Pose, [.. starts], new Vector3(0.08f, 0.08f, 0));

        PlanePose Pose(Vector3 turn)
        {
            float slant = MathF.Min(turn.Length(), Steepest);
            Vector3 tilt = turn / (turn.Length() + 1e-9f);
            return PlanePose.Facing(lens, tilt * MathF.Sin(slant) + Vector3.UnitZ * MathF.Cos(slant));
        }
    }

    /// <summary>
    /// The best pose that holds a direction, and how much better it is than the least slanted such pose.
    /// </summary>
    public (PlanePose Pose, float Significance) About(Lens lens, Vector3 direction)
    {
        Vector3[] starts = [.. Enumerable.Range(-8, 17).Select(step => Vector3.UnitX * (step * 0.16f))];
        return Search(turn => PoseSearch.Hinged(lens, direction, turn.X), starts, Vector3.UnitX * 0.08f);
    }

    /// <summary>How far the windows' errors fall, in standard errors of their mean.</summary>
    private static float Gain(float[] before, float[] after)
    {
        float[] gains = [.. before.Zip(after, (was, now) => was - now)];
        float mean = gains.Average(), variance = gains.Average(gain => (gain - mean) * (gain - mean));
        return mean / MathF.Sqrt(variance / gains.Length + 1e-9f);
    }

    private (PlanePose, float) Search(Func<Vector3, PlanePose> poseOf, Vector3[] starts, Vector3 steps)
    {
        PlanePose plain = poseOf(default);
        if (windows.Length < FewestWindows || !Sees(plain))
        {
            return (plain, 0);
        }

        starts = [default, .. starts];
        var scores = new float[starts.Length];
        var fits = workers.Scratch(() => new GrainFit(windows));
        workers.For(starts.Length, (index, worker) => scores[index] = Score(starts[index], fits[worker]));
        var fit = new GrainFit(windows);
        Vector3 start = starts[Array.IndexOf(scores, scores.Max())];
        PlanePose best = poseOf(CompassSearch.Maximize(turn => Score(turn, fit), start, steps, 3));
        var (before, after) = (fit.Under(plain), fit.Under(best));
        float byShape = Gain(before.ShapeErrors, after.ShapeErrors);
        return (best, MathF.Min(Gain(before.Errors, after.Errors), byShape + SizeAlone));

        float Score(Vector3 turn, GrainFit by)
        {
            workers.Progress.ThrowIfCancelled();
            return Sees(poseOf(turn)) ? -by.Under(poseOf(turn)).Errors.Sum() : float.MinValue;
        }
    }

    private bool Sees(PlanePose pose) => Array.TrueForAll(windows, window => pose.Incidence(window.Middle) > Grazing);
}
