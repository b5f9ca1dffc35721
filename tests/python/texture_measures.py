"""The project's samples, and measures of a flat texture."""

from pathlib import Path

import numpy as np
from PIL import Image

SAMPLES = Path(__file__).resolve().parents[2] / "addon" / "texgraft" / "samples"


def photo(name):
    with Image.open(SAMPLES / f"{name}.png") as image:
        return np.array(image)


def maps_of(name):
    return {kind: photo(f"{name}_{kind}") for kind in ("normal", "roughness", "height")}


def wrap_step(image, axis):
    """The mean step across the border where the image wraps, over the mean step inside it."""
    values = image.astype(np.float32)
    return np.abs(values.take(0, axis) - values.take(-1, axis)).mean() / np.abs(np.diff(values, axis=axis)).mean()


def sharpness(image):
    return sum(np.abs(np.diff(image.astype(float), axis=axis)).mean() for axis in (0, 1))


def copied_from(sample, coordinates):
    """The pixels that the coordinates name."""
    columns, rows = np.rint(coordinates[..., :2]).astype(int).transpose(2, 0, 1)
    return sample[rows, columns]


def pattern_kept(sample, image, reach=96):
    """The share of a sample's autocorrelation, at shifts past its elements, that an image has too."""

    def correlation(pixels):
        grey = pixels.mean(2) - pixels.mean()
        size = (2 * len(grey), 2 * len(grey[0]))
        product, count = (np.fft.irfft2(np.abs(np.fft.rfft2(a, size)) ** 2) for a in (grey, np.ones_like(grey)))
        table = product[:reach, :reach] / count[:reach, :reach]
        return (table / table[0, 0])[np.hypot(*np.indices(table.shape)) > reach / 3]

    return correlation(sample) @ correlation(image) / (correlation(sample) @ correlation(sample))
