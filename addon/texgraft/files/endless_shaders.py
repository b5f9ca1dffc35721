"""The shaders that draw an atlas of tiles in a game engine. Only numbers go into their source."""

import zlib
from pathlib import Path
from string import Template

import numpy as np

ENGINES = {"gltf": "GLSL and Godot", "unity": "Unity"}  # of `engine_formats.FORMATS`; the position is the number

_FOLDER = Path(__file__).parent / "shaders"
_GODOT = {
    ".gdshader": {"color_hint": "source_color, filter_linear_mipmap_anisotropic", "view_to_world": "INV_VIEW_MATRIX",
                  "normal_hint": "hint_normal, filter_linear_mipmap_anisotropic",
                  "data_hint": "filter_linear_mipmap_anisotropic"},
    "_godot3.shader": {"color_hint": "hint_albedo", "view_to_world": "CAMERA_MATRIX", "normal_hint": "hint_normal",
                       "data_hint": "hint_white"},
}


def sources(engine: str, numbers: dict[str, float], follows_uvs: bool) -> dict[str, str]:
    """By what ends the name of its file, each shader's text."""
    values = {key: np.format_float_positional(np.float32(value), trim="0") for key, value in numbers.items()}

    def filled(name: str, **more: str) -> str:
        return Template((_FOLDER / name).read_text(encoding="utf-8")).substitute(values, **more)

    if engine == "unity":
        return {".hlsl": filled("unity.hlsl", guard=str(zlib.crc32(repr(values).encode())))}
    tiles = filled("tiles.glsl")
    godot = {ending: filled("godot.gdshader", tiles=tiles, follows_uvs=str(follows_uvs).lower(), **words)
             for ending, words in _GODOT.items()}
    return {".glsl": tiles + filled("surface.glsl"), **godot}
