using System.Drawing;

namespace Texgraft.Samples;

/// <summary>
/// How alike a plane is to itself at each shift, from -1 to 1: the normalized autocorrelation of grey and the leading
/// colour axis, with slow shading removed. Shifts reach a little over half the plane each way.
/// </summary>
public sealed class Correlation
{
    /// <summary>A longer plane is cropped to this, which with its reach still fits a transform of 512.</summary>
    private const int LongestSide = 336;

    private readonly float[] values;

    public Correlation(FeaturePlane plane, Workers workers)
    {
        int width = Math.Min(plane.Width, LongestSide), height = Math.Min(plane.Height, LongestSide);
        (ReachX, ReachY) = (width * 33 / 64, height * 33 / 64);
        int across = Math.Max(8, (int)BitOperations.RoundUpToPowerOf2((uint)(width + ReachX)));
        int down = Math.Max(8, (int)BitOperations.RoundUpToPowerOf2((uint)(height + ReachY)));
        var image = new Fourier(across, down);
        double[] energy = Detail(plane, width, height, image, workers);
        image.Autocorrelate(width, workers);
        double Energy(int x, int y, int w, int h) =>
            energy[(y + h) * (width + 1) + x + w] - energy[(y + h) * (width + 1) + x]
            - energy[y * (width + 1) + x + w] + energy[y * (width + 1) + x];

        // Opposite shifts agree, so only those with x >= 0 are kept.
        values = new float[(ReachX + 1) * (2 * ReachY + 1)];
        workers.ForBlocks(2 * ReachY + 1, 32, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                int y = row - ReachY, rows = height - Math.Abs(y), first = (y + down) % down * image.Stride;
                for (int x = 0; x <= ReachX; x++)
                {
                    double both =
                        Energy(0, Math.Max(0, -y), width - x, rows) * Energy(x, Math.Max(0, y), width - x, rows);
                    values[row * (ReachX + 1) + x] =
                        image.Real[first + x] / (across * down * MathF.Sqrt((float)both + 1));
                }
            }
        });
    }

    public int ReachX { get; }

    public int ReachY { get; }

    public float this[int x, int y] =>
        x < 0 ? values[(ReachY - y) * (ReachX + 1) - x] : values[(ReachY + y) * (ReachX + 1) + x];

    /// <summary>Whether a shift lies within reach, with room round it to look for a peak.</summary>
    public bool Reaches(Vector2 shift) => MathF.Abs(shift.X) < ReachX - 3 && MathF.Abs(shift.Y) < ReachY - 3;

    /// <summary>The value between whole shifts; 0 out of reach.</summary>
    public float At(Vector2 shift)
    {
        if (!(MathF.Abs(shift.X) < ReachX && MathF.Abs(shift.Y) < ReachY))
        {
            return 0;
        }

        int x = (int)MathF.Floor(shift.X), y = (int)MathF.Floor(shift.Y);
        float top = this[x, y] + (this[x + 1, y] - this[x, y]) * (shift.X - x);
        float bottom = this[x, y + 1] + (this[x + 1, y + 1] - this[x, y + 1]) * (shift.X - x);
        return top + (bottom - top) * (shift.Y - y);
    }

    /// <summary>
    /// Writes the middle of the plane, less its local mean, into an image; excluded pixels are 0. Returns the
    /// summed-area table of its squares.
    /// </summary>
    private static double[] Detail(FeaturePlane plane, int width, int height, Fourier image, Workers workers)
    {
        var part = new Rectangle((plane.Width - width) / 2, (plane.Height - height) / 2, width, height);
        var means = new LocalMeans(plane, part);
        int side = Math.Min(width, height), stride = width + 1;
        var rows = workers.Scratch(() => new Vector2[width]);
        workers.For(height, (y, worker) =>
        {
            // The slight blur keeps thin lines from favouring the shifts that happen to be whole pixels.
            Vector2[] row = rows[worker];
            means.Band(y, side < 100 ? 0 : 1, Math.Max(2, side / 7), row);
            for (int x = 0; x < width; x++)
            {
                (image.Real[y * image.Stride + x], image.Imaginary[y * image.Stride + x]) = (row[x].X, row[x].Y);
            }
        });

        var energy = new double[stride * (height + 1)];
        for (int y = 0; y < height; y++)
        {
            double inRow = 0;
            for (int x = 0, at = y * image.Stride; x < width; x++, at++)
            {
                inRow += image.Real[at] * image.Real[at] + image.Imaginary[at] * image.Imaginary[at];
                energy[(y + 1) * stride + x + 1] = energy[y * stride + x + 1] + inRow;
            }
        }

        return energy;
    }
}
