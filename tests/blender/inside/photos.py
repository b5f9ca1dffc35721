"""Raw photos for the cases, made with NumPy alone: Blender has no PIL."""

import numpy as np
from kit import save

WIDTH, HEIGHT = 640, 480
BLUE = (0.1, 0.2, 0.9)
PATCH = (slice(200, 300), slice(260, 380))  # rows and columns


def wall(name="wall.png", slant=0.35, patch=None, dtype=np.uint8):
    """Red bricks with pale mortar that shrink to the right, in light that fades. `patch` is a stray's colour."""
    y, x = np.indices((HEIGHT, WIDTH)) - np.array([HEIGHT, WIDTH])[:, None, None] / 2
    depth = 1 - slant * x / WIDTH * 2
    row, down = np.divmod(y / depth + 1000, 20)
    column, along = np.divmod(1.15 * x / depth + 1000 + row % 2 * 25, 50)
    random = np.random.default_rng(1)
    shades = random.uniform(0.8, 1.15, (100, 100))[row.astype(int), column.astype(int), None]
    colours = np.where(((down < 4) | (along < 4))[..., None], (0.72, 0.7, 0.65), shades * (0.6, 0.3, 0.2))
    if patch:
        colours[PATCH] = patch
    light = np.exp(-0.5 * x / WIDTH)[..., None]
    return save(name, (colours + random.normal(0, 0.02, (HEIGHT, WIDTH, 1))) * light, dtype)


def share_of_blue(picture):
    return (picture[..., 2] > picture[..., 0] + 0.2).mean()
