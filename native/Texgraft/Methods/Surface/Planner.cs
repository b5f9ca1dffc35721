using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>Decides where patches go. That needs no colours, so a new seed can use the same sites.</summary>
/// <param name="Pixel">The length of a pixel of the sample at scale 1.</param>
/// <param name="Radius">Of a chart, in pixels.</param>
/// <param name="Reach">How far a patch runs on past the faces that it founds.</param>
/// <param name="Cell">The side of its window's cells.</param>
internal sealed record Planner(
    SurfaceDomain Domain, float Pixel, float Radius, float Reach, int Cell, Phase? Phase, Mixture? Mixture)
{
    /// <summary>How far from the nearest centre a face can lie, as a share of the distance between centres.</summary>
    private const float Covering = 0.68f;

    /// <summary>
    /// The radius of a patch where samples mix or rows end, and of one laid over a bad seam, as shares.
    /// </summary>
    private const float Smaller = 0.6f, MendShare = 0.45f;

    /// <summary>Faces that new patches should keep off.</summary>
    public bool[]? Closed { get; init; }

    private FramedMesh Mesh => Domain.Mesh;

    /// <summary>
    /// Covers every bare face, growing outwards so that each patch has finished ones to match. Each round spreads
    /// patches over what the last left bare: the far side of a thin limb, say, or a corner.
    /// </summary>
    /// <returns>For each chart that was added to the cover, the patches just under it.</returns>
    public List<int[]> Found(Cover cover, Workers workers)
    {
        List<int[]> beneath = [];
        var flatteners = workers.Scratch(() => new Flattener(Domain, Pixel, Phase));
        var founders = new (int Chart, float Distance)[Mesh.FaceCount];
        int[] bare = [.. Mesh.BreadthFirst(Starts(cover)).Order.Where(face => Closed?[face] != true)];
        float spacing = (1 - Reach / Radius) / Covering;
        while ((bare = Array.FindAll(bare, face => cover.Floors[face] == Cover.Bare)).Length > 0)
        {
            // Where a pattern's row ends, a patch cannot keep the phase, so those places are left until last.
            int[] inPhase = Phase is null ? bare : Array.FindAll(bare, face => !Phase.IsTorn(face));
            List<int> centres = Spread(
                inPhase.Length > 0 ? inPhase : bare, int.MaxValue, face => spacing * RadiusAt(face), workers.Progress);
            CheckCount(beneath.Count + centres.Count);
            Chart[] charts = Flatten(centres, RadiusAt, flatteners, workers);
            Share(charts, founders, workers.Progress);
            bool Founds(int chart, int face) => founders[face].Chart == chart && cover.Floors[face] == Cover.Bare;
            workers.For(charts.Length, (index, _) =>
                charts[index] = Trimmed(charts[index], face => Founds(index, face)));
            beneath.AddRange(charts.Select((chart, index) => cover.Add(chart, face => Founds(index, face))));
        }

        return beneath;
    }

    /// <summary>How far a chart's patch runs on past the faces that it founds.</summary>
    public float ReachOf(Chart chart) => Reach * chart.Radius / Radius;

    /// <summary>Puts smaller patches over the faces with the worst seams, up to a number of them.</summary>
    public List<int[]> Mend(Cover cover, IEnumerable<int> worst, int most, Workers workers)
    {
        float radius = MathF.Max(MendShare * Radius, MathF.Min(Radius, 4 * Cell));
        worst = worst.Where(face => Closed?[face] != true && !Domain.IsBuried(face));
        List<int> centres = Spread(worst, most, _ => radius, workers.Progress);
        var flatteners = workers.Scratch(() => new Flattener(Domain, Pixel, Phase));
        return [.. Flatten(centres, _ => radius, flatteners, workers).Select(chart => cover.Add(chart, _ => false))];
    }

    private static void CheckCount(int patches)
    {
        if (patches > Limits.SurfacePatches)
        {
            throw new RefusalException(
                $"The mesh needs more than the limit of {Limits.SurfacePatches:N0} patches. "
                + "Join its loose parts, or raise 'sample_size'.");
        }
    }

    /// <summary>
    /// Leaves out the faces past a chart's window, so that no later patch waits for it or looks for it there.
    /// </summary>
    private Chart Trimmed(Chart chart, Predicate<int> founds)
    {
        Vector2 low = default, high = default, reach = new(ReachOf(chart) + 2 * Cell);
        foreach (var (face, corners, _) in chart.Faces)
        {
            (low, high) = founds(face) ? (Vector2.Min(low, corners.Low), Vector2.Max(high, corners.High)) : (low, high);
        }

        bool IsInWindow(ChartFace face) => Vector2.LessThanAll(face.Corners.Low, high + reach)
            && Vector2.GreaterThanAll(face.Corners.High, low - reach);
        return chart with { Faces = [.. chart.Faces.Where(IsInWindow)] };
    }

    private float RadiusAt(int face) =>
        Mixture?.IsMixed(face) == true || Phase?.IsTorn(face) == true ? Smaller * Radius : Radius;

    /// <summary>Growth starts from what is textured already, or else in the midst of each part.</summary>
    private IEnumerable<int> Starts(Cover cover) =>
        Enumerable.Range(0, Mesh.FaceCount).Where(face => cover.Floors[face] != Cover.Bare)
            .Concat(Mesh.Parts().Select(part => part[part.Count / 2]));

    /// <summary>
    /// Takes faces in turn, passing over those connected to a taken one within its spacing, in pixels.
    /// </summary>
    private List<int> Spread(IEnumerable<int> faces, int most, Func<int, float> spacing, Progress progress)
    {
        List<int> centres = [], near = [];
        var nearTo = new int[Mesh.FaceCount];
        foreach (int centre in faces.TakeWhile(_ => centres.Count < most).Where(face => nearTo[face] == 0))
        {
            progress.ThrowIfCancelled();
            centres.Add(centre);
            float reach = spacing(centre) * Pixel * Domain.Field.Scales[centre];
            near.Clear();
            near.Add(centre);
            for (int done = 0; done < near.Count; done++)
            {
                for (int side = 3 * near[done]; side < 3 * near[done] + 3; side++)
                {
                    if (Mesh.Neighbour(side) is not HalfEdge.None and var other && nearTo[other] != centres.Count
                        && Vector3.DistanceSquared(Mesh.Centres[other], Mesh.Centres[centre]) < reach * reach)
                    {
                        nearTo[other] = centres.Count;
                        near.Add(other);
                    }
                }
            }
        }

        return centres;
    }

    private Chart[] Flatten(List<int> centres, Func<int, float> radius, Scratch<Flattener> flatteners, Workers workers)
    {
        var charts = new Chart[centres.Count];
        workers.For(charts.Length, (index, worker) =>
        {
            Chart chart = charts[index] = flatteners[worker].Flatten(centres[index], radius(centres[index]));
            foreach (ref ChartFace face in chart.Faces.AsSpan())
            {
                // A patch is also out of place where other samples are wanted, or no new texture at all.
                float foreign = Closed?[face.Face] == true
                    ? 3
                    : 1.5f * Mixture?.Difference(chart.Centre, face.Face) ?? 0;
                face = face with { Misfit = face.Misfit + foreign };
            }
        });
        return charts;
    }

    /// <summary>
    /// Gives each face to the nearest of the charts that hold it well, with room to spare for a seam.
    /// </summary>
    private void Share(Chart[] charts, (int Chart, float Distance)[] founders, Progress progress)
    {
        Array.Fill(founders, (-1, float.MaxValue));
        foreach (var (index, chart) in charts.Index())
        {
            progress.ThrowIfCancelled();
            float reach = chart.Radius - MathF.Min(2 * Cell, chart.Radius / 4);
            bool Within(Vector2 point) => point.Length() <= reach;
            foreach (ChartFace inChart in chart.Faces)
            {
                var (face, corners, misfit) = inChart;
                float distance = face == chart.Centre ? -1 : corners.Centre.Length() / chart.Radius;
                bool holds = misfit < MeshTarget.MostMisfit && !inChart.IsGuest
                    && Within(corners.A) && Within(corners.B) && Within(corners.C);
                founders[face] = (holds || distance < 0) && distance < founders[face].Distance
                    ? (index, distance)
                    : founders[face];
            }
        }
    }
}
