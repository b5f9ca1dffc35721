"""Textures, pictures and lines, for what is drawn over an editor."""

import inspect
from collections.abc import Sequence
from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from gpu_extras.presets import draw_texture_2d

from ..engine.arrays import Array
from ..files import rasters

# Older versions take every texture for linear, and newer ones must be told.
_AS_LINEAR = dict.fromkeys(
    inspect.signature(draw_texture_2d).parameters.keys() & {"is_scene_linear_with_rec709_srgb_target"}, True)


def linear(colours: Array) -> Array:
    """The values that `texture` takes."""
    return rasters.with_depth(rasters.with_channels(colours, 4), np.float32, is_colour=True)


def texture(values: Array) -> Any:
    """From four channels of floats, with row 0 at the top."""
    data = gpu.types.Buffer("FLOAT", values.size, np.ascontiguousarray(values[::-1], np.float32).ravel())
    return gpu.types.GPUTexture(values.shape[1::-1], format="RGBA16F", data=data)


def picture(colours: Any, left: float, bottom: float, width: float, height: float) -> None:
    """Draws a texture of linear colours."""
    draw_texture_2d(colours, (left, bottom), width, height, **_AS_LINEAR)


def line(points: Any, colour: Sequence[float], width: float) -> None:
    """Through points of three coordinates. The colour has an alpha, and the width is in points."""
    shader = gpu.shader.from_builtin("3D_" * (bpy.app.version < (4, 0)) + "POLYLINE_UNIFORM_COLOR")
    shader.bind()
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    shader.uniform_float("color", colour)
    shader.uniform_float("lineWidth", width * bpy.context.preferences.system.pixel_size)
    batch_for_shader(shader, "LINE_STRIP", {"pos": points}).draw(shader)
