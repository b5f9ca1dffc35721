using Texgraft.Geometry;
using Texgraft.Layouts;
using Texgraft.Samples;

namespace Texgraft.Methods;

/// <summary>One map of the existing texture, as it is read from and healed. Each may have a size of its own.</summary>
internal sealed class HealedMap
{
    private readonly Vicinity? vicinity;
    private readonly TangentFrames? frames;
    private readonly TexelStates? states;

    private HealedMap(Run run, Map map, Vicinity? vicinity, TexelStates? states)
    {
        (Map, this.vicinity, this.states) = (map, vicinity, states);
        frames = map.IsNormal ? vicinity?.Frames : null;

        // A later spot reads what an earlier one wrote, and a lent buffer must not be filtered from.
        Image = run.Outputs.IsLent(map.OutputName)
            ? new Raster(map.Image.Shape)
            : run.Outputs.Create(map.OutputName, map.Image.Shape);
        run.Workers.For(Image.Height, (y, _) => map.Image.Row<byte>(y).CopyTo(Image.Row<byte>(y)));
    }

    /// <summary>The map as it was given.</summary>
    public Map Map { get; }

    /// <summary>The map as healed so far.</summary>
    public Raster Image { get; }

    public TexelStates States => states!;

    /// <summary>The existing texture, and then its further maps by name.</summary>
    public static Map[] Given(Run run) =>
    [
        .. run.Addresses(BakeOptions.Existing).Concat(run.Addresses(BakeOptions.ExistingMaps)).Select(address =>
        {
            ArrayOption option = address.Name == "" ? BakeOptions.Existing : BakeOptions.ExistingMaps;
            Raster image = run.Get(option, 0, address.Name);
            var map = new Map(address.Name, image, new Vector2(image.Width, image.Height), run.Workers.Progress);
            return SampleSet.Checked(address, map, image);
        }),
    ];

    /// <param name="vicinity">Null if there is nothing to heal.</param>
    public static HealedMap[] All(Run run, Vicinity? vicinity)
    {
        run.Workers.Progress.Begin("Reading the texture", 0.2f, 0.25f);
        Dictionary<(int, int), TexelStates?> bySize = [];
        TexelStates? StatesFor(int width, int height) =>
            bySize.GetValueOrDefault((width, height)) ?? (bySize[(width, height)] = vicinity is null
                ? null
                : new TexelStates(vicinity, width, height, run.Get(BakeOptions.Margin), run.Workers));
        return Array.ConvertAll(
            Given(run), map => new HealedMap(run, map, vicinity, StatesFor(map.Image.Width, map.Image.Height)));
    }

    public void Deliver(Outputs outputs)
    {
        if (outputs.IsLent(Map.OutputName))
        {
            outputs.Add(Map.OutputName, Image);
        }
    }

    /// <summary>
    /// The colour at a point whose cubic would reach past what is intact. It draws only on sound texels, so an island's
    /// background never bleeds in.
    /// </summary>
    /// <returns>Whether the nearest texel that lies on a face is sound.</returns>
    public bool ReadNearEdge(Vector2 point, ref Vector4 colour)
    {
        var (sum, total, nearest, least) = (Vector4.Zero, 0f, TexelState.Background, float.MaxValue);
        int left = (int)MathF.Floor(point.X - 1.5f), top = (int)MathF.Floor(point.Y - 1.5f);
        for (int tap = 0; tap < 16; tap++)
        {
            int x = left + tap % 4, y = top + tap / 4;
            TexelState state = States[x, y];
            float square = Vector2.DistanceSquared(point, new Vector2(x + 0.5f, y + 0.5f)) + 1e-3f;
            (nearest, least) = state != TexelState.Background && square < least ? (state, square) : (nearest, least);
            if (state == TexelState.Sound)
            {
                float weight = 1 / (square * square);
                (sum, total) = (sum + Image.Read(x, y, Tiling.None) * weight, total + weight);
            }
        }

        colour = total > 0 ? sum / total : default;
        return nearest == TexelState.Sound;
    }

    /// <summary>Takes normals from the renderer's tangent space on a face to a canvas's axes, or back.</summary>
    /// <param name="texels">Where each lies in the image.</param>
    /// <param name="toCanvas">Takes the image's texels to the canvas.</param>
    public void TurnNormals(
        int face, ReadOnlySpan<Vector2> texels, Matrix3x2 toCanvas, bool back, Span<Vector4> colours)
    {
        Matrix3x2 toParent = vicinity!.InImage(face, Image).MapTo(vicinity.Fine.InParent(face));
        FaceFrames own = frames!.Of(vicinity.Fine.Parents[face]);
        Vector2 u = toCanvas[0].Unit(), v = u.Against(Turn.Quarter) * MathF.CopySign(1, toCanvas.GetDeterminant());
        float green = Map.Kind == MapKind.NormalDx ? 1 : -1;
        for (int i = 0; i < colours.Length; i++)
        {
            // The directions on the canvas in which more red and more green tilt the normal.
            Vector2 tangent = own.TangentAt(toParent.Apply(texels[i]));
            Vector2 byRed = u * tangent.X + v * tangent.Y, byGreen = (u * tangent.Y - v * tangent.X) * green;
            Vector2 tilt = new(colours[i].X - 0.5f, colours[i].Y - 0.5f), flip = new(1, green);
            tilt = back
                ? new Vector2(Vector2.Dot(tilt * flip, byRed), Vector2.Dot(tilt * flip, byGreen))
                : (byRed * tilt.X + byGreen * tilt.Y) * flip;
            (colours[i].X, colours[i].Y) = (0.5f + tilt.X, 0.5f + tilt.Y);
        }
    }

    /// <summary>Readies filtered colours for writing: ringing must not make a float negative.</summary>
    public void Finish(Span<Vector4> colours)
    {
        if (Map.IsNormal)
        {
            Normals.Normalize(colours);
        }

        for (int i = 0; Image.Type == ElementType.Float32 && i < colours.Length; i++)
        {
            colours[i] = Vector4.Clamp(colours[i], Map.Extremes.Low, Map.Extremes.High);
        }
    }
}
