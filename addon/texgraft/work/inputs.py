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
from ..settings.engine_options import JobOptions
from ..settings.typed import Recipe
from . import preparing
from .tasks import Steps

_MASKS = ("mask", "exclude")


def check_has_sample(recipe: Recipe) -> None:
    if not recipe.samples:
        raise Error("There is no sample yet. Open a photo, or try one of the bundled samples.")


def read_samples(recipe: Recipe, cache: Cache, longest: int = 0) -> Steps[Reading]:
    """Photos come prepared where they ask for it, and then with no side above `longest`, unless that is 0."""
    check_has_sample(recipe)
    reading = yield from samples.read_apart(recipe.samples, cache)
    exclude = read_guide("exclude", recipe.exclude) if _prepares_first(recipe) and recipe.exclude else None
    yield from preparing.prepare_all(recipe.samples, reading, exclude, longest, cache)
    samples.make_alike(reading.sets)
    return reading


def scalars(method: str, recipe: Recipe) -> JobOptions:
    found = engine_options.scalars_for(method, {**recipe.scalars, "seed": recipe.seed, **preferences.engine_settings()})
    # A stored symmetry is never unset, so its default stands for that.
    return {**found, "symmetry": None} if found.get("turning") and found["symmetry"] == "one_way" else found


def options(method: str, recipe: Recipe, sets: list[Maps], cache: Cache) -> Steps[JobOptions]:
    declared, found = engine_options.of_method(method), scalars(method, recipe)
    for key, picture in {**recipe.pictures, "exclude": recipe.exclude}.items():
        if key in declared:
            found[key] = None if picture is None else read_guide(key, picture)
    given = samples.as_options(sets)
    if _prepares_first(recipe):
        found["exclude"] = None  # It lies over the photo, and has become part of the prepared sample's mask.
    elif "exclude" in given:
        given["exclude"][0] = found.get("exclude")
    found.update(given)
    if "scars" in declared:
        scars = yield from samples.read_all(recipe.scars, cache)
        found.update(_scar_options(scars.sets, sets[0]))
    return found


def read_guide(key: str, picture: Any) -> Array:
    """An image that steers rather than shows. What is see-through counts as black, and a mask is cut at mid-grey."""
    stored = pictures.read(picture)
    values = rasters.to_unit(colours.with_straight_alpha(stored, colours.meaning_of(picture, stored)))
    shown = rasters.premultiplied(values)[..., :3]
    if key in _MASKS:
        return shown.max(axis=2) > 0.5
    is_grey = np.array_equal(shown[..., 1:], shown[..., :2])
    return rasters.from_unit(shown[..., 0] if is_grey else shown, stored.dtype)


def _prepares_first(recipe: Recipe) -> bool:
    return any(sample.preparation.is_on for sample in recipe.samples[:1])


def _scar_options(scars: list[Maps], bark: Maps) -> JobOptions:
    """A scar's opacity map is its blend mask. Its other maps count only where the bark has them."""
    masks = [scar.pop("opacity", None) for scar in scars]
    fitted = [{role: rasters.with_depth(pixels, bark[role].dtype, role in samples.COLOURS)
               for role, pixels in scar.items() if role in bark} for scar in scars]
    masks = [mask if mask is not None and mask.min() < mask.max() else None for mask in masks]
    return {**samples.as_options(fitted, "scars", "scar_maps"), "scar_masks": masks or None}
