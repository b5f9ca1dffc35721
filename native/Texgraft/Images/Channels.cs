using System.Runtime.CompilerServices;

namespace Texgraft.Images;

/// <summary>Pixels of 1 to 4 channels are grey, grey and alpha, RGB, and RGBA.</summary>
public static class Channels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 ToRgba(Vector4 pixel, int channels) => channels switch
    {
        1 => new Vector4(new Vector3(pixel.X), 1),
        2 => new Vector4(new Vector3(pixel.X), pixel.Y),
        3 => pixel with { W = 1 },
        _ => pixel,
    };

    public static Vector4 FromRgba(Vector4 rgba, int channels) =>
        channels > 2 ? rgba : new Vector4(Grey(rgba), rgba.W, 0, 0);

    public static float Grey(Vector4 rgba) => (rgba.X + rgba.Y + rgba.Z) / 3;

    /// <param name="change">Is applied to each pixel on the way, as RGBA.</param>
    public static Raster Convert(Raster image, int channels, Workers workers, Func<Vector4, Vector4>? change = null)
    {
        var converted = new Raster(image.Shape with { Channels = channels });
        var rows = workers.Scratch(() => new Vector4[image.Width]);
        workers.For(image.Height, (y, worker) =>
        {
            Span<Vector4> row = rows[worker];
            image.Read(0, y, row);
            foreach (ref Vector4 pixel in row)
            {
                Vector4 rgba = ToRgba(pixel, image.Channels);
                pixel = FromRgba(change?.Invoke(rgba) ?? rgba, channels);
            }

            converted.Write(0, y, row);
        });
        return converted;
    }
}
