"""What the samples are modelled with: noise, cells, and the lighting of a height field.

Everything is drawn at twice the final size. Lengths and heights are in pixels of that canvas.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, spatial

Plane = NDArray[Any]

SIDE = 512
Y, X = np.mgrid[:SIDE, :SIDE].astype(float)


@dataclass
class Relief:
    albedo: Plane  # linear RGB
    height: Plane
    roughness: Plane
    alpha: Plane | None = None


def colour(code: str) -> Plane:
    """The linear RGB of a hexadecimal sRGB code."""
    return (np.array(list(bytes.fromhex(code))) / 255) ** 2.2


def step(low: float, high: float, value: Plane) -> Plane:
    t = np.clip((value - low) / (high - low), 0, 1)
    return np.asarray(t * t * (3 - 2 * t))


def mix(first: Plane, second: Plane, share: Plane) -> Plane:
    return np.asarray(first + (second - first) * share[..., None])


def noise(rng: np.random.Generator, width: float, stretch: float = 1, octaves: int = 1, fade: float = 0.55) -> Plane:
    """Noise of unit deviation, in blobs about `width` wide and `stretch` times as tall. It does not tile."""
    total = np.zeros((SIDE, SIDE))
    for octave in range(octaves):
        across = max(width / 2**octave, 1)
        cells = rng.normal(size=(int(SIDE / (across * stretch)) + 4, int(SIDE / across) + 4))
        total += fade**octave * ndimage.map_coordinates(cells, [Y / (across * stretch) + 1, X / across + 1])
    return np.asarray((total - total.mean()) / total.std())


def scatter(rng: np.random.Generator, spacing: float, border: float = 60) -> Plane:
    """Points (x, y) over the canvas and a border round it, no two closer than `spacing`."""
    points = np.empty((0, 2))
    for point in rng.uniform(-border, SIDE + border, (int(25 * (SIDE / spacing) ** 2), 2)):
        if not len(points) or np.hypot(*(points - point).T).min() > spacing:
            points = np.vstack([points, point])
    return points


def cells(points: Plane, x: Plane, y: Plane) -> tuple[Plane, Plane]:
    """The Voronoi cell at each place, and the distance to that cell's border."""
    distance, nearest = spatial.cKDTree(points).query(np.dstack([x, y]), k=4)
    apart = np.linalg.norm(points[nearest[..., 1:]] - points[nearest[..., :1]], axis=-1)
    return nearest[..., 0], ((distance[..., 1:] ** 2 - distance[..., :1] ** 2) / (2 * apart)).min(axis=-1)


def normals(height: Plane) -> Plane:
    """Unit normals with +Y up the picture."""
    down, right = np.gradient(height)
    vectors = np.dstack([-right, down, np.ones_like(height)])
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def open_sky(height: Plane) -> Plane:
    """The share of an overcast sky that each place sees, from its horizon in twelve directions."""
    reach = 40
    padded = np.pad(height, reach, mode="reflect")
    seen = np.zeros_like(height)
    for angle in np.arange(12) * np.pi / 6:
        horizon = np.zeros_like(height)
        for distance in (2, 3, 5, 8, 12, 18, 27, reach):
            row, column = reach + round(distance * np.sin(angle)), reach + round(distance * np.cos(angle))
            horizon = np.maximum(horizon, (padded[row:row + SIDE, column:column + SIDE] - height) / distance)
        seen += 1 / (1 + horizon**2)
    return seen / 12


def photograph(relief: Relief) -> Plane:
    """The relief in sRGB under an overcast sky and a weak light from above, as texture photos are taken."""
    facing = np.clip(normals(relief.height) @ np.array([-0.25, 0.45, 0.86]), 0, 1)
    light = (0.1 + 0.9 * open_sky(relief.height) ** 1.3) * (0.55 + 0.62 * facing)
    return np.asarray(np.clip(relief.albedo * light[..., None], 0, 1) ** (1 / 2.2))
