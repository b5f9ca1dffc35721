"""What the numbers in a picture mean: its colour space, its colour profile and its alpha mode."""

import functools
from dataclasses import dataclass, replace
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Image

from ..engine import Error
from ..engine.arrays import Array
from ..engine.files import convert_to_srgb
from ..files import encoding, headers, rasters
from . import pictures


@dataclass(frozen=True)
class Meaning:
    """As an image's settings give it."""

    space: str = ""  # empty for the usual one: sRGB for whole numbers, and linear for floats
    alpha: str = "STRAIGHT"


@dataclass(frozen=True)
class Colours:
    pixels: Array  # with straight alpha, if any
    space: str = ""
    packed: Array | None = None  # a fourth channel that is no transparency
    warning: str = ""


def meaning_of(picture: "Image | Path", pixels: Array) -> Meaning:
    """What `pixels`, as `pictures.read` gave them, mean to Blender."""
    with pictures.opened(picture) as image:
        space, alpha, is_data = image.colorspace_settings.name, image.alpha_mode, image.colorspace_settings.is_data
    is_float, data = pixels.dtype.kind == "f", pictures.file_bytes(picture)
    header = headers.inspect(data or b"")
    # In memory Blender holds floats linear and premultiplied, and bytes straight, whatever their file does.
    if data is None and is_float and not is_data:
        space = ""
    if alpha in ("STRAIGHT", "PREMUL") and (data is None or is_data or header.is_premultiplied):
        alpha = "PREMUL" if data is None and is_float and not is_data else "STRAIGHT"
    # Blender calls every TIFF sRGB, even one of floats with a profile that says otherwise.
    is_usual = space == _usual_space(is_float) or header.has_profile and space == _usual_space(False)
    return Meaning("" if is_usual else space, alpha)


def read(picture: "Image | Path", stored: Array) -> Colours:
    """A photo's colours from its `stored` pixels. Its profile counts, unless the image has a space of its own."""
    meaning = meaning_of(picture, stored)
    colours = Colours(with_straight_alpha(stored, meaning), meaning.space)
    if meaning.alpha == "CHANNEL_PACKED" and stored.shape[2] == 4:
        colours = replace(colours, packed=stored[..., 3:])
    if meaning.space or stored.dtype.kind == "f" and pictures.file_bytes(picture) is None:
        return colours
    try:
        return replace(colours, pixels=_with_profile(picture, colours.pixels))
    except Error as error:
        return replace(colours, warning=f"{error} Its colours are taken as sRGB.")


def with_straight_alpha(stored: Array, meaning: Meaning) -> Array:
    if meaning.alpha in ("NONE", "CHANNEL_PACKED"):
        return stored[..., :3]
    return rasters.unpremultiplied(stored) if meaning.alpha == "PREMUL" else stored


def in_usual_space(pixels: Array, space: str) -> Array:
    """Converts through Blender, which does so only for an image that it loads from a file of floats."""
    if not space:
        return pixels
    data = encoding.encoded(rasters.to_unit(pixels[..., :3]))
    with pictures.as_file(data, space, ".exr") as path, pictures.opened(path) as image:
        image.colorspace_settings.name = space
        light = pictures.pixels_of(image, image.name, is_whole=False)
    return np.dstack([rasters.with_depth(light, pixels.dtype, is_colour=True), pixels[..., 3:]])


@functools.cache
def _usual_space(is_float: bool) -> str:
    """An OCIO configuration need not have spaces of the familiar names."""
    image = bpy.data.images.new("Probe", 1, 1, float_buffer=is_float)
    name = str(image.colorspace_settings.name)
    bpy.data.images.remove(image)
    return name


def _with_profile(picture: "Image | Path", pixels: Array) -> Array:
    data = pictures.file_bytes(picture, even_if_stale=True)
    if not data or headers.inspect(data).format not in ("JPEG", "PNG", "TIFF", "WEBP"):
        return pixels
    converted = np.array(pixels, order="C")
    with pictures.as_file(data, picture.name) as path:
        convert_to_srgb(path, converted)
    return converted
