"""Finds the further maps that are the same everywhere, which a material holds better as values."""

import numpy as np

from ..engine.arrays import Array
from ..files import rasters
from .samples import Maps

Values = dict[str, tuple[float, ...]]  # by role; an emission's colour is linear

# How far a map may stray from its median, on average and at most. The faintest relief shows under a low light.
_SLACK = {**dict.fromkeys(("metallic", "roughness", "occlusion", "opacity"), (0.005, 0.05)),
          "emission": (0.002, 0.01), "normal": (0.002, 0.005), "height": (0, 0)}
_JPEG_SLACK = (0.02, 0.25)  # for the black metallic channel of a packed map, into which the others bleed
_FLAT = (0.5, 0.5, 1)
_GLANCE = 7  # pixels between those that give the median and the mean; out of step with the blocks of a JPEG


def taken_out(sets: list[Maps], spaces: dict[str, str]) -> tuple[list[Maps], Values]:
    """The samples without such maps, and their values. A flat normal or height map needs none.

    A map in a colour space of its own stays, since only an image can name that.
    """
    values: Values = {}
    for role in (role for role in _SLACK if role in sets[0] and not spaces.get(role)):
        planes = [maps[role] for maps in sets]
        # A normal that leans must still be turned with each patch.
        value = np.array(_FLAT) if role == "normal" else np.median(_glance(role, planes[0]), axis=(0, 1))
        if all(_is_plain(role, plane, value) for plane in planes):
            values[role] = tuple(value.tolist())
    rest = [{role: pixels for role, pixels in maps.items() if role not in values} for maps in sets]
    return rest, {role: value for role, value in values.items() if role not in ("normal", "height")}


def as_maps(values: Values) -> Maps:
    """One pixel each."""
    return {role: np.array([[value]], np.float32) for role, value in values.items()}


def _is_plain(role: str, plane: Array, value: Array) -> bool:
    mean, most = _JPEG_SLACK if role == "metallic" and value[0] < _JPEG_SLACK[0] else _SLACK[role]
    if abs(_glance(role, plane) - value).mean() > mean:
        return False
    extremes = [[end(channel) for channel in np.atleast_3d(plane).transpose(2, 0, 1)] for end in (np.min, np.max)]
    return bool(abs(_units(role, np.array([extremes])) - value).max() <= most)


def _glance(role: str, plane: Array) -> Array:
    return _units(role, plane[::_GLANCE, ::_GLANCE])


def _units(role: str, plane: Array) -> Array:
    return rasters.with_depth(np.atleast_3d(plane), np.float32, is_colour=role == "emission")
