"""Gives faces that lack usable UVs, such as those of a filled hole, a place among an atlas's islands.

`points` is triangles x 3 x 3, `uvs` triangles x 3 x 2, and `size` the atlas's width and height in texels.
"""

from collections.abc import Generator

import numpy as np

from ..engine import Error
from ..engine.arrays import Array
from . import inspection
from .islands import bounds, cut, spread, sums
from .packing import signed_areas

_CELLS = 1024  # along a tile's side
_MOST_STRETCH = 6  # no unwrapping shrinks or stretches a face so many times, but UVs that are copied across a cut do
_SHRINKING = 0.85  # from one try at a place to the next
_LEAST_SCALE = 1 / 8  # below this a patch is a blur


def misshapen(points: Array, uvs: Array, intact: Array) -> Array:
    """For each triangle, whether its UVs are next to nothing or far too long, by the measure of the intact ones."""
    span = _span(points[intact], uvs[intact])
    lengths, steps = (np.linalg.norm(each - np.roll(each, 1, axis=1), axis=2).max(axis=1) for each in (points, uvs))
    areas = np.linalg.norm(np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]), axis=1) / 2
    is_sliver = areas < 1e-4 * lengths**2
    is_sound = (abs(signed_areas(uvs)) * (span * _MOST_STRETCH) ** 2 >= areas) | is_sliver
    return ~(is_sound & (steps * span <= _MOST_STRETCH * lengths))


def trespassing(uvs: Array, faces: Array, asked: Array, intact: Array) -> Array:
    """For each triangle that is asked about, whether it lies over intact ones. A mirror image of a face may."""
    areas = abs(signed_areas(uvs.astype(np.float64)))[:, None]
    totals = sums(faces, np.hstack([uvs.mean(axis=1, dtype=np.float64) * areas, areas]))
    middles = np.rint(1e5 * totals[:, :2] / totals[:, 2:].clip(1e-300))[faces] @ (1, 1j)
    return _overlap(uvs[asked], uvs[intact]) & ~np.isin(middles[asked], middles[intact])


def place(
    positions: Array, triangles: Array, faces: Array, uvs: Array, bare: Array, size: Array, margin: int,
) -> Generator[None, None, tuple[Array, float]]:
    """UVs for the bare triangles, and the least share of the atlas's sharpness that any of them gets."""
    points, taken = positions[triangles[~bare]], uvs[~bare]
    islands = yield from cut(positions, triangles[bare], faces[bare], 1)
    low, high = bounds(islands.of_triangle, islands.corners)
    texel, gap = _span(points, taken * size), np.ceil((2 * margin + 1) * _CELLS / size).astype(int) + 1
    placed, least = np.empty_like(islands.corners), 1.0
    grids: dict[tuple[float, ...], Array] = {}
    for island in np.argsort(-(high - low).prod(axis=1)):
        yield
        own = islands.of_triangle == island
        # It goes into the tile of its neighbours, which it is healed from.
        home = _homes(taken)[np.square(points[:, 0] - positions[triangles[bare][own][0, 0]]).sum(axis=1).argmin()]
        if tuple(home) not in grids:
            grids[tuple(home)] = _occupied(taken - home)
        corners, scale = _fit((islands.corners[own] - low[island]) / texel, grids[tuple(home)], size, gap)
        placed[own], least = corners + home, min(least, scale)
    return placed, least


def _overlap(uvs: Array, others: Array) -> Array:
    found = np.zeros(len(uvs), bool)
    homes = _homes(uvs)
    for home in np.unique(homes, axis=0):
        here = np.flatnonzero((homes == home).all(axis=1))
        before = np.pad(_covered(others - home).cumsum(axis=1), ((0, 0), (1, 0)))
        triangle, row, start, end = _runs(uvs[here] - home)
        # A cell here and there is rounding along a shared edge.
        shared = np.bincount(triangle, before[row, end] - before[row, start], len(here))
        found[here] = shared > 1 + np.bincount(triangle, minlength=len(here)) / 8
    return found


def _fit(texels: Array, occupied: Array, size: Array, gap: Array) -> tuple[Array, float]:
    """An island's UVs in the first free box, at the largest scale that finds one. The box is then occupied."""
    table = np.pad(np.pad(occupied, ((gap[1],) * 2, (gap[0],) * 2)).cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    turned = texels[..., ::-1] * (-1, 1) + (texels[..., 1].max(), 0)
    scale = 1.0
    while scale >= _LEAST_SCALE:
        for corners in (each * scale / size for each in (texels, turned)):
            cells = np.ceil(corners.max(axis=(0, 1)) * _CELLS).astype(int) + 1
            across, up = cells + 2 * gap
            free = table[up:, across:] - table[:-up, across:] - table[up:, :-across] + table[:-up, :-across] == 0
            if free.any():
                row, column = np.unravel_index(free.argmax(), free.shape)
                occupied[row:row + cells[1], column:column + cells[0]] = True
                return corners + (np.array([column, row]) + 0.5) / _CELLS, scale
        scale *= _SHRINKING
    raise Error("The texture has no room left for the new faces. Lower the margin, or unwrap them into a gap yourself.")


def _span(points: Array, uvs: Array) -> float:
    every = 1 + len(points) // inspection.ENOUGH_TRIANGLES
    has_area = abs(signed_areas(uvs[::every])) > 0
    if not has_area.any():
        raise Error("No intact face has UVs, so there is nothing to heal from. Choose fewer faces.")
    return inspection.span(points[::every][has_area], uvs[::every][has_area])


def _homes(uvs: Array) -> Array:
    return np.floor(uvs.mean(axis=1))


def _occupied(uvs: Array) -> Array:
    """The cells of a tile that any triangle touches, but for slivers between them, which the gap makes up for."""
    grid = _covered(uvs)
    cells = np.floor(uvs.reshape(-1, 2) * _CELLS)
    columns, rows = cells[((cells >= 0) & (cells < _CELLS)).all(axis=1)].astype(int).T
    grid[rows, columns] = True
    return grid


def _covered(uvs: Array) -> Array:
    """The cells of a tile whose centres lie in a triangle, with row 0 at the bottom."""
    _, row, start, end = _runs(uvs)
    opened, closed = (np.bincount(row * (_CELLS + 1) + each, minlength=_CELLS * (_CELLS + 1)) for each in (start, end))
    return (opened - closed).reshape(_CELLS, -1).cumsum(axis=1)[:, :-1] > 0


def _runs(uvs: Array) -> tuple[Array, Array, Array, Array]:
    """For each row of cells that a triangle crosses: the triangle, the row, its first column and the one past it."""
    def first_past(places: Array) -> Array:
        return np.ceil(places.clip(0, _CELLS) - 0.5).astype(int)

    corners = uvs.astype(np.float64) * _CELLS
    bottom, top = first_past(corners[..., 1].min(axis=1)), first_past(corners[..., 1].max(axis=1))
    triangle, number = spread(top - bottom)
    row = bottom[triangle] + number
    starts, ends, y = corners[triangle], np.roll(corners, 1, axis=1)[triangle], row[:, None] + 0.5
    crosses = (starts[..., 1] <= y) != (ends[..., 1] <= y)
    shares = (y - starts[..., 1]) / np.where(crosses, ends[..., 1] - starts[..., 1], 1)
    x = starts[..., 0] + shares * (ends[..., 0] - starts[..., 0])
    start = first_past(np.where(crosses, x, np.inf).min(axis=1, initial=np.inf))
    return triangle, row, start, np.maximum(start, first_past(np.where(crosses, x, 0).max(axis=1, initial=0)))
