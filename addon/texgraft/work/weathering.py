"""The engine's options for the samples that rules place."""

import numpy as np

from ..engine import Error
from ..engine.arrays import Array
from ..scene.meshes import Surface
from ..scene.samples import Sample
from ..settings.engine_options import JobOptions
from ..settings.sample_groups import RULE
from ..settings.typed import BakeRequest


def check(request: BakeRequest) -> None:
    for sample in request.recipe.coats:
        if request.engine_method != "surface":
            remedy = "Turn Plain Column off" if request.placement.column else "Set the method to Patches"
            raise Error(f"Weather needs patches that are grown on the surface. {remedy}, or remove "
                        f"'{sample.picture.name}'.")
        if sample.rule["mix_by"] == "painted" and not sample.group:
            raise Error(f"'{sample.picture.name}' goes where it is painted. Choose a vertex group for it.")


def rules(coats: list[Sample]) -> JobOptions:
    return {key: [sample.rule[key] for sample in coats] or None for key in RULE}


def with_paint(ground: Array | None, surface: Surface, samples: list[Sample]) -> Array | None:
    """The weights of the samples underneath, and then of each that a rule places. One with no group may go anywhere."""
    coats, count = [sample for sample in samples if sample.rule], len(surface.positions)
    if ground is None and not any(sample.group for sample in coats):
        return None
    under = np.zeros((count, len(samples) - len(coats))) if ground is None else ground
    return np.column_stack([under, *(surface.weights[each.group] if each.group else np.ones(count) for each in coats)])
