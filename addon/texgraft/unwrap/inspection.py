"""Questions about UVs that the user made. `uvs` is triangles x 3 x 2."""

import numpy as np

from ..engine.arrays import Array
from .islands import connected
from .packing import signed_areas

_SLACK = 1e-3  # how far a corner may pass the border of its tile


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


def grown_to_islands(chosen: Array, triangles: Array, faces: Array, uvs: Array) -> Array:
    """For each face, whether its UV island holds a chosen face."""
    keys = np.column_stack([triangles.ravel(), np.rint(uvs.reshape(-1, 2) * 1e5)])
    order = np.lexsort(keys.T)
    owners, same = np.repeat(faces, 3)[order], (keys[order][1:] == keys[order][:-1]).all(axis=1)
    islands = connected(np.zeros(len(chosen), int), np.stack([owners[:-1][same], owners[1:][same]]))
    return np.isin(islands, islands[chosen])
