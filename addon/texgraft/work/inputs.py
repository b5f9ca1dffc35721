"""The engine's options that every kind of work shares: samples, scars, masks and plain settings."""

from typing import Any

import numpy as np

from .. import preferences
from ..engine import Error
from ..engine.arrays import Array
from ..files import rasters
from ..scene import colours, pictures, samples
from ..scene.samples import Cache, Maps, Reading
from ..settings import engine_options
from ..settings.engine_options import Settings
from .tasks import Steps

_MASKS = ("mask", "exclude")


def read_samples(settings: Settings, cache: Cache) -> Steps[Reading]:
    if not settings["samples"]:
        raise Error("There is no sample yet. Open a photo, or try one of the bundled samples.")
    return (yield from samples.read_all(settings["samples"], cache))


def options(method: str, settings: Settings, sets: list[Maps], cache: Cache) -> Steps[Settings]:
    declared = engine_options.of_method(method)
    found = engine_options.scalars_for(method, {**settings, **preferences.engine_settings()})
    found.update(samples.as_options(sets))
    for key, option in engine_options.offered(method).items():
        if option["type"] == "image" and key in settings:
            found[key] = None if settings[key] is None else _read_guide(key, settings[key])
    if "scars" in declared:
        scars = yield from samples.read_all(settings.get("scars", []), cache)
        found.update(_scar_options(scars.sets, sets[0]))
    return found


def _read_guide(key: str, picture: Any) -> Array:
    """An image that steers rather than shows. What is see-through counts as black, and a mask is cut at mid-grey."""
    stored = pictures.read(picture)
    values = rasters.to_unit(colours.with_straight_alpha(stored, colours.meaning_of(picture, stored)))
    shown = rasters.premultiplied(values)[..., :3]
    if key in _MASKS:
        return shown.max(axis=2) > 0.5
    is_grey = np.array_equal(shown[..., 1:], shown[..., :2])
    return rasters.from_unit(shown[..., 0] if is_grey else shown, stored.dtype)


def _scar_options(scars: list[Maps], bark: Maps) -> Settings:
    """A scar's opacity map is its blend mask. Its other maps count only where the bark has them."""
    masks = [scar.pop("opacity", None) for scar in scars]
    fitted = [{role: rasters.with_depth(pixels, bark[role].dtype, role in samples.COLOURS)
               for role, pixels in scar.items() if role in bark} for scar in scars]
    masks = [mask if mask is not None and mask.min() < mask.max() else None for mask in masks]
    return {**samples.as_options(fitted, "scars", "scar_maps"), "scar_masks": masks or None}
