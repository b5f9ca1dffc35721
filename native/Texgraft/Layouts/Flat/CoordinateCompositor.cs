using Texgraft.Samples;

namespace Texgraft.Layouts;

/// <summary>
/// Writes where each pixel came from: the column, the row and the index of a sample. On a seam it names the patch
/// with the largest share.
/// </summary>
internal sealed class CoordinateCompositor(Sheet sheet, SampleSet samples, Raster target) : RowCompositor(sheet)
{
    private readonly float[] largest = new float[target.Width];

    protected override void Draw(int placement, int x, int y, int count)
    {
        Span<Vector3> row = target.Row<Vector3>(y);
        for (int column = x; column < x + count; column++)
        {
            row[column] = Source(placement, column, y);
        }
    }

    protected override void Mix(int placement, int x, int y, ReadOnlySpan<float> shares)
    {
        for (int i = 0; i < shares.Length; i++)
        {
            if (shares[i] > largest[x + i])
            {
                (largest[x + i], target.Row<Vector3>(y)[x + i]) = (shares[i], Source(placement, x + i, y));
            }
        }
    }

    protected override void WriteMixed(int x, int y, ReadOnlySpan<float> uncovered)
    {
        for (int column = x; column < x + uncovered.Length; column++)
        {
            if (largest[column] == 0)
            {
                target.Row<Vector3>(y)[column] = new Vector3(-1);
            }

            largest[column] = 0;
        }
    }

    private Vector3 Source(int index, int x, int y)
    {
        Placement placement = Sheet.Placements[index];
        Patch patch = placement.Patch;
        Vector2 point = patch.ToSample.Apply(Sheet.Point(placement, x, y));
        Sample sample = samples[patch.Sample];
        point = patch.Wraps.Wrap(sample.Evened?.InPhoto(point) ?? point, sample.Size);

        // Past its border a sample's edge repeats, so that is the pixel to name.
        return new Vector3(Vector2.Clamp(point - new Vector2(0.5f), default, sample.Size - Vector2.One), patch.Sample);
    }
}
