"""How many texels a texture gets. A span is the length on the surface that the side of a texture covers."""

import math

LARGEST_AUTOMATIC = 4096  # with a few maps, the next size takes a gigabyte
_STEP = 64  # not a power of two, which would leave one object twice as sharp as another
# A bake is much too soft where the sample's width gets fewer texels than both a number and a share of its own.
_FEWEST_TEXELS, _LEAST_SHARE = 256, 0.4


def automatic_sides(spans: list[float], sample_density: float) -> list[int]:
    """All are as sharp as the sample, or else as sharp as the largest can be. A density is texels to a unit."""
    density = min(sample_density, LARGEST_AUTOMATIC / (max(spans) or 1))
    return [min(max(1, math.ceil(density * span / _STEP)) * _STEP, LARGEST_AUTOMATIC) for span in spans]


def softness(density: float, sample_pixels: int, sample_size: float, remedy: str = "") -> str:
    """A warning, or nothing."""
    texels = density * sample_size
    if texels >= min(_FEWEST_TEXELS, _LEAST_SHARE * sample_pixels):
        return ""
    return (f"The texture will look soft, with {max(texels / sample_pixels, 0.01):.0%} of the sample's sharpness. "
            f"{remedy or 'Use more UDIM tiles or a higher resolution'}.")
