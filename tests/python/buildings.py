"""Built shapes made from formulas, each with UVs from the add-on's unwrapper, and square-on views of their faces."""

import numpy as np
import shapes
from texgraft.unwrap.packing import unwrap


def as_mesh(*parts):
    """Each part is triangles x 3 x 3, wound anticlockwise from outside."""
    corners = np.concatenate(parts).round(6)
    corners = corners[np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)), axis=1) > 0]
    positions, triangles = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    steps = unwrap(positions, triangles.reshape(-1, 3), np.arange(len(corners)))
    while True:
        try:
            next(steps)
        except StopIteration as done:
            return {"positions": positions.astype(np.float32), "triangles": triangles.reshape(-1, 3), "uvs": done.value}


def grid(points):
    """Rows x columns x 3, with rows going up and columns to the right as seen from outside."""
    points = np.asarray(points, float)
    quads = np.stack([points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]], 2)
    return quads[:, :, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3)


def box(low, high, bevel=0.0):
    low, high, sides = np.array(low, float), np.array(high, float), []
    rounding = bevel * np.tan(np.linspace(0, np.pi / 4, 3 if bevel else 1))
    steps = [np.r_[a + bevel - rounding[::-1], b - bevel + rounding] for a, b in zip(low, high)]
    for axis in range(3):
        for sign, place in (1, high[axis]), (-1, low[axis]):
            right, up = np.meshgrid(steps[(axis + 1) % 3][::sign], steps[(axis + 2) % 3])
            points = np.roll(np.dstack([0 * up + place, right, up]), axis, 2)
            core = np.clip(points, low + bevel, high - bevel)
            outwards = (points - core) / (np.linalg.norm(points - core, axis=2, keepdims=True) + 1e-30)
            sides.append(grid(core + bevel * outwards))
    return np.concatenate(sides)


def lathe(profile, sides=32):
    """The profile is pairs of a radius and a height, going up the outside."""
    x, y = shapes.circle(np.arange(sides + 1) / sides)
    return grid([np.c_[radius * x, radius * y, 0 * x + height] for radius, height in profile])


def frame(inner, outer, depth):
    """A wall between two outlines in x and z, which run clockwise as seen from its front at y = 0."""
    def at(outline, y):
        return np.insert(np.array(outline, float), 1, y, axis=1)

    return grid([at(inner, 0), at(outer, 0), at(outer, depth), at(inner, depth), at(inner, 0)])


def turned(points, degrees, axis=2):
    turn = np.eye(3)
    cosine, sine = shapes.circle(degrees / 360)
    turn[:2, :2] = (cosine, sine), (-sine, cosine)
    return np.asarray(points, float) @ np.roll(turn, axis + 1, (0, 1))


def colours_on(mesh, image, points):
    """The baked colours at points that lie on or near the surface."""
    corners, flat = mesh["positions"][mesh["triangles"]].astype(float), np.reshape(points, (-1, 3))
    edges = corners[:, 1:] - corners[:, :1]
    weights = np.einsum("tpi,tij->tpj", flat - corners[:, :1], np.linalg.pinv(edges)).clip(0)
    weights /= np.maximum(weights.sum(2, keepdims=True), 1)
    nearest = np.linalg.norm(corners[:, :1] + weights @ edges - flat, axis=2).argmin(0)
    uvs, weights = mesh["uvs"][nearest], weights[nearest, np.arange(len(flat)), :, None]
    uv = uvs[:, 0] + (weights * (uvs[:, 1:] - uvs[:, :1])).sum(1)
    return shapes.colours_at(image, uv.reshape(*np.shape(points)[:-1], 2))[..., 0]


def rectangle(corner, right, up, columns=40, rows=60):
    """Points all over a rectangle, row by row from the bottom, and none on its border."""
    v, u = (np.mgrid[:rows, :columns][..., None] + 0.5)
    return np.array(corner) + u / columns * np.array(right) + v / rows * np.array(up)
