namespace Texgraft.Core;

/// <summary>Climbs a smooth function of up to three numbers, without its derivatives.</summary>
public static class CompassSearch
{
    /// <summary>Ends a climb along a ridge that never levels off.</summary>
    private const int MostRounds = 60;

    /// <param name="steps">The first step along each axis. An axis with 0 is left as it is.</param>
    /// <param name="halvings">How often the steps are halved, each time that no step gains.</param>
    public static Vector3 Maximize(Func<Vector3, float> score, Vector3 start, Vector3 steps, int halvings)
    {
        float best = score(start);
        for (int round = 0; round < MostRounds && halvings >= 0; round++)
        {
            Vector3 before = start;
            for (int axis = 0; axis < 3; axis++)
            {
                Vector3 step = Vector3.Zero.WithElement(axis, steps[axis]);
                _ = steps[axis] == 0 || Gains(start + step) || Gains(start - step);
            }

            if (start == before)
            {
                (steps, halvings) = (steps / 2, halvings - 1);
            }
        }

        return start;

        bool Gains(Vector3 point)
        {
            float value = score(point);
            if (!(value > best))
            {
                return false;
            }

            (start, best) = (point, value);
            return true;
        }
    }
}
