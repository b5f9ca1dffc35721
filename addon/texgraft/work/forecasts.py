"""How sharp a bake will be and how long it will take, judged roughly so that a panel can ask while it draws."""

import os
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from bpy.types import Object

from .. import preferences
from ..engine.arrays import Array
from ..scene import glances, sizing
from ..settings.typed import BakeRequest, Placement
from ..unwrap import inspection
from . import sharpness

_FILL = 0.65  # of a tile, by a new layout
_WASTEFUL = 1.5  # times the span of a new layout
# Seconds, from runs on two cores: for each sample's area of surface and each triangle, which is in part serial work;
# and for each texel of a map, with its file.
_PER_SAMPLE, _PER_TRIANGLE, _PER_TEXEL = 0.012, 6e-6, 4e-8
_PER_REBAKE = 0.003  # of the time to grow a surface, for each texture that is baked from it
_SERIAL = 0.25
_LONG = 60  # seconds


@dataclass(frozen=True)
class _Layout:
    area: float
    span: float
    tiles: int
    is_wasteful: bool = False


@dataclass(frozen=True)
class Forecast:
    sides: list[int]  # of each tile of each texture
    texels_per_metre: float  # on the softest
    triangles: int
    softness: str  # a warning, or nothing
    slowness: str
    is_too_large: bool  # for any good bake


_layouts: WeakKeyDictionary[glances.Glance, tuple[Any, _Layout | None]] = WeakKeyDictionary()


def of(objects: list[Object], request: BakeRequest, sample_pixels: int, maps: int) -> Forecast | None:
    """Nothing for work that does not go by the resolution, or for objects without a surface."""
    placement = request.placement
    if not placement.can_join or not sample_pixels:
        return None
    seen = [(glances.of(ob, placement.faces), ob) for ob in objects]
    layouts = [layout for glance, ob in seen if (layout := _layout(glance, ob, placement))]
    if not layouts:
        return None
    area = sum(each.area for each in layouts)
    size = request.sample_size or sizing.for_area(max(each.area for each in layouts))
    if placement.share_material and len(layouts) > 1:
        layouts = [_new_layout(area, placement.tiles)]
    spans = [each.span for each in layouts]
    automatic = sharpness.automatic_sides(spans, sample_pixels / size)
    sides = [request.resolution or side for side in automatic]
    density, softest = min(zip(np.divide(sides, spans).tolist(), layouts), key=lambda pair: pair[0])
    tiles = [side for side, each in zip(sides, layouts) for _ in range(each.tiles)]
    triangles = sum(glance.triangle_count for glance, _ in seen)
    remedy = "The UVs waste texels, so set Unwrap to Always" if softest.is_wasteful else ""
    remedy = "Choose Automatic Resolution" if 0 < request.resolution < max(automatic) else remedy
    samples, texels = area / size**2, maps * sum(side * side for side in tiles)
    is_too_large = _PER_SAMPLE * samples > _LONG / 2 or bool(
        sharpness.softness(sharpness.LARGEST_AUTOMATIC / max(spans), sample_pixels, size))
    return Forecast(
        tiles, density / sizing.metres_in_unit(), triangles, sharpness.softness(density, sample_pixels, size, remedy),
        _slowness(samples, triangles, texels, len(layouts) if placement.one_surface else 1), is_too_large)


def _layout(glance: glances.Glance, ob: Object, placement: Placement) -> _Layout | None:
    asked = ob.matrix_world.to_3x3(), placement
    if _layouts.get(glance, (None,))[0] != asked:
        _layouts[glance] = asked, _measured(glance, ob, placement)
    return _layouts[glance][1]


def _measured(glance: glances.Glance, ob: Object, placement: Placement) -> _Layout | None:
    points: Array = glance.points @ np.array(ob.matrix_world.to_3x3()).T
    edges = np.diff(points, axis=1)
    area = glance.weight * np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1).sum() / 2
    if not 0 < area < np.inf:
        return None
    new = _new_layout(area, placement.tiles)
    for uvs in glance.layers if placement.unwrap != "always" else ():
        tiles, coverage = len(inspection.tiles(uvs)), glance.weight * inspection.coverage(uvs)
        # More than a whole tile, beyond the error of a glance, is overlap.
        is_usable = tiles >= placement.tiles and inspection.LEAST_COVERAGE <= coverage / tiles < 1.05
        if (is_usable or placement.unwrap == "never") and (span := inspection.span(points, uvs)):
            return _Layout(area, span, tiles or 1, span > _WASTEFUL * new.span)
    return new


def _new_layout(area: float, tiles: int) -> _Layout:
    return _Layout(area, (area / tiles / _FILL) ** 0.5, tiles)


def _slowness(samples: float, triangles: int, texels: int, textures: int) -> str:
    threads = preferences.engine_settings().get("threads") or os.cpu_count() or 1
    pace = (_SERIAL + (1 - _SERIAL) / threads) / (_SERIAL + (1 - _SERIAL) / 2)
    parts = {"Raise Size on Object, or texture fewer faces": pace * _PER_SAMPLE * samples,
             "Turn on One Material": pace * _PER_SAMPLE * samples * _PER_REBAKE * textures,
             "Use a mesh with fewer faces": _PER_TRIANGLE * triangles,
             "Lower the resolution, or remove some maps": _PER_TEXEL * texels}
    seconds, remedy = sum(parts.values()), max(parts, key=parts.__getitem__)
    if seconds < _LONG:
        return ""
    time = "a minute" if seconds < 90 else f"{seconds / 60:,.0f} minutes" if seconds < 3600 else "hours"
    return f"This may take {time}. {remedy}."
