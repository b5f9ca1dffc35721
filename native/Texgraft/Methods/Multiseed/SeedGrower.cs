using System.Drawing;
using System.Runtime.CompilerServices;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// Grows one seed at a time over the pixels that are nearer to it than to its neighbours. It works on a copy of the
/// seed's surroundings, so that it never sees what grows at the same time. One instance serves one worker.
/// </summary>
internal sealed class SeedGrower(MatchRules rules, SeedField seeds, Mosaic mosaic, Progress progress)
{
    private readonly SpiralSearch search = new(rules, progress);

    // The seeds of the cell and of those round it. Past a border, the cell's own stands in.
    private readonly Seed[] near = new Seed[9];
    private uint[] known = [];
    private Origin[] origins = [];

    // In the result's pixels: the seed, its cell, what it may grow over, and what it may read.
    private Rectangle area, cell, bounds, view;
    private int turn;

    public void Grow(int column, int row)
    {
        (turn, cell) = (1 + SeedField.Turn(column, row), seeds.Cell(column, row));
        for (int i = 0; i < near.Length; i++)
        {
            near[i] = seeds.At(column + i % 3 - 1, row + i / 3 - 1) ?? seeds.At(column, row)!.Value;
        }

        area = near[4].Area;
        bounds = Rectangle.Inflate(cell, seeds.Across.Spill, seeds.Down.Spill);
        view = Rectangle.Inflate(bounds, rules.Radius, rules.Radius);
        CopySurroundings();
        foreach (Seed seed in near)
        {
            Plant(seed);
        }

        // A spiral round the seed. Round a line, that is down one side of it and up the other.
        Rectangle outside = Rectangle.Inflate(bounds, 1, 1);
        for (Rectangle ring = Rectangle.Inflate(area, 1, 1); !ring.Contains(outside); ring.Inflate(1, 1))
        {
            GrowSide(new Point(ring.Left + 1, ring.Top), new Size(1, 0), ring.Width - 1);
            GrowSide(new Point(ring.Right - 1, ring.Top + 1), new Size(0, 1), ring.Height - 1);
            GrowSide(new Point(ring.Right - 2, ring.Bottom - 1), new Size(-1, 0), ring.Width - 1);
            GrowSide(new Point(ring.Left, ring.Bottom - 2), new Size(0, -1), ring.Height - 1);
        }

        for (int i = 0; i < area.Width * area.Height; i++)
        {
            (int x, int y) = (area.X + i % area.Width, area.Y + i / area.Width);
            mosaic.Row(y)![x] = origins[Index(x, y)];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SquaredDistance(in Rectangle seed, int x, int y)
    {
        int across = x - Math.Min(Math.Max(x, seed.Left), seed.Right - 1);
        int down = y - Math.Min(Math.Max(y, seed.Top), seed.Bottom - 1);
        return across * across + down * down;
    }

    private int Index(int x, int y) => (y - view.Y) * view.Width + x - view.X;

    private void CopySurroundings()
    {
        int count = view.Width * view.Height + SpiralSearch.Overrun;
        if (known.Length < count)
        {
            (known, origins) = (new uint[count], new Origin[count]);
        }

        Array.Clear(known);
        for (int y = view.Top; y < view.Bottom; y++)
        {
            Origin[]? row = mosaic.Row(y);
            for (int x = view.Left; row is not null && x < view.Right; x++)
            {
                if (mosaic.Column(x) is >= 0 and var column && row[column].Turn is > 0 and var when && when != turn)
                {
                    Set(Index(x, y), row[column]);
                }
            }
        }
    }

    private void Plant(Seed seed)
    {
        Rectangle part = Rectangle.Intersect(seed.Area, view);
        for (int y = part.Top; y < part.Bottom; y++)
        {
            for (int x = part.Left; x < part.Right; x++)
            {
                Set(Index(x, y), new Origin(x + seed.Shift.Width, y + seed.Shift.Height, seed.Source, turn));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int index, Origin origin) =>
        (origins[index], known[index]) = (origin, rules.FeatureAt(origin) | SpiralSearch.Known);

    private void GrowSide(Point at, Size step, int count)
    {
        bool crosses = step.Width != 0
            ? at.Y >= bounds.Top && at.Y < bounds.Bottom
            : at.X >= bounds.Left && at.X < bounds.Right;
        for (; crosses && count > 0; count--, at += step)
        {
            if (bounds.Contains(at) && known[Index(at.X, at.Y)] == 0
                && mosaic.Column(at.X) is >= 0 and var column && mosaic.Row(at.Y) is { } row && Owns(at.X, at.Y))
            {
                int index = Index(at.X, at.Y);
                Set(index,
                    search.Find(known.AsSpan(index - rules.Radius * (view.Width + 1)), view.Width, Continuation(at)));
                row[column] = origins[index];
            }
        }
    }

    /// <summary>
    /// Where the previous match leads: that of the pixel one step nearer the seed, moved by that step.
    /// </summary>
    private (int X, int Y, int Source, int Turn) Continuation(Point at)
    {
        int across = Math.Clamp(at.X, area.Left, area.Right - 1) - at.X;
        int down = Math.Clamp(at.Y, area.Top, area.Bottom - 1) - at.Y;
        int stepX = 2 * Math.Abs(across) >= Math.Abs(down) ? Math.Sign(across) : 0;
        int stepY = 2 * Math.Abs(down) >= Math.Abs(across) ? Math.Sign(down) : 0;
        (stepX, stepY) = known[Index(at.X + stepX, at.Y + stepY)] != 0 ? (stepX, stepY) : (across, down);
        Origin previous = origins[Index(at.X + stepX, at.Y + stepY)];
        return (previous.X - stepX, previous.Y - stepY, previous.Source, turn);
    }

    /// <summary>
    /// Whether no neighbour that may grow over a pixel has its seed nearer. On a tie, the first to grow takes it.
    /// </summary>
    private bool Owns(int x, int y)
    {
        int across = x < cell.Left + seeds.Across.Spill ? -1 : x >= cell.Right - seeds.Across.Spill ? 1 : 0;
        int down = y < cell.Top + seeds.Down.Spill ? -3 : y >= cell.Bottom - seeds.Down.Spill ? 3 : 0;
        if ((across | down) == 0)
        {
            return true;
        }

        (x, y) = (x + seeds.WobbleAcross[seeds.Down.Wrap(y)], y + seeds.WobbleDown[seeds.Across.Wrap(x)]);
        int own = SquaredDistance(area, x, y);
        return SquaredDistance(near[4 + across].Area, x, y) >= own && SquaredDistance(near[4 + down].Area, x, y) >= own
            && SquaredDistance(near[4 + across + down].Area, x, y) >= own;
    }
}
