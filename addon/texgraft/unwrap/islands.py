"""Cuts a mesh into islands that can each be laid flat by projection.

A grown texture shows no seam at a cut, so the islands are chosen to pack well rather than to be few.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array

_AXES = np.vstack([np.eye(3), -np.eye(3)])
_LEAST_FACING = 0.4  # the cosine at which a face is too foreshortened
_LONGEST = 0.6  # an island's length, over the side of a square with the area of one tile's faces
_TEST_POINTS = 60_000


@dataclass
class Islands:
    of_triangle: Array
    corners: Array  # triangles x 3 x 2, in the mesh's units, with each island's long side along x
    on_border: Array  # triangles x 3: whether the edge that leaves each corner ends its island


def cut(positions: Array, triangles: Array, faces: Array, tiles: int) -> Generator[None, None, Islands]:
    """`faces` numbers the polygon of each triangle; a polygon is never cut."""
    faces = np.unique(faces, return_inverse=True)[1]
    points = positions[triangles].astype(np.float64)
    yield
    crosses = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]) / 2
    vectors = sums(faces, crosses)
    centres = sums(faces, points.mean(axis=1)) / np.bincount(faces)[:, None]
    yield
    twins = yield from _twin_edges(positions, triangles)
    pairs = faces[twins // 3]
    yield
    axes = yield from _choose_axes(vectors, pairs)
    islands = connected(axes, pairs)

    areas = np.linalg.norm(vectors, axis=1)
    for attempt in range(8):
        yield
        frames = _frames(islands, axes, vectors, faces, points)
        yield
        corners = np.einsum("tck,tjk->tcj", points, frames[islands[faces], :2])
        along, _, depth = np.einsum("fk,fjk->jf", centres, frames[islands])
        yield
        parts = np.zeros_like(islands)
        if attempt < 3:
            low, high = bounds(islands[faces], corners)
            parts = _lengthwise_parts(islands, along, _part_counts(high - low, np.bincount(islands, areas), tiles))
        yield
        above = depth > (np.bincount(islands, depth) / np.bincount(islands))[islands]
        parts = 2 * parts + (above & np.isin(islands, _overlapping(islands[faces], corners)))
        if not parts.any() or attempt == 7:
            break
        islands = connected(islands * (parts.max() + 1) + parts, pairs)

    on_border = np.ones(triangles.size, bool)
    on_border[twins[:, islands[pairs[0]] == islands[pairs[1]]]] = False
    return Islands(islands[faces], corners, on_border.reshape(-1, 3))


def sums(groups: Array, rows: Array, count: int = 0) -> Array:
    return np.stack([np.bincount(groups, column, count) for column in rows.T], axis=1)


def extremes(groups: Array, values: Array) -> tuple[Array, Array]:
    """The least and the greatest value in each group. Groups are numbered from 0, and none is empty."""
    order = np.argsort(groups, kind="stable")
    starts = np.searchsorted(groups[order], np.arange(groups.max() + 1))
    return np.minimum.reduceat(values[order], starts), np.maximum.reduceat(values[order], starts)


def bounds(islands: Array, corners: Array) -> tuple[Array, Array]:
    """The low and the high corner of each island's box."""
    return extremes(islands, corners.min(axis=1))[0], extremes(islands, corners.max(axis=1))[1]


def spread(counts: Array) -> tuple[Array, Array]:
    """For `counts[i]` items of each owner i: each item's owner, and its number within the owner."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _twin_edges(positions: Array, triangles: Array) -> Generator[None, None, Array]:
    """2 x n corner numbers: the edges that exactly two triangles share, in opposite senses."""
    places = np.ascontiguousarray(positions + np.float32(0), np.float32).view("V12").ravel()
    starts = np.unique(places, return_inverse=True)[1][triangles].astype(np.int64)
    yield
    starts, ends = starts.ravel(), np.roll(starts, -1, axis=1).ravel()
    keys = np.minimum(starts, ends) * len(positions) + np.maximum(starts, ends)
    order = np.argsort(keys)
    same = np.concatenate([[False], np.diff(keys[order]) == 0, [False]])
    first = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    twins = np.stack([order[first], order[first + 1]])
    return twins[:, starts[twins[0]] == ends[twins[1]]]


def _choose_axes(vectors: Array, pairs: Array) -> Generator[None, None, Array]:
    """The axis that each face is seen along. Its neighbours have a say, so that rough surfaces stay in one piece."""
    normals = _unit(vectors)
    gentle = pairs[:, (normals[pairs[0]] * normals[pairs[1]]).sum(axis=1) > 0.5]
    smooth = normals
    for _ in range(3):
        smooth = _unit(smooth + sums(gentle.ravel(), smooth[gentle[::-1].ravel()], len(normals)))
        yield
    allowed = normals @ _AXES.T > _LEAST_FACING
    scores = np.where(allowed, smooth @ _AXES.T, -9)
    for _ in range(3):
        votes = np.bincount(6 * pairs.ravel() + scores.argmax(axis=1)[pairs[::-1].ravel()], minlength=scores.size)
        scores = np.where(allowed, smooth @ _AXES.T + 0.15 * votes.reshape(-1, 6), -9)
        yield
    return scores.argmax(axis=1)


def connected(labels: Array, pairs: Array) -> Array:
    """Numbers the groups of faces that touch and share a label."""
    links, roots = pairs[:, labels[pairs[0]] == labels[pairs[1]]], np.arange(len(labels))
    while links.size:
        roots[links.max(axis=0)] = links.min(axis=0)
        while not np.array_equal(shorter := roots[roots], roots):
            roots = shorter
        links = roots[links]
        links = links[:, links[0] != links[1]]
    return np.unique(roots, return_inverse=True)[1]


def _frames(islands: Array, axes: Array, vectors: Array, faces: Array, points: Array) -> Array:
    """For each island, the rows x, y and z of its plane, with x along its length."""
    mean = _unit(sums(islands, vectors))
    facing = np.where(vectors.any(axis=1), (_unit(vectors) * mean[islands]).sum(axis=1), 1)
    suits_all = (extremes(islands, facing)[0] > _LEAST_FACING) & mean.any(axis=1)
    z = np.where(suits_all[:, None], mean, _AXES[extremes(islands, axes)[0]])
    x = _unit(np.cross(_AXES[abs(z).argmin(axis=1)], z))
    y = np.cross(z, x)

    # The narrowest box among a few turns; the principal axis would stand a square on its corner.
    some = np.unique(np.r_[np.unique(islands[faces], return_index=True)[1], 0:len(faces):1 + len(faces) // 20_000])
    owner = islands[faces[some]]
    flat = np.einsum("tck,tk->tc", points[some], (x + 1j * y)[owner])
    turned = flat.reshape(-1, 1) * np.exp(-1j * np.pi * np.arange(24) / 24)
    low, high = extremes(np.repeat(owner, 3), turned.real)
    lengths, widths = high - low, np.roll(high - low, 12, axis=1)
    angle = np.pi / 24 * np.where(lengths >= widths, lengths * widths, np.inf).argmin(axis=1)[:, None]
    return np.stack([x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle), z], axis=1)


def _part_counts(sizes: Array, areas: Array, tiles: int) -> Array:
    """Islands pack badly if they are long, or large and far from filling their box, as a ring or a fork is."""
    tile_area, boxes = max(areas.sum() / tiles, 1e-300), sizes.prod(axis=1)
    is_sparse = (areas < 0.5 * boxes) & (boxes > tile_area / 500)
    counts = np.ceil(sizes[:, 0] / (_LONGEST * np.sqrt(tile_area))).clip(1, 256)
    fills_tile = (abs(areas / tile_area - 1) < 0.2) & (areas > 0.6 * sizes[:, 0] ** 2)  # as a floor or a wall does
    return np.where(fills_tile, 1, np.maximum(counts, 1 + is_sparse))


def _lengthwise_parts(islands: Array, along: Array, counts: Array) -> Array:
    low, high = extremes(islands, along)
    length = np.maximum(high - low, 1e-300) * 1.001
    return ((along - low[islands]) / length[islands] * counts[islands]).astype(int)


def _overlapping(islands: Array, corners: Array) -> Array:
    """The islands that cover a point of a fine grid twice, as the top of a spiral does."""
    low, high = corners.min(axis=1), corners.max(axis=1)
    cell = max(np.sqrt((high - low).prod(axis=1).sum() / _TEST_POINTS), (high - low).max() / 4096, 1e-30)
    first = np.ceil(low / cell).astype(np.int64)
    counts = np.floor(high / cell).astype(np.int64) - first + 1
    owners, numbers = spread(counts.prod(axis=1))
    grid = first[owners] + np.stack(np.divmod(numbers, counts[owners, 1]), axis=1)
    here = corners[owners] / cell - grid[:, None]
    following = np.roll(here, -1, axis=1)
    inside = (here[..., 0] * following[..., 1] - here[..., 1] * following[..., 0] > 1e-9).all(axis=1)
    hits = np.column_stack([islands[owners], grid])[inside]
    hits = hits[np.lexsort(hits.T)]
    return np.unique(hits[1:, 0][(hits[1:] == hits[:-1]).all(axis=1)])
