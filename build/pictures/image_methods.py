"""Redraws the pictures of docs/images.md."""

import numpy as np
import texgraft
from _shared import Pixels, grow, photo, save

Y, X = np.indices((256, 256))


def wrapped(image: Pixels) -> Pixels:
    """Rolled by half, so that the borders meet in the middle."""
    return np.roll(image, (len(image) // 2, len(image[0]) // 2), (0, 1))


def draw_growing() -> None:
    save("images-auto", photo("pebbles"), grow("auto", 640, 400, sample=photo("pebbles")))
    tile = grow("auto", 300, 200, sample=photo("bricks"), tile="xy")
    save("images-tile", tile, np.tile(tile, (2, 2, 1)))
    maps = {name: photo(f"bark_old_{name}") for name in ("normal", "height")}
    result = texgraft.synthesize("auto", sample=photo("bark_old"), maps=maps, width=300, height=300, seed=1)
    save("images-maps", result.image, *(result.maps[name] for name in maps))
    seams = ("graph_cut", "minimum_path", "feather")
    save("images-seams", *(grow("quilt", 300, 220, sample=photo("spots"), patch_size=96, seam=seam) for seam in seams))
    save("images-progressive", grow("progressive", 640, 400, sample=photo("spots"), scale_top=1.6, scale_bottom=0.4))


def draw_sampling() -> None:
    pebbles, young = photo("pebbles"), photo("bark_young")
    stain = np.hypot(X - 170, Y - 90) < 30
    stained = np.where(stain[..., None], np.array([200, 30, 30], np.uint8), pebbles)
    save("images-exclude", stained, *(grow("auto", 400, 256, sample=stained, exclude=mask) for mask in (None, stain)))
    small = pebbles[:96, :96]
    turned = grow("auto", 440, sample=small, flips="xy", quarter_turns=True)
    save("images-turns", grow("auto", 440, sample=small), turned)
    shaded = (young * np.linspace(0.35, 1, 256)[:, None]).astype(np.uint8)
    save("images-lighting", shaded, *(grow("auto", 300, 256, sample=shaded, even_lighting=amount) for amount in (0, 1)))
    coordinates = texgraft.synthesize("auto", sample=pebbles, width=440, height=280, seed=1, coordinates=True)
    save("images-coordinates", coordinates.image, coordinates.outputs["coordinates"].astype(np.uint8))


def draw_guides() -> None:
    samples = [photo("pebbles"), photo("bricks")]
    ring = np.uint8(255) * (abs(np.hypot(X - 128, Y - 128) - 80) < 32)
    mixed = grow("auto", 320, 320, samples=[photo("pebbles"), photo("pebbles")[..., ::-1]])
    save("images-guide", mixed, ring, grow("auto", 320, 320, samples=samples, guide=ring))
    sample = np.hstack([samples[0][:, :128], samples[1][:, :128]])
    red, blue = np.array([[220, 60, 60], [60, 60, 220]], np.uint8)
    labels, guide = (np.where(part[..., None], red, blue) for part in (X < 128, Y < 128 + 50 * np.sin(X / 30)))
    save("images-labels", sample, labels, guide, grow("auto", 320, 320, sample=sample, labels=labels, guide=guide))


def draw_fabric() -> None:
    result = texgraft.synthesize("fabric", sample=photo("weave"), width=440, height=280, seed=1)
    save("images-fabric", photo("weave"), result.outputs["structure"], result.image)


def draw_fill() -> None:
    pebbles, holes = photo("pebbles"), (np.hypot(X - 90, Y - 100) < 44) | (abs(X - 0.3 * Y - 170) < 4)
    sources = [pebbles], [pebbles, photo("bricks")]
    filled = (texgraft.synthesize("fill", samples=samples, mask=holes, seed=1).image for samples in sources)
    save("images-fill", np.where(holes[..., None], np.uint8(255), pebbles), *filled)
    crop = pebbles[:224, :224]
    save("images-fill-tile", wrapped(crop), wrapped(texgraft.synthesize("fill", sample=crop, tile="xy", seed=1).image))


if __name__ == "__main__":
    for draw in (draw_growing, draw_sampling, draw_guides, draw_fabric, draw_fill):
        draw()
