"""Packs islands into UV tiles at one scale, so that every part of the surface gets its share of texels.

Islands drop one by one onto the skyline of those before them, after Lévy, Petitjean, Ray and Maillot,
"Least Squares Conformal Maps for Automatic Texture Atlas Generation".
"""

from collections.abc import Generator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..engine.arrays import Array
from .islands import Islands, bounds, cut, spread

_GAP = 1  # cells kept free between islands, besides what rounding to whole cells leaves


def unwrap(
    positions: Array, triangles: Array, faces: Array, tiles: int = 1, is_tree: bool = False,
) -> Generator[None, None, Array]:
    """Triangles x 3 x 2 UVs that do not overlap, in the first `tiles` UDIM tiles. It pauses often."""
    islands = yield from cut(positions, triangles, faces, tiles)
    if is_tree:
        _shorten_twigs(islands)
    areas = np.bincount(islands.of_triangle, abs(signed_areas(islands.corners)))
    tile_of_island, loads = np.zeros(len(areas), int), np.zeros(tiles)
    for island in np.argsort(-areas):
        tile_of_island[island] = loads.argmin()
        loads[tile_of_island[island]] += areas[island]
    uvs = np.empty(islands.corners.shape, np.float32)
    for tile in np.unique(tile_of_island):
        here = tile_of_island[islands.of_triangle] == tile
        numbers = np.unique(islands.of_triangle[here], return_inverse=True)[1]
        packed = yield from _pack(Islands(numbers, islands.corners[here], islands.on_border[here]))
        uvs[here] = packed + (tile % 10, tile // 10)
    return uvs


def signed_areas(corners: Array) -> Array:
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2


def _shorten_twigs(islands: Islands) -> None:
    """Thin strips are mostly margin. Bark changes slowly along them, so they give up length to the trunk."""
    low, high = bounds(islands.of_triangle, islands.corners)
    areas = np.bincount(islands.of_triangle, abs(signed_areas(islands.corners)))
    widths = areas / np.maximum(high[:, 0] - low[:, 0], 1e-300)
    shares = np.sqrt(widths / max(0.4 * widths.max(), 1e-300)).clip(1 / 3, 1)
    islands.corners[..., 0] *= shares[islands.of_triangle, None]


def _pack(islands: Islands) -> Generator[None, None, Array]:
    owner = islands.of_triangle
    low, high = bounds(owner, islands.corners)
    corners, sizes = islands.corners - low[owner, None], high - low
    triangle, corner = np.nonzero(islands.on_border)
    borders = owner[triangle], corners[triangle, corner], corners[triangle, (corner + 1) % 3]
    columns = 512 if len(sizes) < 1500 else 1024
    greatest = (columns - _GAP - 2) / max(sizes[:, 0].max(), 1e-30)
    scale = columns * np.sqrt(0.6 / max(abs(signed_areas(corners)).sum(), 1e-60))  # cells to a unit of length

    tries = []
    for _ in range(5 if len(sizes) < 1500 else 3):
        yield
        scale = min(scale, greatest)
        cells = (sizes * scale).astype(int) + 1
        places, turned, height = yield from _drop(_outlines(cells, borders, scale), cells, columns)
        side = max(columns, height + _GAP)
        tries.append((scale / side, scale, side, places, turned, cells))
        scale *= 0.99 * (columns / height) ** 0.55
    _, scale, side, places, turned, cells = max(tries, key=lambda attempt: attempt[0])
    local = np.where(turned[owner, None, None], cells[owner, None] - corners * scale, corners * scale)
    return (local + places[owner, None] + _GAP / 2) / side


def _outlines(cells: Array, borders: tuple[Array, Array, Array], scale: float) -> list[tuple[Array, Array]]:
    """For each island, the floor and the ceiling of each column of cells that it takes up."""
    island, starts, ends = borders
    counts = (2 * scale * np.linalg.norm(ends - starts, axis=1)).astype(int) + 2
    edge, number = spread(counts)
    points = scale * (starts[edge] + (ends - starts)[edge] * (number / (counts[edge] - 1))[:, None])
    points = np.minimum(points.astype(int), cells[island[edge]] - 1)
    firsts = np.cumsum(cells[:, 0]) - cells[:, 0]
    heights = np.repeat(cells[:, 1], cells[:, 0])
    floor, ceiling = heights.copy(), np.zeros_like(heights)
    np.minimum.at(floor, firsts[island[edge]] + points[:, 0], points[:, 1])
    np.maximum.at(ceiling, firsts[island[edge]] + points[:, 0], points[:, 1] + 1)
    floor, ceiling = np.where(ceiling, floor, 0), np.where(ceiling, ceiling, heights)
    return list(zip(np.split(floor, firsts[1:]), np.split(ceiling, firsts[1:])))


def _drop(
    outlines: list[tuple[Array, Array]], cells: Array, columns: int,
) -> Generator[None, None, tuple[Array, Array, int]]:
    """Each island's place, whether it is upside down, and the height of the pile."""
    skyline = np.zeros(columns, np.int32)
    places, turned = np.zeros_like(cells), np.zeros(len(cells), bool)
    for island in np.argsort(-cells.prod(axis=1), kind="stable"):
        (floor, ceiling), (width, height) = outlines[island], cells[island]
        under = sliding_window_view(skyline[:columns - _GAP], width)
        ways = [(floor, ceiling), (height - ceiling[::-1], height - floor[::-1])]
        options = []
        for way, (bottom, _) in enumerate(ways if width > 8 else ways[:1]):
            rest = (under - bottom).max(axis=1).clip(0)
            # Low is good, and so is leaving little room trapped underneath.
            cost = 2 * (rest + bottom.mean()) - under.mean(axis=1)
            column = cost.argmin()
            options.append((cost[column], way, column, rest[column]))
        _, way, column, row = min(options)
        places[island], turned[island] = (column, row), way
        for shift in range(-_GAP, _GAP + 1):
            reach = np.arange(column + shift, column + shift + width).clip(0)
            skyline[reach] = np.maximum(skyline[reach], row + ways[way][1] + _GAP)
        yield
    return places, turned, int(skyline.max())
