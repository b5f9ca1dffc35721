"""Redraws the samples that ship with the add-on: /usr/bin/python3 build/samples/make_samples.py [NAME...]"""

import sys
from pathlib import Path

import materials
import numpy as np
from PIL import Image
from relief import Plane, normals, photograph
from scipy import ndimage

FOLDER = Path(__file__).resolve().parents[2] / "addon" / "texgraft" / "samples"
NAMES = ("pebbles", "bark_old", "bark_young", "weave", "bricks", "slates", "spots", "knot", "moss", "snow")
COLOUR_ONLY = ("spots",)
# The barks and the knot share one scale of height, in canvas pixels, so that they can lie side by side.
HEIGHT_RANGE = 64


def shrink(plane: Plane, factor: int) -> Plane:
    side = len(plane) // factor
    return np.asarray(plane.reshape(side, factor, side, factor, *plane.shape[2:]).mean(axis=(1, 3)))


def save(name: str, plane: Plane) -> None:
    Image.fromarray(np.rint(plane.clip(0, 1) * 255).astype(np.uint8)).save(FOLDER / f"{name}.png", optimize=True)


def make(name: str) -> None:
    relief = getattr(materials, name)(np.random.default_rng(1))
    factor = 4 if name == "knot" else 2
    picture = photograph(relief)
    save(name, shrink(picture if relief.alpha is None else np.dstack([picture, relief.alpha]), factor))
    if name in COLOUR_ONLY:
        return
    normal = shrink(normals(0.7 * ndimage.gaussian_filter(relief.height, 0.7)), factor)
    save(f"{name}_normal", normal / np.linalg.norm(normal, axis=-1, keepdims=True) / 2 + 0.5)
    save(f"{name}_roughness", shrink(relief.roughness, factor))
    save(f"{name}_height", shrink(0.5 + (relief.height - relief.height.mean()) * 2 / factor / HEIGHT_RANGE, factor))


if __name__ == "__main__":
    for sample in sys.argv[1:] or NAMES:
        make(sample)
