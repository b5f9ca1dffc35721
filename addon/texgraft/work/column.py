"""The options that make flat bark fit a plain column."""

from typing import Any

from ..engine import Error
from ..files import rasters
from ..settings.engine_options import JobOptions
from ..settings.typed import BakeRequest
from ..unwrap.cylinder import Cylinder
from . import sharpness, steering
from .targets import Target

_PICTURES = ("sample", "maps", "scars", "scar_maps", "scar_masks")


def options(target: Target, cylinder: Cylinder, request: BakeRequest, flat: JobOptions) -> JobOptions:
    """The texture has the column's proportions. Its longer side is at most the resolution: samples shrink to fit."""
    scarring, side = request.scarring, request.resolution or sharpness.LARGEST_AUTOMATIC
    if not min(cylinder.girth, cylinder.height) > 1e-3 * max(cylinder.girth, cylinder.height):
        raise Error(f"'{target.ob.name}' is not shaped like a column. Turn off Plain Column.")
    own_density = flat["sample"][0].shape[1] / request.sample_size  # pixels to a unit of length
    density = min(own_density, side / max(cylinder.girth, cylinder.height))
    points = steering.scar_points([target], scarring, target.origin) if flat["scars"] else None
    if scarring.scar_size and flat["scars"]:
        widen = scarring.scar_size * own_density / flat["scars"][0].shape[1]
        flat = {**flat, **{key: _scaled(flat[key], widen) for key in _PICTURES[2:]}}
    return {
        **flat, **{key: _scaled(flat[key], density / own_density) for key in _PICTURES},
        "width": max(16, round(cylinder.girth * density)), "height": max(16, round(cylinder.height * density)),
        "tile": "x", "scar_positions": None if points is None else cylinder.project(points).clip(0, 1),
    }


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [_scaled(each, factor) for each in value]
    if isinstance(value, dict):
        return {role: _scaled(each, factor) for role, each in value.items()}
    if value is None:
        return None
    return rasters.resized(value, max(8, round(value.shape[1] * factor)), max(8, round(value.shape[0] * factor)))
