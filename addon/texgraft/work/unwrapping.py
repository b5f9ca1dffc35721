"""Judges the UVs that a surface has, and lays out new ones. Both take long, so the preview must not repeat them."""

import zlib
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..files import threads
from ..scene.meshes import Surface
from ..unwrap import inspection, packing
from .tasks import Steps

_TOLERATED = 0.002  # the share of the UVs that may overlap, or of the surface that may lack them
_UNSEEN_STRETCH = 0.003  # 5% everywhere, or 70% on a hundredth of the surface

Inspect = Callable[[Surface, Array], Steps[dict[str, Any]]]  # the engine's report on UVs


class Unwrapper:
    """Remembers what it found in this round and in the last."""

    def __init__(self, inspect: Inspect) -> None:
        self._inspect, self._is_tree = inspect, False
        self._known: dict[Hashable, Any] = {}
        self._earlier: dict[Hashable, Any] = {}

    def begin_round(self, is_tree: bool) -> None:
        self._is_tree, self._earlier, self._known = is_tree, self._known or self._earlier, {}

    def fits(self, surface: Surface, uvs: Array) -> Steps[bool]:
        """Whether each face has texels of its own."""
        every = 1 + len(uvs) // inspection.ENOUGH_TRIANGLES
        if every * inspection.coverage(uvs[::every]) < inspection.LEAST_COVERAGE * len(inspection.tiles(uvs)):
            return False
        report = yield from self._once(_digest(surface.positions, surface.triangles, uvs), self._inspect(surface, uvs))
        return bool(max(report["uv_overlap"], report["uv_missing"]) <= _TOLERATED)

    def is_stretched(self, surface: Surface, uvs: Array, tiles: int) -> Steps[bool]:
        """Whether a new layout would be clearly more even. Every layout stretches a little, a tree's on purpose."""
        points = surface.positions[surface.triangles]
        stretch = inspection.stretch(points, uvs)
        if stretch < _UNSEEN_STRETCH:
            return False
        return stretch > _UNSEEN_STRETCH + 1.5 * inspection.stretch(points, (yield from self.unwrap(surface, tiles)))

    def unwrap(self, surface: Surface, tiles: int) -> Steps[Array]:
        work = packing.unwrap(surface.positions, surface.triangles, surface.faces, tiles, self._is_tree)
        key = _digest(surface.positions, surface.triangles), tiles, self._is_tree
        return (yield from self._once(key, threads.together([work], "Unwrapping")))[0]

    def _once(self, key: Hashable, steps: Steps[Any]) -> Steps[Any]:
        if key not in self._known:
            yield None
            self._known[key] = self._earlier[key] if key in self._earlier else (yield from steps)
        return self._known[key]


def _digest(*arrays: Array) -> tuple[int, ...]:
    return tuple(zlib.crc32(np.ascontiguousarray(array).data) for array in arrays)
