"""Gives objects an endless material: an atlas for each sample first, and then the scene changes in one step."""

import tempfile
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from bpy.types import Object

from ..engine import Error, Job, Result
from ..files import rasters
from ..scene import samples, textures
from ..scene.endless import material, mixing
from ..scene.endless.surface import Design, Layer
from ..scene.endless.tiles import TILE_MAP, Atlas
from ..scene.textures import Texture
from ..settings import engine_options, keywords, typed
from ..settings.endless_members import FURTHER
from ..settings.typed import EndlessRequest, Recipe
from . import inputs, modes
from .tasks import Steps, Subject, run

_SEEDS = 10_000  # a socket holds a float, in which the shift for a larger seed would lose its last cells
_LUMINANCE = (0.2126, 0.7152, 0.0722)  # as a shader turns a colour into a number


@dataclass
class _Grown:
    name: str
    textures: dict[str, Texture]
    report: dict[str, Any]
    has_alpha: bool
    levels: tuple[float, float]
    depth: float
    notes: list[str]


def make(objects: list[Object], request: EndlessRequest) -> Steps[list[str]]:
    _check(objects, request)
    before, recipe = typed.for_endless(objects[0]), request.recipe
    further = [request.second, request.third][:len(recipe.samples) - 1]
    rules = [mixing.rule(objects, each.by, each.share, each.attribute) for each in further]
    sizes = [request.sample_size, *(each.size or request.sample_size for each in further)]
    grown: list[_Grown] = []
    atlases: list[Atlas] = []
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging, ExitStack() as undo:
        for number, sample in enumerate(recipe.samples):
            own = replace(recipe, samples=[sample], exclude=None if number else recipe.exclude)
            grown.append((yield from _grow(own, Path(staging))))
        for each in grown:
            atlases.append((yield from _atlas(each, request.folder, undo)))
        yield from modes.until_left(objects)
        keywords.check_alive([objects, request, atlases])
        undo.pop_all()
    layers = [Layer(*parts) for parts in zip(atlases, sizes, [None, *rules])]
    design = Design(layers, request.mapping == "uv", request.rotation, recipe.seed % _SEEDS, request.drift)
    material.dress(objects, f"{grown[0].name} Endless", design)
    for ob in objects:
        typed.store_on_object(ob, request, before if ob == objects[0] else None)
    return [note for each in grown for note in each.notes]


def _check(objects: list[Object], request: EndlessRequest) -> None:
    textures.check_folder(request.folder)
    chosen = request.recipe.samples
    inputs.check_has_sample(request.recipe)
    if len(chosen) > 1 + len(FURTHER):
        raise Error(f"An endless material mixes up to three samples, and there are {len(chosen)}. Remove some.")
    if any(sample.group for sample in chosen):
        raise Error("A shader cannot read a vertex group. Leave 'sample_groups' out, and set 'mix_by' to 'attribute'.")
    for ob in objects:
        if any(each.library or each.override_library for each in (ob, ob.data)):
            raise Error(f"'{ob.name}' is linked from another file. Make it local first.")
        if request.mapping == "uv" and ob.type == "MESH" and not ob.data.uv_layers:
            raise Error(f"'{ob.name}' has no UV map to follow. Unwrap it, or let the texture follow the world.")


def _grow(recipe: Recipe, staging: Path) -> Steps[_Grown]:
    """The atlas of one sample. Each has its own maps and depth."""
    name = Path(recipe.samples[0].picture.name).stem
    yield Subject(name)
    cache: samples.Cache = {}
    reading = yield from inputs.read_samples(recipe, cache)
    options = yield from inputs.options("tiles", recipe, reading.sets, cache)
    with Job("tiles") as job:
        result = yield from run(job, **engine_options.only_declared("tiles", options))
    made: dict[str, Texture] = {}
    maps = {"color": result.image, **result.maps, TILE_MAP: result.outputs[TILE_MAP]}
    yield from textures.stage(made, maps, reading.spaces, textures.SINGLE, staging)
    has_alpha = np.atleast_3d(result.image).shape[2] == 4
    notes = result.warnings + reading.notes
    return _Grown(name, made, result.report, has_alpha, _levels(result), reading.relief, notes)


def _levels(result: Result) -> tuple[float, float]:
    """From a sparse grid of pixels, as the shader will read them."""
    if "height" in result.maps:
        values = rasters.to_unit(result.maps["height"][::7, ::7])
    else:
        values = rasters.with_depth(result.image[::7, ::7, :3], np.float32, is_colour=True) @ _LUMINANCE
    return float(values.mean()), float(values.std())


def _atlas(grown: _Grown, folder: str, undo: ExitStack) -> Steps[Atlas]:
    images = yield from textures.create(f"{grown.name}_tiles", grown.textures, folder, undo)
    width, height = map(float, grown.report["tile_size"])
    return Atlas(grown.name, images, int(grown.report["tiles_across"]), (width, height), grown.has_alpha, grown.levels,
                 grown.depth)
