using Texgraft.Geometry;

namespace Texgraft.Methods;

/// <summary>
/// The direction of an existing texture round its damage. Charts that follow it lay rows and checks straight where the
/// surface bends them, and agree with each other.
/// </summary>
internal sealed class OwnField(Vicinity vicinity, HealedMap colour, Workers workers)
{
    /// <summary>
    /// So weak a pull towards the axis leaves charts unbent, yet turns loose parts alike. A floor follows another axis,
    /// but only where nothing else leads.
    /// </summary>
    private const float AxisWeight = 1e-5f, FloorWeight = 1e-8f;

    /// <summary>The weight of a face whose outlines all agree: it leads over a face or two.</summary>
    private const float OutlineWeight = 0.5f;

    /// <summary>
    /// Outlines are followed if they agree this well with the field that they give: those of a grain as lines, and else
    /// those of checks as crosses. Pebbles reach about half of either by chance.
    /// </summary>
    private const float EvidentGrain = 0.2f, EvidentChecks = 0.09f;

    /// <summary>The colour's gradient is probed about this many pixels apart.</summary>
    private const float Apart = 8;

    /// <summary>The steps to each side that it is taken over. Two circles keep a fine weave out of it.</summary>
    private static readonly Vector2[] Taps =
        [.. Enumerable.Range(0, 8).Select(i => Turn.By(i * MathF.PI / 8) * (i % 2 == 0 ? 2 : 4.5f))];

    private readonly FramedMesh mesh = vicinity.Mesh;
    private readonly int[] damaged = [.. vicinity.FacesWith(role => role == FaceRole.Damaged).Index()
        .Where(face => face.Item).Select(face => face.Index)];

    /// <param name="axis">What decides where the texture shows no direction.</param>
    public SurfaceDomain Find(Vector3 axis)
    {
        var votes = new Vector4[mesh.FaceCount];
        workers.ForBlocks(votes.Length, 64, (start, end) =>
        {
            for (int face = start; face < end; face++)
            {
                votes[face] = Vote(face);
            }
        });
        Field? grain = AlongOutlines(Array.ConvertAll(votes, vote => vote.AsVector2()), 2, EvidentGrain, axis);
        Field? checks = AlongOutlines([.. votes.Select(vote => new Vector2(vote.Z, vote.W))], 4, EvidentChecks, axis);

        // Rows round a box would whirl on its lid, where as checks they lie straight.
        Field field = checks is not null && (grain is null || Whirl(checks) < Whirl(grain) / 2)
            ? checks
            : grain ?? Smoothest(axis);

        // It is turned to lie along the texels of one intact face, so that a flat island is copied and not resampled.
        bool[] intact = vicinity.FacesWith(role => role.IsIntact());
        Vector2 turn = mesh.BreadthFirst(damaged.Take(1)).Order.Where(face => intact[face])
            .Select(face => AlongU(face).Against(field.Rights[face])).FirstOrDefault(Vector2.UnitX);
        Vector2[] turned = Array.ConvertAll(field.Rights, right => right.Times(turn));
        return new SurfaceDomain(vicinity.Working, field with { Rights = turned, Flat = vicinity.Flat }, 1);
    }

    private Field Smoothed(SoftConstraints constraints, Vector3 axis) => new(
        constraints.Smooth(axis, null, workers.Progress), [.. Enumerable.Repeat(1f, mesh.FaceCount)], constraints.Ways);

    /// <summary>The summed squares of the turns that a field makes from face to face over the damage.</summary>
    private float Whirl(Field field) =>
        damaged.SelectMany(mesh.InnerSides).Sum(side =>
        {
            Vector2 carried = field.Rights[side / 3].Times(mesh.Across[side]);
            return Vector2.DistanceSquared(carried, field.Rights[mesh.Neighbour(side)].Nearest(field.Ways, carried));
        });

    private Field Smoothest(Vector3 axis)
    {
        var constraints = new SoftConstraints(mesh, 1, vicinity.Edge);
        for (int face = 0; face < mesh.FaceCount; face++)
        {
            constraints.Add(face, axis, AxisWeight);
            constraints.Add(face, FramedMesh.Square(axis), constraints.IsFree(face) ? FloorWeight : 0);
        }

        return Smoothed(constraints, axis);
    }

    /// <summary>Null if the outlines show no evident direction.</summary>
    private Field? AlongOutlines(Vector2[] votes, int ways, float evident, Vector3 axis)
    {
        var constraints = new SoftConstraints(mesh, ways, vicinity.Edge);
        foreach (var (face, vote) in votes.Index())
        {
            constraints.Add(face, vote.Unit().Root(ways).Against(Turn.Quarter), OutlineWeight * vote.Length());
        }

        Field field = Smoothed(constraints, axis);
        float agreement = votes.Select((vote, face) => Vector2.Dot(vote, field.Rights[face].Power(ways))).Sum();
        return agreement > evident * votes.Count(vote => vote != default) ? field : null;
    }

    /// <summary>The weighted mean of a face's gradients, at twice their angles and at four times.</summary>
    private Vector4 Vote(int face)
    {
        var (sum, total) = (Vector4.Zero, 1e-20f);
        var random = new RandomStream(0, face);
        foreach (int fine in vicinity.FineFaces(face))
        {
            FlatTriangle flat = InFrame(face, fine), texels = vicinity.InImage(fine, colour.Image);
            float probes = MathF.Min(MathF.Abs(flat.Area) / (Apart * Apart), Apart * Apart) + random.Fraction();
            Matrix3x2 toTexels = flat.MapTo(texels);
            for (int probe = 1; probe <= probes && vicinity.RoleOf(fine).IsIntact(); probe++)
            {
                Vector2 weights = new(random.Fraction(), random.Fraction());
                weights = weights.X + weights.Y > 1 ? Vector2.One - weights : weights;
                Vector2 gradient = Gradient(texels.At(weights), toTexels);
                Vector2 line = gradient.Unit().Power(2), cross = line.Power(2);
                sum += new Vector4(line, cross.X, cross.Y) * gradient.Length();
                total += gradient.Length();
            }
        }

        return sum / total;
    }

    /// <summary>Of grey, in a face's frame; zero where it would read what is not sound.</summary>
    private Vector2 Gradient(Vector2 texel, Matrix3x2 toTexels)
    {
        float Grey(Vector2 point) =>
            Channels.Grey(Channels.ToRgba(Filter.Linear(colour.Image, point), colour.Image.Channels));
        Vector2 sum = default;
        foreach (Vector2 tap in Taps)
        {
            Vector2 step = toTexels.ApplyToStep(tap);
            if (!colour.States.AreSound(texel + step) || !colour.States.AreSound(texel - step))
            {
                return default;
            }

            sum += tap.Unit() * (Grey(texel + step) - Grey(texel - step));
        }

        return sum;
    }

    /// <summary>The direction of u on an intact part of a face of the working mesh, in its frame.</summary>
    private Vector2 AlongU(int face)
    {
        int fine = vicinity.FineFaces(face).ToArray().Where(each => vicinity.RoleOf(each).IsIntact())
            .MaxBy(each => vicinity.Fine.Mesh[each].Area);
        return vicinity.InImage(fine, colour.Image).MapTo(InFrame(face, fine))[0] is var u && float.IsFinite(u.Length())
            ? u.Unit()
            : Vector2.UnitX;
    }

    /// <summary>A face of the subdivision in the frame of the working face under it, in pixels.</summary>
    private FlatTriangle InFrame(int face, int fine)
    {
        var (a, b, c) = vicinity.Fine.Mesh[fine];
        return new(default, mesh.ToFrame(face, b - a) / vicinity.Pixel, mesh.ToFrame(face, c - a) / vicinity.Pixel);
    }
}
