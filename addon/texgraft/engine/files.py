"""Image files, for use outside Blender."""

import os
from ctypes import c_double

from . import arrays, library
from .errors import Error


def load_image(path: "str | os.PathLike[str]", *, apply_profile: bool = False) -> arrays.Array:
    """Reads a PNG, JPEG, TIFF, TGA, BMP or WebP file at its own depth. Plain grey has no channel axis.

    `apply_profile` converts a photo from its colour profile to sRGB. Leave it off for normals and other data.
    """
    pixels = arrays.receive(library.get(), "tg_load_image", _text(path))
    if apply_profile:
        convert_to_srgb(path, pixels)
    return arrays.squeezed(pixels)


def convert_to_srgb(path: "str | os.PathLike[str]", pixels: arrays.Array) -> None:
    """Applies a file's colour profile, in place, to its contiguous pixels, whichever program decoded them."""
    if not (pixels.flags.c_contiguous and pixels.flags.writeable):
        raise Error("The pixels to convert must be contiguous and writeable. Pass a copy.")
    library.get().call("tg_apply_profile", _text(path), *arrays.arguments(pixels)[:3])


def read_focal_length(path: "str | os.PathLike[str]") -> float:
    """The lens of a photo from its EXIF data, as `focal_length` takes it: the 35 mm equivalent, or 0 if not told."""
    millimetres = c_double()
    library.get().call("tg_read_focal_length", _text(path), millimetres)
    return millimetres.value


def save_image(path: "str | os.PathLike[str]", image: arrays.Array) -> None:
    """Writes the format that the name's ending gives. A failure leaves any earlier file as it was."""
    pixels = arrays.as_picture("image", arrays.from_value("image", image))
    library.get().call("tg_save_image", _text(path), *arrays.arguments(pixels))


def _text(path: "str | os.PathLike[str]") -> str:
    try:
        return os.fsdecode(path)
    except TypeError as error:
        raise Error(f"The path must be text or a Path, not a {type(path).__name__}.") from error
