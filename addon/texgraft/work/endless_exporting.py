"""Writes an endless material's atlases for a game engine, each with the shader that draws it."""

from pathlib import Path
from typing import Any

import numpy as np
from bpy.types import Material, Node

from ..engine import Error
from ..files import encoding, endless_shaders, engine_formats
from ..scene import pictures, samples
from ..scene.endless import material as endless
from ..scene.endless import projection, tiles
from ..scene.materials import USUAL_ROUGHNESS
from . import exporting


def export(materials: list[Material], engine: str, folder: Path) -> list[Path]:
    return exporting.write_sets(folder, ((each.name, files(each, engine).items()) for each in materials))


def files(material: Material, engine: str) -> dict[str, bytes]:
    """By what follows the stem in their names. The files of a second and a third sample begin with its number."""
    node, form, found = endless.node_of(material), engine_formats.FORMATS[engine], {}
    for number, atlas in enumerate(endless.atlases(node), 1):
        if not all(atlas["images"].values()):
            raise Error(f"An image of '{material.name}' was deleted. Make the material again.")
        start = f"_{number}" * (number > 1)
        for kind, pixels in engine_formats.pack(form, _maps(atlas)).items():
            found[start + ("" if kind == "color" else f"_{form.names[kind]}") + ".png"] = encoding.encoded(pixels)
        found[f"{start}_tileMap.png"] = encoding.encoded(pictures.read(atlas["images"][tiles.TILE_MAP]))
        for ending, text in endless_shaders.sources(engine, _numbers(node, atlas, number),
                                                    endless.follows_uvs(node)).items():
            found[start + ending] = text.encode()
    return found


def _maps(atlas: dict[str, Any]) -> samples.Maps:
    """The shaders read a normal map and a packed one, so plain values stand in for what the sample lacks."""
    pixel = np.empty((1, 1))
    maps = {role: samples.neutral(role, pixel) for role in ("normal", "metallic", "occlusion")}
    maps["roughness"] = np.full((1, 1, 1), USUAL_ROUGHNESS, np.float32)
    for role, image in ((role, image) for role, image in atlas["images"].items() if role != tiles.TILE_MAP):
        maps[role] = exporting.as_shown(role, samples.Source(image), pictures.read(image, upright=False))
    return maps


def _numbers(node: Node, atlas: dict[str, Any], number: int) -> dict[str, float]:
    """With the group's inputs as they stand."""
    live = {each.name: each.default_value for each in node.inputs}
    shift_x, shift_y = (int(live["Seed"]) * step % tiles.MAP_SIDE for step in tiles.SEED_STEP)
    width, height = atlas["tile_size"]
    return {"size": live["Size" if number == 1 else f"Size {number}"], "rotation": live["Rotation"],
            "shift_x": shift_x, "shift_y": shift_y, "tile_width": width, "tile_height": height,
            "tiles_across": atlas["tiles_across"], "map_side": tiles.MAP_SIDE,
            "turning_point": projection.TURNING_POINT}
