"""Questions about UVs that the user made. `uvs` is triangles x 3 x 2."""

import numpy as np

from ..engine.arrays import Array
from .islands import connected
from .packing import signed_areas

_SLACK = 1e-3  # how far a corner may pass the border of its tile
LEAST_COVERAGE = 0.03  # of a tile; a layout with less crowds into a corner
ENOUGH_TRIANGLES = 20_000  # to judge a layout by


def tiles(uvs: Array) -> list[int]:
    """The UDIM tiles in use. Empty if a face lies outside all of them or across two, as under a repeating texture."""
    if not len(uvs) or not np.isfinite(uvs).all():
        return []
    if -_SLACK <= uvs.min() and uvs.max() <= 1 + _SLACK:
        return [1001]
    homes = np.floor(uvs.mean(axis=1))
    within = uvs - homes[:, None]
    if homes.min() < 0 or (homes > (9, 99)).any() or within.min() < -_SLACK or within.max() > 1 + _SLACK:
        return []
    return [int(number) for number in np.unique(1001 + homes @ (1, 10))]


def coverage(uvs: Array) -> float:
    """The area of the faces, in tiles."""
    return float(abs(signed_areas(uvs)).sum())


def stretch(points: Array, uvs: Array) -> float:
    """How far texels are from squares of one size: the squared logarithm of the worst factor, averaged by area."""
    areas, uv_areas, log_aspect = _shapes(points, uvs)
    log_size = np.log((areas / uv_areas * uv_areas.sum() / areas.sum()).clip(1e-300)) / 2
    worst = np.maximum(log_aspect, abs(log_size) + log_aspect / 2).clip(0, np.log(16))
    return float(np.average(np.square(worst), weights=areas))


def span(points: Array, uvs: Array) -> float:
    """The length on the surface that a unit of the UVs covers along its coarser way: the median by area."""
    areas, uv_areas, log_aspect = _shapes(points, uvs)
    lengths = np.sqrt(areas / uv_areas * np.exp(log_aspect.clip(0, np.log(1e6))))
    order = np.argsort(lengths)
    return float(np.nan_to_num(lengths[order[np.searchsorted(np.cumsum(areas[order]), areas.sum() / 2)]]))


def grown_to_islands(chosen: Array, triangles: Array, faces: Array, uvs: Array) -> Array:
    """For each face, whether its UV island holds a chosen face."""
    keys = np.column_stack([triangles.ravel(), np.rint(uvs.reshape(-1, 2) * 1e5)])
    order = np.lexsort(keys.T)
    owners, same = np.repeat(faces, 3)[order], (keys[order][1:] == keys[order][:-1]).all(axis=1)
    islands = connected(np.zeros(len(chosen), int), np.stack([owners[:-1][same], owners[1:][same]]))
    return np.isin(islands, islands[chosen])


def _shapes(points: Array, uvs: Array) -> tuple[Array, Array, Array]:
    """For each triangle: its area, its area in the UVs, and the logarithm of a texel's length over its width."""
    edges, steps = np.diff(points, axis=1).astype(np.float64), np.diff(uvs, axis=1).astype(np.float64)
    areas = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2
    uv_areas = abs(signed_areas(uvs)).clip(1e-30)
    # The edges of a step of one in u and in v, but for their common divisor.
    along_u = edges[:, 0] * steps[:, 1, 1:] - edges[:, 1] * steps[:, 0, 1:]
    along_v = edges[:, 1] * steps[:, 0, :1] - edges[:, 0] * steps[:, 1, :1]
    squares = (np.square(along_u) + np.square(along_v)).sum(axis=1)
    return areas, uv_areas, np.arccosh((squares / (8 * areas * uv_areas).clip(1e-300)).clip(1))
