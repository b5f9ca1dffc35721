"""Writes an endless material's atlases for a game engine, each with the shader that draws it."""

from pathlib import Path
from typing import Any

import numpy as np
from bpy.types import Image, Material, Node

from ..engine import Error
from ..files import encoding, endless_shaders, engine_formats
from ..scene import pictures, samples
from ..scene.endless import material as endless
from ..scene.endless import projection, tiles
from ..scene.materials import USUAL_ROUGHNESS
from . import exporting
from .tasks import Steps


def export(materials: list[Material], engine: str, folder: Path) -> Steps[list[Path]]:
    sets = []
    for material in materials:
        sets.append((material.name, (yield from files(material, engine))))
    return (yield from exporting.write_sets(folder, sets))


def files(material: Material, engine: str) -> Steps[exporting.Files]:
    """The files of a second and a third sample begin with its number."""
    node = endless.node_of(material)
    found: exporting.Files = {}
    atlases, follows_uvs = endless.atlases(node), endless.follows_uvs(node)
    if not all(image for atlas in atlases for image in atlas["images"].values()):
        raise Error(f"An image of '{material.name}' was deleted. Make the material again.")
    # The node may be gone after a pause.
    shaders = [endless_shaders.sources(engine, _numbers(node, atlas, number), follows_uvs)
               for number, atlas in enumerate(atlases, 1)]
    for number, (atlas, shader) in enumerate(zip(atlases, shaders), 1):
        images = atlas["images"]
        own = {"_tileMap.png": encoding.encoded(pictures.read(images.pop(tiles.TILE_MAP)))}
        own |= yield from exporting.packed((yield from _maps(images)), engine_formats.FORMATS[engine])
        own |= {ending: text.encode() for ending, text in shader.items()}
        found |= {f"_{number}" * (number > 1) + ending: content for ending, content in own.items()}
    return found


def _maps(images: dict[str, Image]) -> Steps[samples.Maps]:
    """The shaders read a normal map and a packed one, so plain values stand in for what the sample lacks."""
    pixel = np.empty((1, 1))
    maps = {role: samples.neutral(role, pixel) for role in ("normal", "metallic", "occlusion")}
    maps["roughness"] = np.full((1, 1, 1), USUAL_ROUGHNESS, np.float32)
    return maps | (yield from exporting.shown_maps({role: samples.Source(image) for role, image in images.items()}))


def _numbers(node: Node, atlas: dict[str, Any], number: int) -> dict[str, float]:
    """With the group's inputs as they stand."""
    live = {each.name: each.default_value for each in node.inputs}
    shift_x, shift_y = (int(live["Seed"]) * step % tiles.MAP_SIDE for step in tiles.SEED_STEP)
    width, height = atlas["tile_size"]
    return {"size": live["Size" if number == 1 else f"Size {number}"], "rotation": live["Rotation"],
            "shift_x": shift_x, "shift_y": shift_y, "tile_width": width, "tile_height": height,
            "tiles_across": atlas["tiles_across"], "map_side": tiles.MAP_SIDE,
            "turning_point": projection.TURNING_POINT}
