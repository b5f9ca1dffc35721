"""Puts objects together as the one surface that the engine grows a texture on."""

from dataclasses import dataclass, field

import numpy as np

from ..engine.arrays import Array
from ..scene import meshes
from ..scene.meshes import Surface
from ..settings.typed import Flow
from .targets import Target, TextureSet

# A job with more than any of these would near the engine's limits, or need several GB.
_MOST_SAMPLES, _MOST_TRIANGLES, _MOST_TILES = 2000, 4_000_000, 1000
_WIDEST = 10_000  # in samples; a float still tells a thousandth of one apart there


@dataclass
class Assembly:
    """Each texture's tiles are moved to tiles of their own, so that the engine bakes them all from one layout."""

    sets: list[TextureSet]
    leader: Target  # the first that the user chose
    origin: Array  # the place in the world that the engine's positions start from
    surface: Surface
    uvs: Array
    engine_tiles: list[dict[int, int]]  # for each set, by its own tile
    notes: list[str] = field(default_factory=list)

    @property
    def targets(self) -> list[Target]:
        return [target for each in self.sets for target in each.targets]


def grouped(sets: list[TextureSet], sample_size: float) -> list[list[TextureSet]]:
    """As few groups as one job each can take. What is too much is halved across its longest side."""
    groups, pending = [[each] for each in sets if not each.tiles], [[each for each in sets if each.tiles]]
    for group in pending:
        if len(group) > 1 and not _fits_one_job(group, sample_size):
            middles = np.array([_bounds(each.targets).mean(axis=0) for each in group])
            order = np.argsort(middles[:, np.ptp(middles, axis=0).argmax()], kind="stable")
            pending += [[group[index] for index in sorted(half)] for half in np.array_split(order, 2)]
        elif group:
            groups.append(group)
    return sorted(groups, key=lambda group: group[0] is not sets[0])


def assemble(sets: list[TextureSet], leader: Target, flow: Flow) -> Assembly:
    """In the order of the names, so that the result does not depend on which object is active."""
    sets = sorted(sets, key=lambda each: each.targets[0].ob.name)
    targets = [target for each in sets for target in each.targets]
    # Rows stand at heights above the datum. Across the axis any origin will do, and a near one keeps floats exact.
    origin = targets[0].origin - flow.up * (flow.up @ targets[0].origin - flow.datum)
    surface = meshes.joined([each.surface for each in targets], [each.origin - origin for each in targets])
    if len(sets) == 1:
        uvs = np.vstack([each.uvs for each in targets]) if len(targets) > 1 else targets[0].uvs
        return Assembly(sets, leader, origin, surface, uvs, [{tile: tile for tile in sets[0].tiles or [1001]}])
    firsts = 1001 + np.cumsum([0, *(len(each.tiles) for each in sets)])
    tiles = [{tile: int(first) + index for index, tile in enumerate(each.tiles)} for each, first in zip(sets, firsts)]
    uvs = np.vstack([_moved(target.uvs, each.tiles, first) for each, first in zip(sets, firsts)
                     for target in each.targets])
    return Assembly(sets, leader, origin, surface, uvs, tiles)


def _moved(uvs: Array, tiles: list[int], first: int) -> Array:
    """Into the tiles from `first` on. A corner just past its tile's border would paint another object's texture."""
    homes = np.floor(uvs.mean(axis=1)) if tiles != [1001] else np.zeros((len(uvs), 2))
    rows, columns = np.divmod(first - 1001 + np.searchsorted(tiles, 1001 + homes @ (1, 10)), 10)
    return ((uvs - homes[:, None]).clip(0, 1) + np.column_stack([columns, rows])[:, None]).astype(np.float32)


def _fits_one_job(sets: list[TextureSet], sample_size: float) -> bool:
    targets = [target for each in sets for target in each.targets]
    return bool(
        sum(len(each.tiles) for each in sets) <= _MOST_TILES
        and sum(len(each.uvs) for each in targets) <= _MOST_TRIANGLES
        and sum(each.surface.areas().sum() for each in targets) <= _MOST_SAMPLES * sample_size**2
        and np.ptp(_bounds(targets), axis=0).max() <= _WIDEST * sample_size)


def _bounds(targets: list[Target]) -> Array:
    """The lowest and the highest corner of a box round them, in the world."""
    corners = np.array([end(each.surface.positions, axis=0) + each.origin for each in targets
                        for end in (np.min, np.max)])
    return np.array([corners.min(axis=0), corners.max(axis=0)])
