"""Writes a material's textures as files for a game engine."""

import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from bpy.types import Image, Material

from ..engine import Error
from ..engine.arrays import Array
from ..files import encoding, engine_formats, rasters, threads
from ..files.engine_formats import Format
from ..scene import colours, image_paths, pictures, plain_maps, samples, textures, tracing
from ..scene.materials import plain_values
from ..scene.samples import Maps
from .tasks import Steps

Files = dict[str, bytes]  # by what follows the stem in their names


def export(materials: list[Material], form: Format, folder: Path) -> Steps[list[Path]]:
    sets = []
    for material in materials:
        name = form.prefix + material.name.removesuffix(" Texgraft")
        sets.append((name, (yield from files(material, form, names_colour=True))))
    return (yield from write_sets(folder, sets))


def write_sets(folder: Path, sets: list[tuple[str, Files]]) -> Steps[list[Path]]:
    """Writes all the files or none, under names that are free."""
    written = []
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="texgraft") as staging, ExitStack() as undo:
        for name, contents in sets:
            base = image_paths.file_stem(name).replace(" ", "_")
            stem = image_paths.free_stem(base, lambda stem: any((folder / (stem + end)).exists() for end in contents))
            for ending, content in contents.items():
                yield "Writing"
                Path(staging, ending).write_bytes(content)
                written.append(folder / (stem + ending))
                textures.deliver(Path(staging, ending), written[-1], undo)
        undo.pop_all()
    return written


def files(material: Material, form: Format, names_colour: bool = False) -> Steps[Files]:
    sample, found = tracing.sample_of(material), {}
    colour: Image = sample.picture
    for tile in [each.number for each in colour.tiles] if colour.source == "TILED" else [textures.SINGLE]:
        maps = yield from _maps(material, sample, tile)
        found.update((yield from packed(maps, form, f".{tile}" if tile else "", names_colour)))
    return found


def packed(maps: Maps, form: Format, tile: str = "", names_colour: bool = False) -> Steps[Files]:
    """The colour's file has the plain stem, unless `names_colour` gives it the engine's word for it."""
    images, = yield from threads.together([partial(engine_formats.pack, form, maps)], "Packing")
    contents = yield from threads.together([partial(encoding.encoded, each) for each in images.values()], "Packing")
    words = [f"_{form.names[kind]}" if names_colour or kind != "color" else "" for kind in images]
    return {f"{word}{tile}.png": content for word, content in zip(words, contents)}


def shown_maps(sources: dict[str, samples.Source], tile: int = textures.SINGLE) -> Steps[Maps]:
    stored = yield from pictures.read_tile([source.picture for source in sources.values()], tile)
    return {role: _as_shown(role, source, stored[source.picture]) for role, source in sources.items()}


def _as_shown(role: str, source: samples.Source, pixels: Array) -> Array:
    """A map's pixels as a file holds them: colours in their usual space, with straight alpha."""
    if role in samples.COLOURS:
        meaning = colours.meaning_of(source.picture, pixels)
        pixels = colours.in_usual_space(colours.with_straight_alpha(pixels, meaning), meaning.space)
    return samples.plane(role, source, pixels)


def _maps(material: Material, sample: samples.Sample, tile: int) -> Steps[Maps]:
    """The maps as the material shows them. Where it has none, its plain values stand in."""
    values = {"roughness": 0.5, "metallic": 0.0}
    for shader in tracing.nodes_of(material, "BSDF_PRINCIPLED")[:1]:
        values.update({role: tracing.socket(shader, role.title()).default_value for role in ("roughness", "metallic")})
    maps: Maps = {role: np.full((1, 1, 1), value, np.float32) for role, value in values.items()}
    maps = {**plain_maps.as_maps({"occlusion": (1,), **plain_values(material)}), **maps}
    for role, source in sample.sources.items():
        if pictures.keep(source.picture).source == "TILED" and not tile:
            raise Error(f"In '{material.name}' the {role} map has UDIM tiles, but the colours have none. Bake them.")
    maps.update((yield from shown_maps(sample.sources, tile)))
    maps["color"] = rasters.without_idle_alpha(maps["color"])
    return maps
