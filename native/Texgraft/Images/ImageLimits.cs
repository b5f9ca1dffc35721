namespace Texgraft.Images;

/// <summary>Refuses images that pass the <see cref="Limits"/>.</summary>
public static class ImageLimits
{
    public static void Check(string name, Shape shape)
    {
        if (shape.Count == 0)
        {
            throw new RefusalException($"'{name}' is empty ({shape}). Give an image with pixels in it.");
        }

        if (shape.Channels > 4 || shape.Type == ElementType.Int32)
        {
            throw new RefusalException(
                $"'{name}' is {shape}, but an image has 1 to 4 channels of uint8, uint16 or float32.");
        }

        if (Math.Max(shape.Width, shape.Height) > Limits.ImageSide
            || (long)shape.Width * shape.Height > Limits.ImagePixels)
        {
            throw new RefusalException(
                $"'{name}' is {shape.Width} x {shape.Height} pixels, past the limit of {Limits.ImageSide} a side and "
                + $"{Limits.ImagePixels:N0} in all. Use a smaller size.");
        }
    }

    public static void CheckValues(string name, Raster image)
    {
        for (int y = 0; image.Type == ElementType.Float32 && y < image.Height; y++)
        {
            foreach (float value in image.Row<float>(y))
            {
                if (MathF.Abs(value) > Limits.ImageValue)
                {
                    throw new RefusalException(
                        $"'{name}' holds {value} in row {y}, but an image's values must be finite and within the limit "
                        + $"of {Limits.ImageValue:0e0}. If that marks missing data, replace it, and mask it "
                        + "with 'exclude'.");
                }
            }
        }
    }
}
