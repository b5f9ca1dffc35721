using Texgraft.Geometry;
using Texgraft.Layouts;

namespace Texgraft.Methods;

/// <summary>
/// Turns a rule's affinity into a coat's mask. It finds the threshold at which the coat covers its share, by trying
/// the whole border on a spread of points.
/// </summary>
internal sealed class CoatPlan
{
    /// <summary>Null unless the run is that of a coat.</summary>
    public static readonly Stage<CoatPlan?> OfRule =
        new(static run => run.Get(MixOptions.By) == MixRule.None ? null : new CoatPlan(run));

    /// <summary>The points that the share is measured on, which give it to within a hundredth.</summary>
    private const int Points = 4096;

    private const int Bisections = 20;

    /// <summary>
    /// What each setting is worth at 1, in the unit of affinity. The least softness keeps a border from aliasing.
    /// </summary>
    private const float MostSoftness = 0.6f, LeastSoftness = 0.01f, MostRaggedness = 0.9f, MostRelief = 0.5f;

    private readonly Affinity affinity;
    private readonly CoatBorder border;
    private readonly float[] noise;
    private readonly float[]? painted;

    private CoatPlan(Run run)
    {
        MixRule rule = run.Get(MixOptions.By);
        affinity = run.Get(Affinity.OfRule);
        var random = new RandomStream(run.Get(JobOptions.Seed), -1);
        float softness = run.Get(MixOptions.Softness);
        border = new CoatBorder(
            LeastSoftness + MostSoftness * softness * softness, MostRaggedness * run.Get(MixOptions.Raggedness),
            (rule == MixRule.Edges ? -MostRelief : MostRelief) * run.Get(MixOptions.Relief), affinity.Shape.Length,
            new SolidNoise(random));
        noise = new float[Mesh.Positions.Length];
        run.Workers.ForEach(noise.Length, vertex => noise[vertex] = border.BroadNoise(Mesh.Positions[vertex]));
        painted = Painted(run);

        Trial[] trials = Exposed(Trials(random), run.Get(Surface.Planning).Domain, run.Workers.Progress);
        float paint = painted is null ? 1 : trials.Average(trial => trial.Mix(corner => painted[corner]));
        float share = ShareOf(run), threshold = Threshold(trials, share, paint);
        (Wanted, Covered) = (share * paint, Share(trials, threshold));
        var levels = new float[Mesh.Corners.Length];
        run.Workers.ForEach(levels.Length, corner => levels[corner] = Level(corner, threshold));
        Mask = new CoatMask(affinity.Shape.Faces, levels, border);
    }

    public CoatMask Mask { get; }

    /// <summary>The share of the exposed surface that was asked for.</summary>
    public float Wanted { get; }

    /// <summary>The share of that which the coat covers.</summary>
    public float Covered { get; }

    private Mesh Mesh => affinity.Shape.Mesh;

    /// <summary>The share of what is painted, or of all, that a rule is to cover.</summary>
    public static float ShareOf(Run run, int rule = 0) =>
        run.Get(MixOptions.By, rule) == MixRule.Painted ? 1 : run.Get(MixOptions.Share, rule);

    /// <summary>For each face of a working mesh, whether the coat is sure not to show on it.</summary>
    public bool[] Misses(FramedMesh working, Workers workers)
    {
        var touched = new PointIndex(
            [.. Enumerable.Range(0, Mesh.FaceCount).Where(Mask.Touches).Select(face => Mesh[face].Centre)],
            workers.Progress);
        var misses = new bool[working.FaceCount];
        workers.ForBlocks(misses.Length, 512, (start, end) =>
        {
            List<int> near = [];
            for (int face = start; face < end; face++, near.Clear())
            {
                // A point of a touched face lies well within an edge of its centre.
                touched.Within(working.Centres[face], working[face].Radius + affinity.Shape.Edge, near, most: 1);
                misses[face] = near.Count == 0;
            }
        });
        return misses;
    }

    /// <summary>The painted weight at each corner, up to 1.</summary>
    private float[]? Painted(Run run)
    {
        InputMesh input = run.Get(InputMesh.Given);
        if (run.Find(SurfaceOptions.SampleWeights)?.ToFloats() is not { } weights)
        {
            return null;
        }

        Subdivision faces = affinity.Shape.Faces;
        return [.. faces.Weights.Select((at, corner) =>
        {
            float Weight(int k) => MathF.Min(weights[input.CallerVertex(3 * faces.Parents[corner / 3] + k)], 1);
            return Weight(0) + (Weight(1) - Weight(0)) * at.X + (Weight(2) - Weight(0)) * at.Y;
        })];
    }

    /// <summary>A place that is not allowed is held out of the border's reach, whatever its affinity.</summary>
    private float Level(int corner, float threshold)
    {
        float allowed = MathF.Min(affinity.Allowed?[corner] ?? 1, painted?[corner] ?? 1);

        // A hundredth more, so that rounding lets nothing through.
        float most = 1.01f * border.Reach * (2 * allowed - 1);
        return MathF.Min(affinity.Values[corner] - threshold, most) + noise[Mesh.Corners[corner]];
    }

    /// <summary>Points spread evenly by area. Ranks are even too, so chance can stand in for the reliefs.</summary>
    private Trial[] Trials(RandomStream random)
    {
        double total = 0;
        double[] areaUpTo = [.. Enumerable.Range(0, Mesh.FaceCount).Select(face => total += Mesh[face].Area)];
        var trials = new Trial[Points];
        for (int i = 0, face = 0; i < Points; i++)
        {
            double area = (i + random.Fraction()) / Points * total;
            while (face < areaUpTo.Length - 1 && areaUpTo[face] < area)
            {
                face++;
            }

            var at = new Vector2(random.Fraction(), random.Fraction());
            at = at.X + at.Y > 1 ? Vector2.One - at : at;
            float shift = border.FineNoise(Mesh[face].At(at)) + border.Under(random.Fraction());
            trials[i] = new Trial(face, at, shift, random.Fraction());
        }

        return trials;
    }

    /// <summary>Faces that are hidden in other parts do not count, or dirt would spend its whole share there.</summary>
    private Trial[] Exposed(Trial[] trials, SurfaceDomain domain, Progress progress)
    {
        if (domain.Contacts is null)
        {
            return trials;
        }

        var centres = new PointIndex(domain.Mesh.Centres, progress);
        Trial[] exposed = Array.FindAll(trials, trial =>
        {
            progress.ThrowIfCancelled();
            Triangle own = Mesh[trial.Face];
            int under = centres.Nearest(
                own.At(trial.At), face => Vector3.Dot(domain.Mesh.Normals[face], own.AreaVector) >= own.Area);
            return under < 0 || !domain.IsBuried(under);
        });
        return exposed.Length > 0 ? exposed : trials;
    }

    /// <summary>A share of 0 or 1 is met exactly, and not only on the trials.</summary>
    private float Threshold(Trial[] trials, float share, float paint)
    {
        float low = affinity.Values.Min() - 2 * border.Reach, high = affinity.Values.Max() + 2 * border.Reach;
        for (int step = 0; step < Bisections && share is > 0 and < 1; step++)
        {
            float middle = (low + high) / 2;
            (low, high) = Share(trials, middle) > share * paint ? (middle, high) : (low, middle);
        }

        return share > 0 ? low : high;
    }

    private float Share(Trial[] trials, float threshold)
    {
        Func<int, float> level = corner => Level(corner, threshold);
        return trials.Average(trial => border.Weight(trial.Mix(level) + trial.Shift, trial.OwnRank));
    }

    /// <summary>A point of a face, with what the border would add to its level.</summary>
    private readonly record struct Trial(int Face, Vector2 At, float Shift, float OwnRank)
    {
        public float Mix(Func<int, float> atCorner) =>
            atCorner(3 * Face) * (1 - At.X - At.Y) + atCorner(3 * Face + 1) * At.X + atCorner(3 * Face + 2) * At.Y;
    }
}
