namespace Texgraft.Patching;

/// <summary>
/// The outline of a scar in a photo that has bark all round it, as a radius in each direction from the centre. A
/// radius of 1 touches the photo's sides. A scar that does not stand out from its bark keeps the whole oval.
/// </summary>
internal sealed class Outline
{
    private const int Grid = 40, Sectors = 24;

    /// <summary>The width of the soft edge, and the least radius.</summary>
    private const float Fade = 0.3f, Core = 0.4f;

    /// <summary>A cell stands out this many deviations from the border's colour; so must this share of them.</summary>
    private const float Deviations = 3, LeastShare = 0.03f;

    private readonly float[] radii = new float[Sectors];

    public Outline(Raster image, Workers workers)
    {
        var cells = ScarMask.OnGrid(image, Grid, Grid, workers)
            .Select((colour, i) => (Colour: colour.AsVector3(), At: Centred(i, Grid, Grid))).ToArray();
        Vector3[] border = [.. cells.Where(cell => cell.At.Length() > 0.95f).Select(cell => cell.Colour)];
        Vector3 bark = border.Aggregate((sum, colour) => sum + colour) / border.Length;
        float spread = border.Average(colour => Vector3.DistanceSquared(colour, bark));
        Vector2[] strange = [.. cells
            .Where(cell => cell.At.Length() < 0.95f)
            .Where(cell => Vector3.DistanceSquared(cell.Colour, bark) > Deviations * Deviations * spread)
            .Select(cell => cell.At)];
        Array.Fill(radii, strange.Length < LeastShare * cells.Length ? 1 : Core);
        foreach (Vector2 at in strange)
        {
            for (int sector = 0; sector < Sectors; sector++)
            {
                // A cell pushes the outline out in its own direction, and less on either side.
                float turn = MathF.Abs(Sector(at) - sector), away = MathF.Min(turn, Sectors - turn);
                radii[sector] = MathF.Max(radii[sector], MathF.Min(1, at.Length() + Fade - 0.03f * away * away));
            }
        }
    }

    /// <summary>A weight for each colour of a grid. Dark furrows reach further out, which hides the oval.</summary>
    public float[] Weights(Vector4[] colours, int width)
    {
        float mean = colours.Average(Channels.Grey);
        float deviation = colours.Average(colour => MathF.Abs(Channels.Grey(colour) - mean)) + 1e-6f;
        return [.. colours.Select((colour, i) =>
        {
            Vector2 at = Centred(i, width, colours.Length / width);
            float sector = Sector(at), before = radii[(int)sector % Sectors];
            float after = radii[((int)sector + 1) % Sectors];
            float depth = Math.Clamp((before + (after - before) * (sector % 1) - at.Length()) / Fade, 0, 1);
            depth += depth * (1 - depth) * Math.Clamp((mean - Channels.Grey(colour)) / (2 * deviation), -1, 1);
            return depth * depth * (3 - 2 * depth);
        })];
    }

    private static Vector2 Centred(int cell, int width, int height) =>
        new Vector2(2 * (cell % width) + 1, 2 * (cell / width) + 1) / new Vector2(width, height) - Vector2.One;

    private static float Sector(Vector2 at) => (float)(double.Atan2Pi(at.Y, at.X) + 1) * (Sectors / 2);
}
