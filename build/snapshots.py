"""Made-up photos whose truth is known, for the tests, benchmarks and pictures of `prepare`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

Pixels = NDArray[np.uint8]
Numbers = NDArray[Any]

FOCAL_LENGTH = 28


@dataclass(frozen=True)
class Camera:
    """Looks at the middle of a flat material. Angles are in degrees."""

    width: int = 800
    height: int = 600
    pitch: float = 0
    yaw: float = 0
    roll: float = 0
    zoom: float = 1  # the photo's pixels for each of the material's, head on

    def to_material(self, side: int) -> Numbers:
        """The homography from the photo's pixels to those of a square material."""
        focal = FOCAL_LENGTH * np.hypot(self.width, self.height) / 43.27
        rays = np.array([[1, 0, -self.width / 2], [0, 1, -self.height / 2], [0, 0, focal]])
        turn = _turn(self.pitch, 1, 2) @ _turn(self.yaw, 2, 0) @ _turn(self.roll, 0, 1)
        scale = focal / self.zoom
        left, top = side / 2 - scale * turn[:2, 2] / turn[2, 2]
        return np.asarray(np.array([[scale, 0, left], [0, scale, top], [0, 0, 1]]) @ turn @ rays)

    def shoot(self, material: Pixels) -> Pixels:
        matrix = self.to_material(len(material))
        terms = (matrix / matrix[2, 2]).ravel()[:8]
        size = self.width, self.height
        return np.array(Image.fromarray(material).transform(size, Image.PERSPECTIVE, tuple(terms), Image.BICUBIC))

    def places(self, side: int) -> Numbers:
        """The material's column and row at each pixel of the photo."""
        y, x = np.indices((self.height, self.width)) + 0.5
        return _apply(self.to_material(side), np.dstack([x, y])).astype(np.float32)

    def corners(self, side: int, width: float, height: float) -> Numbers:
        """Where a rectangle in the middle of the material shows, clockwise from its top left."""
        rectangle = side / 2 + np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, height / 2)
        return _apply(np.linalg.inv(self.to_material(side)), rectangle)


def in_uneven_light(photo: Pixels) -> Pixels:
    """With a vignette, and a warm light from the left."""
    y, x = np.ogrid[-0.5:0.5:len(photo) * 1j, -0.5:0.5:len(photo[0]) * 1j]  # type: ignore[misc]
    gain = np.exp(-0.45 * x - 0.7 * (x * x + y * y)).astype(np.float32)
    channels = [(photo[..., index] * (gain * (1 + tint * x))).clip(0, 255) for index, tint in enumerate((-0.2, 0, 0.2))]
    return np.dstack([channel.astype(np.uint8) for channel in channels])


def wall(side: int = 1600, course: int = 32) -> tuple[Pixels, NDArray[np.bool_]]:
    """Red bricks of many shades, and where their pale mortar is."""
    random = np.random.default_rng(1)
    y, x = np.indices((side, side))
    row, down = np.divmod(y, course)
    column, along = np.divmod(x + row % 2 * course * 3 // 2, 3 * course)
    mortar = (down < course // 6) | (along < course // 6)
    shades = random.uniform(0.8, 1.15, (row.max() + 1, column.max() + 1))[row, column, None]
    colours = np.where(mortar[..., None], (185, 178, 165), shades * (150, 78, 55))
    return (colours + random.integers(-9, 10, (side, side, 1))).astype(np.uint8), mortar


def gravel(side: int = 1600, radius: float = 7) -> Pixels:
    """Round, grey stones that lie on each other."""
    random = np.random.default_rng(1)
    image = Image.new("RGB", (side, side), (60, 58, 55))
    pen = ImageDraw.Draw(image)
    for x, y, size, shade in random.random((int((side / radius) ** 2), 4)):
        x, y, size, grey = x * side, y * side, radius * (0.6 + 0.8 * size), int(90 + 90 * shade)
        pen.ellipse((x - size, y - size, x + size, y + size), (grey, grey - 4, grey - 10), (50, 48, 45))
    return np.array(image)


def _turn(degrees: float, first: int, second: int) -> Numbers:
    matrix, cosine, sine = np.eye(3), np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix[[first, first, second, second], [first, second, first, second]] = cosine, -sine, sine, cosine
    return matrix


def _apply(matrix: Numbers, points: Numbers) -> Numbers:
    lifted = points @ matrix[:, :2].T + matrix[:, 2]
    return np.asarray(lifted[..., :2] / lifted[..., 2:])
