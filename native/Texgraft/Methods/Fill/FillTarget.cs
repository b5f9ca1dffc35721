using System.Drawing;
using Texgraft.Layouts;
using Texgraft.Patching;

namespace Texgraft.Methods;

/// <summary>
/// An image as its own first patch, bare in its holes and along the borders that must join. Outside those and the
/// band, all of it must stay.
/// </summary>
internal sealed class FillTarget : FlatTarget
{
    /// <summary>
    /// Patches also cover this many pixels round a hole, so that tone is compared out of the hole's reach.
    /// </summary>
    private const int Rim = (int)Filter.Reach + 1;

    private readonly Backdrop backdrop;
    private readonly Borders borders;

    public FillTarget(PatchPlan plan, Backdrop backdrop, Borders borders, Tiling tiling, Workers workers)
        : base(plan, SearchImage.All(plan, workers), backdrop.Size, tiling)
    {
        (this.backdrop, this.borders) = (backdrop, borders);
        SearchImage image = Array.Find(Images, other => other.Pose == new Pose(0, Matrix3x2.Identity))
            ?? SearchImage.All(plan with { Poses = [new Pose(0, Matrix3x2.Identity)], Patterns = [] }, workers)[0];

        // Its mask runs on past the borders that do not join, lest it fade there.
        Vector2 past = Vector2.One - tiling.Axes();
        var mask = Mask.Solid(Size.Width + 2 * (int)past.X, Size.Height + 2 * (int)past.Y, -past, 1);
        Add(new Site(new Rectangle(Point.Empty, Size), default, 1));
        Patches[Laid++] = new LaidPatch(image, image.ToSample.Inverse(), new Patch(0, Matrix3x2.Identity, mask));
    }

    protected override Vector2 PatternShiftAt(Site site) => borders.PatternShiftAt(site);

    protected override void Draw(Window window, Rectangle within, int site, Vector2 shift)
    {
        if (site > 0)
        {
            base.Draw(window, within, site, shift);
            return;
        }

        for (int row = within.Top; row < within.Bottom; row++)
        {
            for (int column = within.Left; column < within.Right; column++)
            {
                int cell = row * window.Columns + column;
                Vector2 corner = window.Origin + new Vector2(column, row) * window.Cell - shift;
                var pixels = new Rectangle((int)corner.X, (int)corner.Y, window.Cell, window.Cell);
                if (pixels.IntersectsWith(new Rectangle(Point.Empty, Size)) && !backdrop.TouchesBlank(pixels)
                    && !borders.IsOnJoin(pixels))
                {
                    (window.States[cell], window.Owners[cell]) = (CellState.Known, window.Views.Count - 1);
                    window.NearHole[cell] = backdrop.TouchesBlank(Rectangle.Inflate(pixels, Rim, Rim));
                    bool isLoose = backdrop.IsLoose?.Invoke(pixels) == true;
                    window.Claims[cell] = isLoose ? Claim.Free : borders.ClaimOn(pixels);
                }
            }
        }
    }

    /// <summary>A claim is the image's own: where an earlier patch has replaced that, the seam is free.</summary>
    public override void Look(int site, Window window, ref RandomStream random)
    {
        base.Look(site, window, ref random);
        for (int cell = 0; cell < window.Count; cell++)
        {
            if (window.States[cell] == CellState.Known && window.Views[window.Owners[cell]].Index > 0)
            {
                (window.Claims[cell], window.NearHole[cell]) = (Claim.Free, false);
            }
        }
    }
}
