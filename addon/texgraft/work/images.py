"""Flat textures, for the Image Editor."""

import dataclasses
import tempfile
import zlib
from contextlib import ExitStack
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Image, Scene

from ..engine import Error, Job
from ..engine.arrays import Array
from ..files import rasters
from ..scene import image_sets, materials, pictures, samples, textures
from ..scene.textures import Texture
from ..settings import engine_options, keywords, typed
from ..settings.engine_options import JobOptions
from ..settings.typed import ImageRequest
from . import inputs, refilling
from .tasks import Steps, run

_UNPAINTED = "texgraft_structure"  # on a structure map: the checksum of the pixels that Texgraft put there
_RELIEF = 0.02  # the height from black to white in a height map that was given, over the texture's width
_SMALLEST_LIMIT = 256  # pixels; a photo that is shrunk further loses its elements


def synthesize(scene: Scene, request: ImageRequest, replace: bool) -> Steps[list[str]]:
    """`replace` puts the result in place of the last one, unless that has been used or painted on."""
    textures.check_folder(request.folder)
    before = typed.changed(typed.for_image(scene, {"method": request.method}), method=scene.texgraft.method)
    method = request.engine_method
    if method == "transfer" and not request.recipe.pictures["guide"]:
        raise Error("There is no guide yet. Choose the picture to redraw.")
    reading, options = yield from _read(request)
    if method == "fill":
        options.update(_holes(request, options.get("mask"), reading.sets[0]), width=None, height=None)
    if request.structure and is_painted(request.structure):
        options["structure"] = inputs.read_guide("structure", request.structure)
    if request.method == "fill" and request.into_materials:
        if shown := refilling.materials_with(request.recipe.samples[0].picture):
            options = engine_options.only_declared(method, options)
            notes = yield from refilling.fill(shown, options, reading.sets[1:], request.folder)
            typed.store_on_scene(scene, request, before)
            scene.texgraft_result = next(iter(shown))
            return notes + reading.notes
        reading.notes.append("No material uses the image, so the result has one of its own.")
    with Job(method) as job:
        result = yield from run(job, **engine_options.only_declared(method, options))
    made: dict[str, Texture] = {}
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging, ExitStack() as undo:
        maps = {"color": result.image, **result.maps}
        yield from textures.stage(made, maps, reading.spaces, textures.SINGLE, Path(staging))
        name = f"{Path(request.recipe.samples[0].picture.name).stem}_{request.method}"
        images = yield from textures.create(name, made, request.folder, undo)
        keywords.check_alive([scene, request, images])
        undo.pop_all()
    typed.store_on_scene(scene, request, before)
    relief = reading.derived_relief * reading.sets[0]["color"].shape[1] / result.image.shape[1] or _RELIEF
    _keep(scene, name, images, np.atleast_3d(result.image).shape[2] == 4, relief, replace)
    return result.warnings + reading.notes


def last_result(scene: Scene) -> dict[str, Image]:
    return image_sets.results(scene.texgraft_result) if scene.texgraft_result else {}


def structure_map(request: ImageRequest, job: Job) -> Steps[Array]:
    _, options = yield from _read(request)
    return (yield from run(job, **options, structure_only=True)).outputs["structure"]


def show_structure(image: Image | None, pixels: Array) -> Image:
    """Writes the map into an image that can be painted on, or into a new one."""
    height, width = pixels.shape[:2]
    image = image or bpy.data.images.new("Structure Map", width, height, is_data=True)
    if tuple(image.size) != (width, height):
        image.scale(width, height)
    _fill(image, pixels)
    image[_UNPAINTED] = _checksum(image)
    return image


def is_painted(structure: "Image | Path") -> bool:
    return isinstance(structure, Path) or structure.is_dirty or structure.get(_UNPAINTED) != _checksum(structure)


def start_marks(picture: Image) -> Image:
    """A copy of the sample to paint on, upright as the sample is read."""
    pixels = pictures.read(picture)
    marks = bpy.data.images.new("Holes", *pixels.shape[1::-1], alpha=True)
    _fill(marks, rasters.with_depth(pixels, np.uint8, is_colour=True))
    return marks


def _read(request: ImageRequest) -> Steps[tuple[samples.Reading, JobOptions]]:
    recipe, notes = request.recipe, []
    if request.method == "fill" and any(sample.preparation.is_on for sample in recipe.samples):
        raw = [dataclasses.replace(sample, preparation=samples.Preparation()) for sample in recipe.samples]
        recipe = dataclasses.replace(recipe, samples=raw)
        notes = ["Holes are filled in the photo as it is, so it was not prepared."]
    # A flat texture would show only a corner of a sample that is larger than itself.
    longest = 0 if request.engine_method == "fill" else max(request.width, request.height, _SMALLEST_LIMIT)
    cache: samples.Cache = {}
    reading = yield from inputs.read_samples(recipe, cache, longest)
    reading.notes += notes
    options = yield from inputs.options(request.engine_method, recipe, reading.sets, cache)
    return reading, {**options, "width": request.width, "height": None if request.fit_guide else request.height}


def _fill(image: Image, pixels: Array) -> None:
    image.pixels.foreach_set(rasters.to_unit(rasters.with_channels(pixels, 4))[::-1].ravel())
    image.pack()
    image.update()


def _checksum(image: Image) -> str:
    return str(zlib.crc32(image.packed_file.data)) if image.packed_file else ""


def _holes(request: ImageRequest, mask: Array | None, maps: samples.Maps) -> JobOptions:
    picture = maps["color"]
    if request.method == "tileable":
        return {"mask": maps.get(samples.EXCLUDED)}
    if mask is not None:
        return {}
    holes = np.zeros(picture.shape[:2], bool)
    if request.marks:
        marks = pictures.read(request.marks)
        if marks.shape[:2] != holes.shape:
            raise Error(f"'{request.marks.name}' was made for another sample. Clear it, and mark the holes again.")
        stored = pictures.read(request.recipe.samples[0].picture)  # as `start_marks` copied it, without its profile
        both = [rasters.with_depth(rasters.with_channels(each, 4), np.uint8, True) for each in (marks, stored)]
        holes = (both[0] != both[1]).any(axis=2)
    elif picture.shape[2] == 4:
        holes = picture[..., 3] < rasters.white(picture.dtype)
    if not holes.any():
        raise Error("Nothing is marked. Press Mark Holes and paint over what should go, or choose a mask.")
    return {"mask": holes}


def _keep(scene: Scene, name: str, images: dict[str, Image], has_alpha: bool, relief: float, replace: bool) -> None:
    """A material holds the images, since Blender drops an image that nothing uses."""
    material = scene.texgraft_result
    is_unused = materials.is_ours(material) and material.users - material.use_fake_user == 1
    material = material if replace and is_unused else materials.create(name)
    replaced = materials.own_images(material)
    material.use_fake_user = True
    materials.wire(material, images, "", has_alpha, relief)
    scene.texgraft_result = material
    textures.retire(replaced.values(), images.values())
