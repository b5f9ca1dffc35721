"""Draws the sample editor over its region: the photo with its corners and mask, and the prepared sample beside it."""

from collections.abc import Callable, Sequence
from typing import Any

import blf
import bpy
import gpu
import numpy as np

from ..engine import Error, Result
from ..engine.arrays import Array
from ..files import rasters
from ..operators.editing import REACH, room_in
from ..scene import masks
from ..work import editing
from ..work.canvas import Box
from ..work.editing import Session
from . import drawing

# The colours of areas are linear, and those of lines are sRGB.
_BEHIND_PHOTO, _BEHIND_RESULT, _LEFT_OUT = (0.025, 0.025, 0.025, 1), (0.014, 0.014, 0.014, 1), (0.5, 0.01, 0.12, 0.65)
_CORNERS, _BENT, _WHITE, _SHADOW = (1, 0.75, 0.1, 1), (1, 0.15, 0.1, 1), (1, 1, 1, 1), (0, 0, 0, 0.6)
_LOW_LIGHT = np.array([-0.62, 0.62, 0.48], np.float32)
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 41)).view(float).reshape(-1, 2)

_textures: dict[str, tuple[tuple[Any, ...], Any]] = {}  # each with what it was made of


def draw() -> None:
    session, context = editing.state.session, bpy.context
    if session is None:
        release()
    if session is None or context.region.as_pointer() != session.region or not session.stored:
        return
    session.canvas.room = room_in(context.area)
    gpu.state.blend_set("ALPHA")
    _fill(Box(0, 0, context.region.width, context.region.height), _BEHIND_PHOTO)
    if session.photo is not None:
        _draw_photo(session, session.photo)
        _draw_corners(session)
    if session.pointer is not None and session.grasped is None:
        _outline(session.pointer + context.window_manager.texgraft_editor.radius * _CIRCLE, _WHITE, 1)
    _fill(session.canvas.result_pane, _BEHIND_RESULT)  # which hides what of the photo reaches that far
    if session.result:
        _draw_result(session.result, session.canvas.result_pane, context.window_manager.texgraft_editor.shows_relief)
    _caption(session.canvas.photo_pane, "Photo")
    _caption(session.canvas.result_pane, "Sample (pink is left out)")
    gpu.state.blend_set("NONE")


def release() -> None:
    _textures.clear()


def _draw_photo(session: Session, photo: Array) -> None:
    canvas, mask = session.canvas, session.preparation.mask
    left, bottom = canvas.to_screen(np.array([0, session.size[1]]))
    box = Box(left, bottom, session.size[0] * canvas.scale, session.size[1] * canvas.scale)
    _picture(box, "photo", (photo,), lambda: _linear(photo))
    try:
        if mask:
            painted = masks.decoded(mask)
            _picture(box, "mask", (painted,), lambda: _tint(painted))
    except Error:
        pass  # The sidebar says what is wrong with it.


def _draw_corners(session: Session) -> None:
    if (corners := session.corners) is None:
        return
    places, colour = session.canvas.to_screen(corners), _BENT if session.is_bent else _CORNERS
    radius = REACH / 2 * bpy.context.preferences.system.ui_scale
    _outline(places[[0, 1, 2, 3, 0]], colour, 1.5)
    _outline(places[:2], colour, 4)  # the sample's top
    for index, place in enumerate(places):
        is_grasped = index == session.grasped and session.pointer is not None
        _outline(place + radius * _CIRCLE, _WHITE if is_grasped else colour, 2.5)


def _draw_result(result: Result, pane: Box, shows_relief: bool) -> None:
    size = np.array(result.image.shape[1::-1])
    width, height = size * pane.fitting(size)
    box = Box(pane.middle[0] - width / 2, pane.middle[1] - height / 2, width, height)
    _picture(box, "result", (result, shows_relief), lambda: _shown(result, shows_relief))
    _picture(box, "excluded", (result,), lambda: _tint(result.outputs["exclude"] > 0))


def _shown(result: Result, shows_relief: bool) -> Array:
    colours = _linear(result.image)
    if shows_relief and "normal" in result.maps:
        normals = 2 * rasters.to_unit(rasters.resized(result.maps["normal"][..., :3], *colours.shape[1::-1])) - 1
        colours[..., :3] *= 0.1 + 0.9 * (normals * _LOW_LIGHT).sum(axis=2, keepdims=True).clip(0) / _LOW_LIGHT[2]
    return colours


def _linear(pixels: Array) -> Array:
    """From a draft, whose floats have a gamma too."""
    return drawing.linear(rasters.with_depth(pixels, np.uint8))


def _tint(mask: Array) -> Array:
    values = np.full((*mask.shape, 4), _LEFT_OUT, np.float32)
    values[..., 3] *= mask
    return values


def _picture(box: Box, name: str, sources: tuple[Any, ...], values: Callable[[], Array]) -> None:
    """Makes the texture anew only when it comes from other objects."""
    if name not in _textures or any(old is not new for old, new in zip(_textures[name][0], sources)):
        _textures[name] = sources, drawing.texture(values())
    drawing.picture(_textures[name][1], box.left, box.bottom, box.width, box.height)


def _fill(box: Box, colour: Sequence[float]) -> None:
    _picture(box, str(colour), (), lambda: np.array([[colour]]))


def _outline(places: Array, colour: Sequence[float], width: float) -> None:
    """With a dark edge, to show on any photo."""
    points = [(x, y, 0) for x, y in places.tolist()]
    drawing.line(points, _SHADOW, width + 2)
    drawing.line(points, colour, width)


def _caption(pane: Box, text: str) -> None:
    size = 12 * bpy.context.preferences.system.ui_scale
    blf.size(0, size)
    blf.color(0, 0.85, 0.85, 0.85, 1)
    blf.position(0, pane.left + size, pane.bottom + pane.height - 1.5 * size, 0)
    blf.draw(0, text)
