namespace Texgraft.Layouts;

/// <summary>Composes the rows of one map.</summary>
/// <param name="stamps">For each placement, how to read it without a filter, where that is possible.</param>
internal sealed unsafe class ColourCompositor(Sheet sheet, Painter painter, Stamp?[] stamps, Raster target)
    : RowCompositor(sheet)
{
    private readonly Vector4[] sums = new Vector4[target.Width], painted = new Vector4[target.Width];
    private readonly Vector2[] points = new Vector2[target.Width];

    protected override void Draw(int placement, int x, int y, int count)
    {
        ref readonly Stamp stamp = ref Nullable.GetValueRefOrDefaultRef(in stamps[placement]);
        if (stamps[placement].HasValue && painter.CopiesVerbatim(Sheet.Placements[placement].Index, stamp))
        {
            for (int bytes = target.Shape.PixelBytes, end = x + count; x < end; x += count, count = end - x)
            {
                byte* first = stamp.Find(x, y, ref count);
                Pixels.Gather(first, stamp.Step, bytes, target.Row<byte>(y).Slice(x * bytes, count * bytes));
            }

            return;
        }

        Span<Vector4> colours = Paint(placement, x, y, count);
        painter.FinishUnmixed(colours);
        target.Write(x, y, colours);
    }

    protected override void Mix(int placement, int x, int y, ReadOnlySpan<float> shares)
    {
        Span<Vector4> colours = Paint(placement, x, y, shares.Length), mixed = sums.AsSpan(x, shares.Length);
        painter.Weight(colours);
        for (int i = 0; i < shares.Length; i++)
        {
            mixed[i] += colours[i] * shares[i];
        }
    }

    protected override void WriteMixed(int x, int y, ReadOnlySpan<float> uncovered)
    {
        Span<Vector4> mixed = sums.AsSpan(x, uncovered.Length);
        for (int i = 0; i < mixed.Length; i++)
        {
            mixed[i] = uncovered[i] is > 0 and < 1 ? mixed[i] / (1 - uncovered[i]) : mixed[i];
        }

        painter.Finish(mixed);
        target.Write(x, y, mixed);
        mixed.Clear();
    }

    /// <summary>As <see cref="Painter.Paint"/>, but quicker for running along a row, and not yet weighted.</summary>
    private Span<Vector4> Paint(int index, int x, int y, int count)
    {
        Placement placement = Sheet.Placements[index];
        Map source = painter.SourceOf(placement.Index);
        Span<Vector4> colours = painted.AsSpan(0, count);
        ref readonly Stamp stamp = ref Nullable.GetValueRefOrDefaultRef(in stamps[index]);
        if (stamps[index].HasValue)
        {
            for (int done = 0, length = count; done < count; done += length, length = count - done)
            {
                byte* first = stamp.Find(x + done, y, ref length);
                Texels.Read(first, stamp.Step, stamp.Image.Shape, colours.Slice(done, length));
            }
        }
        else
        {
            Vector2 start = placement.Patch.ToSample.Apply(Sheet.Point(placement, placement.Bounds.Left, y));
            Vector2 step = placement.ToSample[0];
            for (int i = 0; i < count; i++)
            {
                points[i] = start + step * (x + i - placement.Bounds.Left);
            }

            float footprint = Painter.Footprint(placement.ToSample);
            source.Sample(points.AsSpan(0, count), footprint, colours, placement.Patch.Wraps);
        }

        if (source.IsNormal)
        {
            Normals.Turn(colours, source, placement.ToSample);
        }

        painter.ToneOf(placement.Index)?.ApplyAlong(colours, x, Sheet.Point(placement, 0, y), Sheet.Step.X);
        return colours;
    }
}
