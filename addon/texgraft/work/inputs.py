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
from . import preparing
from .tasks import Steps

_MASKS = ("mask", "exclude")
_SMALLEST_LIMIT = 256  # pixels; a photo that is shrunk further loses its elements


def read_samples(settings: Settings, cache: Cache) -> Steps[Reading]:
    """Photos come prepared where they ask for it."""
    if not settings["samples"]:
        raise Error("There is no sample yet. Open a photo, or try one of the bundled samples.")
    chosen = settings["samples"]
    reading = yield from samples.read_apart(chosen, cache)
    if settings.get("method") != "fill":
        is_masked = _prepares_first(settings) and settings.get("exclude")
        exclude = _read_guide("exclude", settings["exclude"]) if is_masked else None
        yield from preparing.prepare_all(chosen, reading, exclude, _longest_side(settings), cache)
    elif any(sample.preparation.is_on for sample in chosen):
        reading.notes.append("Holes are filled in the photo as it is, so it was not prepared.")
    samples.make_alike(reading.sets)
    return reading


def options(method: str, settings: Settings, sets: list[Maps], cache: Cache) -> Steps[Settings]:
    declared = engine_options.of_method(method)
    found = engine_options.scalars_for(method, {**settings, **preferences.engine_settings()})
    for key, option in engine_options.offered(method).items():
        if option["type"] == "image" and key in settings:
            found[key] = None if settings[key] is None else _read_guide(key, settings[key])
    given = samples.as_options(sets)
    if _prepares_first(settings):
        found["exclude"] = None  # It lies over the photo, and has become part of the prepared sample's mask.
    elif "exclude" in given:
        given["exclude"][0] = found.get("exclude")
    found.update(given)
    if "scars" in declared:
        scars = yield from samples.read_all(settings.get("scars", []), cache)
        found.update(_scar_options(scars.sets, sets[0]))
    return found


def _prepares_first(settings: Settings) -> bool:
    return settings.get("method") != "fill" and any(sample.preparation.is_on for sample in settings["samples"][:1])


def _longest_side(settings: Settings) -> int:
    """A flat texture would show only a corner of a sample that is larger than itself. 0 is no limit."""
    is_grown_flat = "width" in settings and settings.get("method") != "tileable"
    return max(settings["width"], settings["height"], _SMALLEST_LIMIT) if is_grown_flat else 0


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
