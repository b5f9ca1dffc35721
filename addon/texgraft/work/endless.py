"""Gives objects an endless material: an atlas for each sample first, and then the scene changes in one step."""

import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from bpy.types import Object

from ..engine import Error, Job, Result
from ..files import rasters
from ..scene import samples, textures
from ..scene.endless import material, mixing
from ..scene.endless.surface import Design, Layer
from ..scene.endless.tiles import TILE_MAP, Atlas
from ..scene.textures import Texture
from ..settings import engine_options, keywords
from ..settings.endless_members import FURTHER
from ..settings.engine_options import Settings
from . import inputs
from .tasks import Idle, Steps, Subject, run

_SEEDS = 10_000  # a socket holds a float, in which the shift for a larger seed would lose its last cells
_LUMINANCE = (0.2126, 0.7152, 0.0722)  # as a shader turns a colour into a number


@dataclass
class _Grown:
    name: str
    textures: dict[str, Texture]
    report: Settings
    has_alpha: bool
    levels: tuple[float, float]
    depth: float
    notes: list[str]


def make(objects: list[Object], settings: Settings) -> Steps[list[str]]:
    _check(objects, settings)
    before = keywords.read(objects[0].texgraft.endless, {})
    further = FURTHER[:len(settings["samples"]) - 1]
    rules = [mixing.rule(objects, *(settings[f"{key}_{part}"] for part in ("by", "share", "attribute")))
             for key in further]
    sizes = [settings["sample_size"], *(settings[f"{key}_size"] or settings["sample_size"] for key in further)]
    grown: list[_Grown] = []
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging, ExitStack() as undo:
        for number, sample in enumerate(settings["samples"]):
            own = {**settings, "samples": [sample], "exclude": None if number else settings["exclude"]}
            grown.append((yield from _grow(own, Path(staging))))
        while any(ob.mode in ("EDIT", "SCULPT") for ob in objects):
            yield Idle("Return to Object Mode to finish")
        keywords.check_alive([objects, settings])
        atlases = [_atlas(each, settings["folder"], undo) for each in grown]
        undo.pop_all()
    layers = [Layer(*parts) for parts in zip(atlases, sizes, [None, *rules])]
    design = Design(layers, settings["mapping"] == "uv", settings["rotation"], settings["seed"] % _SEEDS,
                    settings["drift"])
    material.dress(objects, f"{grown[0].name} Endless", design)
    for ob in objects:
        ob.texgraft.kind = "endless"
        keywords.store(ob.texgraft.endless, settings, before if ob == objects[0] else None)
    return [note for each in grown for note in each.notes]


def _check(objects: list[Object], settings: Settings) -> None:
    textures.check_folder(settings["folder"])
    if not settings["samples"]:
        raise Error("There is no sample yet. Open a photo, or try one of the bundled samples.")
    if len(settings["samples"]) > 1 + len(FURTHER):
        raise Error(f"An endless material mixes up to three samples, and there are {len(settings['samples'])}. "
                    "Remove some.")
    if any(sample.group for sample in settings["samples"]):
        raise Error("A shader cannot read a vertex group. Leave 'sample_groups' out, and set 'mix_by' to 'attribute'.")
    for ob in objects:
        if any(each.library or each.override_library for each in (ob, ob.data)):
            raise Error(f"'{ob.name}' is linked from another file. Make it local first.")
        if settings["mapping"] == "uv" and ob.type == "MESH" and not ob.data.uv_layers:
            raise Error(f"'{ob.name}' has no UV map to follow. Unwrap it, or let the texture follow the world.")


def _grow(settings: Settings, staging: Path) -> Steps[_Grown]:
    """The atlas of one sample. Each has its own maps and depth."""
    name = Path(settings["samples"][0].picture.name).stem
    yield Subject(name)
    cache: samples.Cache = {}
    reading = yield from inputs.read_samples(settings, cache)
    options = yield from inputs.options("tiles", settings, reading.sets, cache)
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


def _atlas(grown: _Grown, folder: str, undo: ExitStack) -> Atlas:
    images = textures.create(f"{grown.name}_tiles", grown.textures, folder, undo)
    width, height = map(float, grown.report["tile_size"])
    return Atlas(grown.name, images, int(grown.report["tiles_across"]), (width, height), grown.has_alpha, grown.levels,
                 grown.depth)
