"""A material's maps as game engines want them: named, packed into channels, and with their normals' convention."""

from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array
from . import map_words, rasters


@dataclass(frozen=True)
class Format:
    label: str
    description: str
    names: dict[str, str]  # what ends the name of each kind of file; the kinds are those of `map_words`
    prefix: str = ""


# The position of each is its number in Blender, so new ones go last.
FORMATS = {
    "gltf": Format(
        "glTF", "For glTF and Godot: occlusion, roughness and metallic in one image, and OpenGL normals",
        {"color": "baseColor", "normal_gl": "normal", "packed": "occlusionRoughnessMetallic", "height": "height",
         "emission": "emissive"}),
    "unity": Format(
        "Unity", "A mask map of metallic, occlusion and smoothness, and OpenGL normals",
        {"color": "BaseMap", "normal_gl": "Normal", "mask_map": "MaskMap", "height": "Height", "emission": "Emission"}),
    "unreal": Format(
        "Unreal", "Occlusion, roughness and metallic in one image, and DirectX normals",
        {"color": "BC", "normal_dx": "N", "packed": "ORM", "height": "H", "emission": "E"}, prefix="T_"),
}


def pack(form: Format, maps: dict[str, Array]) -> dict[str, Array]:
    """The images by their kinds. `maps` is by role, and has roughness, metallic and occlusion, if only as one pixel.

    Heights get 16 bits and the rest 8, since engines take a deeper colour map for linear light.
    """
    images = {}
    for kind in form.names:
        roles = map_words.CHANNELS[kind]
        if len(roles) > 1:
            images[kind] = _side_by_side([_channel(role, maps) for role in roles])
        elif kind == "color" and "opacity" in maps:
            images[kind] = _side_by_side([_bytes(maps["color"][..., :3], True), _bytes(maps["opacity"])])
        elif kind == "height" and kind in maps:
            images[kind] = rasters.with_depth(maps[kind], np.uint16)
        elif roles[0] in maps:
            pixels = _bytes(maps[roles[0]], is_colour=roles[0] != "normal")
            images[kind] = rasters.green_flipped(pixels) if kind == "normal_dx" else pixels
    return images


def _channel(role: str, maps: dict[str, Array]) -> Array:
    if role == "gloss":
        return 255 - _bytes(maps["roughness"])
    return _bytes(maps[role]) if role else np.zeros((1, 1, 1), np.uint8)


def _bytes(pixels: Array, is_colour: bool = False) -> Array:
    return rasters.with_depth(pixels, np.uint8, is_colour)


def _side_by_side(parts: list[Array]) -> Array:
    """As the channels of one image, with the size of the largest."""
    height, width = max(part.shape[:2] for part in parts)
    return np.dstack([np.broadcast_to(part, (height, width, 1)) if part.size == 1
                      else rasters.resized(part, width, height) for part in parts])
