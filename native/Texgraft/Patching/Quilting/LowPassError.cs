using Texgraft.Samples;

namespace Texgraft.Patching;

/// <summary>
/// How far the <see cref="Shapes"/> of old and new disagree all round each point of a window. It keeps a seam from
/// slipping through a gap between things that do not belong side by side. One instance serves one worker.
/// </summary>
internal sealed class LowPassError(QuiltPlan plan)
{
    /// <summary>How much of its neighbour each square keeps in the blur.</summary>
    private const float Fade = 0.6f;

    /// <summary>The disagreement assumed where nothing is known, over its mean elsewhere.</summary>
    private const float Unknown = 1.2f;

    private float[] levels = [];
    private int columns, rows;

    /// <summary>At a feature pixel: 1 is the squared distance between unrelated pixels.</summary>
    public float this[int x, int y] => levels[y / Shapes.Side * columns + x / Shapes.Side];

    public void Measure(Canvas canvas, Candidate window)
    {
        const int Side = Shapes.Side;
        (columns, rows) = ((canvas.Width + Side - 1) / Side, (canvas.Height + Side - 1) / Side);
        levels = levels.Length < columns * rows ? new float[columns * rows] : levels;
        Span<float> grid = levels.AsSpan(0, columns * rows);
        FeaturePlane plane = window.Source.Plane;
        (float sum, int count, float scale) = (0, 0, 1 / (2 * (plan.Variance + 1)));
        for (int y = 0, square = 0; y < canvas.Height; y += Side)
        {
            for (int x = 0; x < canvas.Width; x += Side, square++)
            {
                grid[square] = -1;
                if (Shapes.IsKnown(canvas, x, y))
                {
                    grid[square] = scale * Feature.Distance(
                        Shapes.Mean(canvas.Values, y * canvas.Width + x, canvas.Width),
                        Shapes.Mean(plane.Values, (window.Y + y) * plane.Width + window.X + x, plane.Width));
                    (sum, count) = (sum + grid[square], count + 1);
                }
            }
        }

        float unknown = Unknown * sum / Math.Max(1, count);
        grid.Replace(-1, unknown);
        for (int row = 0; row < rows; row++)
        {
            Blur(grid, row * columns, 1, columns, unknown);
        }

        for (int column = 0; column < columns; column++)
        {
            Blur(grid, column, columns, rows, unknown);
        }
    }

    /// <summary>An exponential blur along one line, there and back.</summary>
    private static void Blur(Span<float> grid, int first, int step, int count, float beyond)
    {
        float level = beyond;
        for (int i = 0, at = first; i < count; i++, at += step)
        {
            grid[at] = level = grid[at] * (1 - Fade) + level * Fade;
        }

        level = (level * Fade + beyond) / (1 + Fade);
        for (int at = first + (count - 1) * step; at >= first; at -= step)
        {
            grid[at] = level = grid[at] * (1 - Fade) + level * Fade;
        }
    }
}
