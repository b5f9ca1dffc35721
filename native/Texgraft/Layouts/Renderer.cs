using Texgraft.Analysis;

namespace Texgraft.Layouts;

/// <summary>Applies a flat layout to maps of any depth and resolution, in strips.</summary>
public static class Renderer
{
    private const int Strip = 16;

    /// <summary>Renders every map into its output. A map finer or coarser than the sample gives one as much so.</summary>
    public static void Render(Run run, Layout layout, SampleSet samples, int width, int height, bool evenTone)
    {
        foreach (var (index, map) in samples.Maps.Index())
        {
            float from = 0.8f + 0.2f * index / samples.Maps.Length;
            run.Workers.Progress.Begin("Rendering", from, from + 0.2f / samples.Maps.Length);
            Shape shape = map.Image.Shape with
            {
                Width = Math.Max(1, (int)MathF.Round(width * map.Resolution)),
                Height = Math.Max(1, (int)MathF.Round(height * map.Resolution)),
            };
            Limits.CheckImage(map.OutputName, shape);
            var painter = new Painter(layout.Patches, samples, index, evenTone, run.Workers);
            Render(layout, painter, run.Outputs.Create(map.OutputName, shape), run.Workers);
        }
    }

    public static void Render(Layout layout, Painter painter, Raster target, Workers workers)
    {
        Vector2 step = layout.Size / new Vector2(target.Width, target.Height);
        List<(int Patch, Vector2 Shift)>[] strips = SortIntoStrips(layout, step, target.Height);
        var scratch = workers.Scratch(() => new Row(target.Width, step));
        workers.For(strips.Length, (strip, worker) =>
        {
            Row row = scratch[worker];
            for (int y = strip * Strip; y < Math.Min(target.Height, (strip + 1) * Strip); y++)
            {
                row.Start(y);
                for (int i = strips[strip].Count - 1; i >= 0; i--)
                {
                    var (patch, shift) = strips[strip][i];
                    row.Underlay(painter, patch, layout.Patches[patch].Mask, shift);
                }

                target.Write(0, y, row.Finish(painter));
            }
        });
    }

    /// <summary>The patches that touch each strip, in order, with a shifted copy for each border they pass.</summary>
    private static List<(int, Vector2)>[] SortIntoStrips(Layout layout, Vector2 step, int height)
    {
        List<(int, Vector2)>[] strips = [.. Enumerable.Range(0, (height + Strip - 1) / Strip).Select(_ => new List<(int, Vector2)>())];
        foreach (var (index, patch) in layout.Patches.Index())
        {
            Vector2 low = patch.Mask.Origin - new Vector2(patch.Mask.Cell), high = low + patch.Mask.Size + new Vector2(2 * patch.Mask.Cell);
            foreach (float down in Shifts(low.Y, high.Y, layout.Size.Y, layout.Tiling.HasFlag(Tiling.Y)))
            {
                int first = Math.Max(0, (int)((low.Y - down) / step.Y / Strip));
                int last = Math.Min(strips.Length - 1, (int)((high.Y - down) / step.Y / Strip));
                foreach (float across in Shifts(low.X, high.X, layout.Size.X, layout.Tiling.HasFlag(Tiling.X)))
                {
                    for (int strip = first; strip <= last; strip++)
                    {
                        strips[strip].Add((index, new Vector2(across, down)));
                    }
                }
            }
        }

        return strips;
    }

    private static IEnumerable<float> Shifts(float low, float high, float period, bool tiles)
    {
        int first = tiles ? (int)MathF.Floor(low / period) : 0, last = tiles ? (int)MathF.Floor(high / period) : 0;
        return Enumerable.Range(first, last - first + 1).Select(turn => turn * period);
    }

    /// <summary>One row, filled from the top patch down, so that hidden parts are never read.</summary>
    private sealed class Row(int width, Vector2 step)
    {
        private readonly Vector4[] sums = new Vector4[width], colours = new Vector4[width];
        private readonly float[] open = new float[width], weights = new float[width];
        private readonly Vector2[] points = new Vector2[width];
        private readonly int[] columns = new int[width];
        private float height;

        public void Start(int y)
        {
            height = (y + 0.5f) * step.Y;
            Array.Clear(sums);
            Array.Fill(open, 1);
        }

        public void Underlay(Painter painter, int patch, Mask mask, Vector2 shift)
        {
            int first = Math.Max(0, (int)((mask.Origin.X - mask.Cell - shift.X) / step.X));
            int last = Math.Min(width - 1, (int)((mask.Origin.X + mask.Size.X + mask.Cell - shift.X) / step.X));
            int count = 0;
            for (int x = first; x <= last; x++)
            {
                Vector2 point = new Vector2((x + 0.5f) * step.X, height) + shift;
                if (open[x] > 0 && mask.At(point) is > 0 and var weight)
                {
                    (columns[count], points[count], weights[count]) = (x, point, weight * open[x]);
                    open[x] *= 1 - weight;
                    count++;
                }
            }

            painter.Paint(patch, points.AsSpan(0, count), Matrix3x2.CreateScale(step), colours);
            for (int i = 0; i < count; i++)
            {
                sums[columns[i]] += colours[i] * weights[i];
            }
        }

        public Vector4[] Finish(Painter painter)
        {
            for (int x = 0; x < width; x++)
            {
                sums[x] = open[x] is > 0 and < 1 ? sums[x] / (1 - open[x]) : sums[x];
            }

            painter.Finish(sums);
            return sums;
        }
    }
}
