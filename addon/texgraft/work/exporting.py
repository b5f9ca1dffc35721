"""Writes a material's textures as files for a game engine."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from bpy.types import Image, Material

from ..engine import Error
from ..engine.arrays import Array
from ..files import encoding, engine_formats, rasters
from ..files.engine_formats import Format
from ..scene import colours, image_paths, pictures, plain_maps, samples, textures, tracing
from ..scene.materials import plain_values
from ..scene.samples import Maps


def export(materials: list[Material], form: Format, folder: Path) -> list[Path]:
    def files(material: Material) -> Iterator[tuple[str, bytes]]:
        for kind, tile, pixels in images(material, form):
            yield f"_{form.names[kind]}{tile}.png", encoding.encoded(pixels)

    return write_sets(folder, ((form.prefix + each.name.removesuffix(" Texgraft"), files(each)) for each in materials))


def write_sets(folder: Path, sets: Iterable[tuple[str, Iterable[tuple[str, bytes]]]]) -> list[Path]:
    """Writes all the files or none, under names that are free. A set is a name, and its files' endings and bytes."""
    written = []
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging, ExitStack() as undo:
        for name, contents in sets:
            files = {}
            for ending, content in contents:
                files[ending] = Path(staging, ending)
                files[ending].write_bytes(content)
            base = image_paths.file_stem(name).replace(" ", "_")
            stem = image_paths.free_stem(base, lambda stem: any((folder / (stem + end)).exists() for end in files))
            for ending, file in files.items():
                written.append(folder / (stem + ending))
                textures.deliver(file, written[-1], undo)
        undo.pop_all()
    return written


def images(material: Material, form: Format) -> Iterator[tuple[str, str, Array]]:
    """The kind of each image, the part of its name that says its UDIM tile, if any, and its pixels."""
    sample = tracing.sample_of(material)
    colour: Image = sample.picture
    for tile in [each.number for each in colour.tiles] if colour.source == "TILED" else [textures.SINGLE]:
        for kind, pixels in engine_formats.pack(form, _maps(material, sample, tile)).items():
            yield kind, f".{tile}" if tile else "", pixels


def as_shown(role: str, source: samples.Source, pixels: Array) -> Array:
    """A map's pixels as a file holds them: colours in their usual space, with straight alpha."""
    if role in samples.COLOURS:
        meaning = colours.meaning_of(source.picture, pixels)
        pixels = colours.in_usual_space(colours.with_straight_alpha(pixels, meaning), meaning.space)
    return samples.plane(role, source, pixels)


def _maps(material: Material, sample: samples.Sample, tile: int) -> Maps:
    """The maps as the material shows them. Where it has none, its plain values stand in."""
    values = {"roughness": 0.5, "metallic": 0.0}
    for shader in tracing.nodes_of(material, "BSDF_PRINCIPLED")[:1]:
        values.update({role: tracing.socket(shader, role.title()).default_value for role in ("roughness", "metallic")})
    maps: Maps = {role: np.full((1, 1, 1), value, np.float32) for role, value in values.items()}
    maps = {**plain_maps.as_maps({"occlusion": (1,), **plain_values(material)}), **maps}
    for role, source in sample.sources.items():
        if pictures.keep(source.picture).source == "TILED" and not tile:
            raise Error(f"In '{material.name}' the {role} map has UDIM tiles, but the colours have none. Bake them.")
        with pictures.tile_of(source.picture, tile) as picture:
            maps[role] = as_shown(role, source, pictures.read(picture, upright=False))
    maps["color"] = rasters.without_idle_alpha(maps["color"])
    return maps
