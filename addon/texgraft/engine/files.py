"""Image files, for use outside Blender."""

import os

from . import arrays, library
from .errors import Error


def load_image(path: "str | os.PathLike[str]") -> arrays.Array:
    """Reads a PNG, JPEG, TIFF, TGA, BMP or WebP file at its own depth. Plain grey has no channel axis."""
    return arrays.squeezed(arrays.receive(library.get(), "tg_load_image", _text(path)))


def save_image(path: "str | os.PathLike[str]", image: arrays.Array) -> None:
    """Writes the format that the name's ending gives. A failure leaves any earlier file as it was."""
    pixels = arrays.as_picture("image", arrays.from_value("image", image))
    library.get().call("tg_save_image", _text(path), *arrays.arguments(pixels))


def _text(path: "str | os.PathLike[str]") -> str:
    try:
        return os.fsdecode(path)
    except TypeError as error:
        raise Error(f"The path must be text or a Path, not a {type(path).__name__}.") from error
