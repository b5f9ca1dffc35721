namespace Texgraft.Samples;

/// <summary>Finds a sample's lattice among the peaks of its autocorrelation.</summary>
internal static class LatticeSearch
{
    /// <summary>Below this mean correlation a sample counts as irregular.</summary>
    private const float Faintest = 0.2f;

    /// <summary>A finer lattice wins if it keeps this share of the correlation; if not, it is only the weave.</summary>
    private const float NearlyAll = 0.85f;

    /// <summary>The most of its correlation that a lattice may keep away from its points.</summary>
    private const float Distinct = 0.75f;

    /// <summary>The least share of what rows leave unexplained that a lattice must explain.</summary>
    private const float BeyondRows = 0.15f;

    /// <summary>How much lower a far peak ranks, since long shifts are only multiples of the basis.</summary>
    private const float Remoteness = 0.3f;

    /// <summary>The best peaks, of which every pair is tried as a basis.</summary>
    private const int Candidates = 14;

    public static Lattice? Find(Correlation table)
    {
        Lattice? grid = FindGrid(table), stripes = FindStripes(table);
        return grid is null || NearlyAll * stripes?.Regularity > grid.Regularity ? stripes : grid;
    }

    private static Lattice? FindGrid(Correlation table)
    {
        float reach = Math.Max(table.ReachX, table.ReachY);
        Vector2[] shifts = [.. Peaks(table).Select(peak => FollowMultiples(table, peak))
            .OrderByDescending(peak => peak.Mean * (1 - Remoteness * peak.Shift.Length() / reach))
            .Take(Candidates).Select(peak => peak.Shift)];
        List<Lattice> found = [];
        for (int i = 0; i < shifts.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (Reduce(shifts[i], shifts[j]) is var (a, b) && !found.Exists(known => IsSame(known, a, b))
                    && Judge(table, a, b) is { } lattice)
                {
                    found.Add(lattice);
                }
            }
        }

        float best = found.Select(lattice => lattice.Regularity).DefaultIfEmpty().Max();
        return found.Where(lattice => lattice.Regularity >= NearlyAll * best)
            .MinBy(lattice => MathF.Abs(lattice.First.Cross(lattice.Second)) / lattice.Regularity);
    }

    /// <summary>The highest local maxima, short shifts favoured.</summary>
    private static IEnumerable<Vector2> Peaks(Correlation table)
    {
        List<(Vector2 Shift, float Rank)> peaks = [];
        for (int y = 4 - table.ReachY; y < table.ReachY - 3; y++)
        {
            for (int x = y > 0 ? 0 : 1; x < table.ReachX - 3; x++)
            {
                if (table[x, y] > Faintest && x * x + y * y >= 4 && Climb(table, x, y) == (x, y))
                {
                    var shift = new Vector2(x, y);
                    peaks.Add((shift, table[x, y] * (1 - Remoteness * shift.Length() / (table.ReachX + table.ReachY))));
                }
            }
        }

        return peaks.OrderByDescending(peak => peak.Rank).Take(8 * Candidates).Select(peak => peak.Shift);
    }

    /// <summary>Fits a shift to the peaks at its multiples, which fix it to a small part of a pixel.</summary>
    private static (Vector2 Shift, float Mean) FollowMultiples(Correlation table, Vector2 shift)
    {
        Vector2 moments = default;
        float squares = 0, sum = 0;
        int count = 0;
        for (int times = 1; table.Reaches(shift * times) && times <= table.ReachX + table.ReachY; times++, count++)
        {
            var (x, y) = Climb(table, (int)MathF.Round(shift.X * times), (int)MathF.Round(shift.Y * times));
            var peak = new Vector2(
                x + Vertex(table[x - 1, y], table[x, y], table[x + 1, y]),
                y + Vertex(table[x, y - 1], table[x, y], table[x, y + 1]));
            float weight = MathF.Max(table[x, y], 0.01f) * times;
            (moments, squares, sum) = (moments + peak * weight, squares + times * weight, sum + table[x, y]);
            shift = moments / squares;
        }

        return (shift, sum / Math.Max(1, count));
    }

    /// <summary>The lattice, if the sample repeats on it and clearly less half-way between its points.</summary>
    private static Lattice? Judge(Correlation table, Vector2 a, Vector2 b)
    {
        float reach = Math.Max(table.ReachX, table.ReachY);
        int alongA = (int)(reach / a.Length()) + 1, alongB = (int)(reach / b.Length()) + 1, count = 0;
        Vector4 sums = default;
        Vector2 onLines = default;

        // A fine lattice is thinned by odd steps, which cannot hide a pattern that alternates.
        for (int j = 0; j <= alongB; j += alongB / 8 * 2 + 1)
        {
            for (int i = j == 0 ? 1 : -alongA; i <= alongA; i += alongA / 8 * 2 + 1)
            {
                Vector2 point = a * i + b * j, inA = i > 0 ? a / 2 : -a / 2, inB = j > 0 ? b / 2 : -b / 2;
                if (table.Reaches(point))
                {
                    sums += new Vector4(
                        table.At(point), table.At(point - inA), table.At(point - inB), table.At(point - inA - inB));
                    onLines += new Vector2(
                        MeanOnLine(table, point, Vector2.UnitX), MeanOnLine(table, point, Vector2.UnitY));
                    count++;
                }
            }
        }

        float between = MathF.Max(sums.Y, MathF.Max(sums.Z, sums.W));

        // A coarse lattice has few points in reach, and among many such, one is high by luck.
        float mean = sums.X / Math.Max(1, count), luck = 0.4f * (1 - mean) / MathF.Sqrt(count + 1);

        // Rows alone repeat at any shift along them, so a lattice must stand out from that too.
        float rows = MathF.Max(onLines.X, onLines.Y) / Math.Max(1, count);
        return count >= 3 && mean - luck > Faintest && between < Distinct * sums.X
            && mean - luck - rows > BeyondRows * (1 - rows)
            ? new Lattice(MathF.Min(1, mean - luck), a, b)
            : null;
    }

    /// <summary>The mean correlation along the line through a shift, parallel to an axis.</summary>
    private static float MeanOnLine(Correlation table, Vector2 shift, Vector2 axis)
    {
        // Unevenly spread, lest they fall in step with the lattice.
        ReadOnlySpan<float> shares = [0.13f, 0.29f, 0.47f, 0.71f, 0.83f];
        Vector2 start = shift * (Vector2.One - axis), span = new Vector2(table.ReachX, table.ReachY) * axis;
        float sum = 0;
        foreach (float share in shares)
        {
            sum += table.At(start + span * share) + table.At(start - span * share);
        }

        return sum / (2 * shares.Length);
    }

    private static Lattice? FindStripes(Correlation table)
    {
        // Stripes run the way that the correlation lasts longest.
        int reach = Math.Min(table.ReachX, table.ReachY) - 2, ways = 2 * reach;
        if (reach < 4)
        {
            return null;
        }

        Vector2 along = Enumerable.Range(0, 2 * ways)
            .Select(way => Vector2.Normalize(
                way < ways ? new Vector2(reach, way - reach) : new Vector2(ways + reach - way, reach)))
            .MaxBy(direction => MeanAlong(table, default, direction * reach));
        var across = new Vector2(-along.Y, along.X);
        float[] profile =
            [.. Enumerable.Range(0, reach + 1).Select(t => MeanAlong(table, across * t, along * reach / 2))];
        List<Lattice> found = [];
        for (int t = 2; t < reach; t++)
        {
            if (profile[t] > Faintest && profile[t] > profile[t - 1] && profile[t] >= profile[t + 1]
                && profile[..t].Min() < profile[t] / 4)
            {
                var (period, mean) = FollowMultiples(profile, t);
                found.Add(new Lattice(MathF.Min(1, mean), across * period, default));
            }
        }

        float best = found.Select(stripes => stripes.Regularity).DefaultIfEmpty().Max();
        return found.Find(stripes => stripes.Regularity >= MathF.Max(Faintest, NearlyAll * best));
    }

    private static (float Period, float Mean) FollowMultiples(float[] profile, float period)
    {
        float moments = 0, squares = 0, sum = 0;
        int times = 1;
        for (; times == 1 || (period >= 2 && period * times < profile.Length - 3); times++)
        {
            int t = (int)MathF.Round(period * times);
            t += times == 1 ? 0 : profile[t + 1] > profile[t] ? 1 : profile[t - 1] > profile[t] ? -1 : 0;
            moments += (t + Vertex(profile[t - 1], profile[t], profile[t + 1])) * times;
            (squares, sum) = (squares + times * times, sum + profile[t]);
            period = moments / squares;
        }

        return (period, sum / (times - 1));
    }

    private static float MeanAlong(Correlation table, Vector2 middle, Vector2 half)
    {
        const int Points = 8;
        float sum = 0;
        for (int i = 1; i <= Points; i++)
        {
            sum += table.At(middle + half * i / Points) + table.At(middle - half * i / Points);
        }

        return sum / (2 * Points);
    }

    /// <summary>
    /// The two shortest shifts of the lattice that two shifts span (Lagrange), unless they are in line.
    /// </summary>
    private static (Vector2, Vector2)? Reduce(Vector2 a, Vector2 b)
    {
        for (int round = 0; round < 16 && MathF.Min(a.LengthSquared(), b.LengthSquared()) >= 3; round++)
        {
            b -= a * MathF.Round(Vector2.Dot(a, b) / a.LengthSquared());
            if (b.LengthSquared() >= a.LengthSquared())
            {
                return (a, b);
            }

            (a, b) = (b, a);
        }

        return null;
    }

    private static bool IsSame(Lattice known, Vector2 a, Vector2 b) =>
        MathF.Min((known.First - a).Length(), (known.First + a).Length()) < 0.05f
        && MathF.Min((known.Second - b).Length(), (known.Second + b).Length()) < 0.05f;

    /// <summary>The highest of a shift and its eight neighbours.</summary>
    private static (int X, int Y) Climb(Correlation table, int x, int y)
    {
        var best = (X: x, Y: y);
        for (int i = 0; i < 9; i++)
        {
            var next = (X: x + i % 3 - 1, Y: y + i / 3 - 1);
            best = table[next.X, next.Y] > table[best.X, best.Y] ? next : best;
        }

        return best;
    }

    /// <summary>Where the parabola through three values peaks, from the middle one.</summary>
    private static float Vertex(float before, float middle, float after) =>
        2 * middle - before - after is > 1e-6f and var bend
            ? Math.Clamp((after - before) / (2 * bend), -0.5f, 0.5f)
            : 0;
}
