"""Reads an image's pixels as its file stores them, whatever colour settings the user has given it."""

import functools
import os
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Image

from ..engine import Error, load_image
from ..engine.arrays import Array
from ..files import headers, rasters, threads

BUNDLED = Path(__file__).resolve().parents[1] / "samples"


def find(text: str) -> "Image | Path":
    """What a keyword names: an image in the file, a path, or one of the bundled samples."""
    if text in bpy.data.images:
        return bpy.data.images[text]
    path = absolute(text) if absolute(text).is_file() else bundled(text)
    if path is None:
        raise Error(f"There is no image or file '{text}'. Check the name or the path.")
    return path


def bundled(name: str) -> Path | None:
    return next((path for path in BUNDLED.glob("*.png") if path.stem == name), None)


def absolute(text: str) -> Path:
    """A leading ~ that names no user is part of the name."""
    return Path(os.path.expanduser(bpy.path.abspath(text))).absolute()


def path_of(picture: "Image | Path") -> Path | None:
    if isinstance(picture, Path):
        return picture
    return Path(bpy.path.abspath(picture.filepath, library=picture.library)) if picture.source == "FILE" else None


def keep(picture: "Image | Path") -> Image:
    """The picture as an image in the file. Bundled samples are packed, since the add-on's folder may move."""
    if not isinstance(picture, Path):
        return picture
    image = bpy.data.images.load(str(picture), check_existing=True)
    if picture.parent == BUNDLED and not image.packed_file:
        image.pack()
    return image


def read(picture: "Image | Path", upright: bool = True) -> Array:
    """RGB or RGBA, with row 0 at the top. `upright` heeds a camera's note that a photo lies on its side."""
    if not isinstance(picture, Path) and picture.source in ("TILED", "VIEWER"):
        raise Error(f"'{picture.name}' is a UDIM set or a render. Save it as a single image, and open that.")
    data = file_bytes(picture)
    if data is None:
        return pixels_of(picture, picture.name, is_whole=False)
    header = headers.inspect(data)
    if not data or not header.is_complete:
        raise Error(f"'{picture.name}' is {'cut short' if data else 'empty'}. Download or save it again.")
    if _blender_misreads(header) and (pixels := _read_with_engine(data, header, picture.name)) is not None:
        return pixels
    with _raw_copy(picture) as image:
        pixels = pixels_of(image, picture.name, is_whole=header.format in ("PNG", "TIFF") and not header.has_floats)
    pixels = rasters.unpremultiplied(pixels) if header.is_premultiplied else pixels
    return headers.upright(pixels, header.orientation) if upright else pixels


def decoder(picture: "Image | Path", as_stored: bool = False) -> Callable[[], Array | None]:
    """A faster `read` that any thread may call. It gives None for what is left to `read`, faulty files included.

    `as_stored` leaves it what would be turned upright, and JPEG, whose last bit differs from decoder to decoder.
    """
    is_single = isinstance(picture, Path) or picture.source == "FILE"
    return functools.partial(_decoded, is_single and file_bytes(picture) or b"", as_stored)


def read_tile(images: Iterable[Image], number: int) -> Generator[str, None, dict[Image, Array]]:
    """One tile of each image, as the material shows it."""
    def decoder_of(image: Image) -> Callable[[], Array | None]:
        with tile_of(image, number) as picture:
            return decoder(picture, as_stored=True)

    distinct, found = list(dict.fromkeys(images)), {}
    for image, pixels in zip(distinct, (yield from threads.together(map(decoder_of, distinct), "Reading the texture"))):
        if pixels is None:
            yield f"Reading {image.name}"
            with tile_of(image, number) as picture:
                pixels = read(picture, upright=False)
        found[image] = pixels
    return found


@contextmanager
def opened(picture: "Image | Path") -> Iterator[Image]:
    """The picture as an image, which for a path lasts only for the moment."""
    image = _load(picture) if isinstance(picture, Path) else picture
    try:
        yield image
    finally:
        if isinstance(picture, Path):
            bpy.data.images.remove(image)


@contextmanager
def as_file(data: bytes, name: str, suffix: str = "") -> Iterator[Path]:
    """A temporary file for the engine, whose errors then call it by `name`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture" + suffix)
        path.write_bytes(data)
        try:
            yield path
        except Error as error:
            raise Error(str(error).replace(str(path), name)) from error


@contextmanager
def tile_of(image: Image, number: int) -> Iterator["Image | Path"]:
    """The file of one tile of a UDIM image, as Python sees the first tile alone. Any other image is its own tile."""
    if image.source != "TILED":
        yield image
        return
    if image.is_dirty:
        raise Error(f"'{image.name}' has changes that are not saved. Save or pack it first.")
    packed = next((file for file in image.packed_files if file.tile_number == number), None)
    pattern = bpy.path.abspath(image.filepath, library=image.library)
    row, column = divmod(number - 1001, 10)
    path = Path(pattern.replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}"))
    with as_file(packed.packed_file.data, image.name, path.suffix) if packed else nullcontext(path) as file:
        yield file


def file_bytes(picture: "Image | Path", even_if_stale: bool = False) -> bytes | None:
    """None means that the pixels are in memory alone, or newer there."""
    path = path_of(picture)
    if not isinstance(picture, Path):
        if picture.source == "TILED":
            with tile_of(picture, picture.tiles[0].number) as first:
                return file_bytes(first)
        is_stale = picture.is_dirty and not even_if_stale
        if path is None or is_stale or (picture.has_data and not picture.packed_file and not path.is_file()):
            return None
        if picture.packed_file:
            return bytes(picture.packed_file.data)
    try:
        return Path(path or "").read_bytes()
    except OSError as error:
        raise Error(f"The file '{path}' cannot be read ({error.strerror}). Put it back, or open another.") from error


def pixels_of(image: Image, name: str, is_whole: bool) -> Array:
    """As Blender holds them. `is_whole` says that its floats come from a file of whole numbers."""
    width, height = image.size
    if not width * height:
        raise Error(f"'{name}' is damaged, or not an image that Blender reads. Save it again as a PNG or JPEG.")
    values = np.empty((height, width, image.channels), np.float32)
    image.pixels.foreach_get(values.ravel())
    if not image.is_float:
        dtype: type = np.uint8
    elif not np.isfinite(values).all():
        raise Error(f"'{name}' has pixels that are not numbers. Paint them out, or save it as a PNG.")
    else:
        dtype = np.uint16 if is_whole and 0 <= values.min() and values.max() <= 1 else np.float32
    return rasters.from_unit(rasters.without_idle_alpha(rasters.with_channels(values[::-1], 4)), dtype)


def _blender_misreads(header: headers.Header) -> bool:
    """It gives wrong colours or alpha for some valid files of these kinds, and takes some that are cut short."""
    return header.format in ("BMP", "TIFF") or bpy.app.version < (4, 0) and (
        header.has_colour_key or header.format == "TARGA")


def _read_with_engine(data: bytes, header: headers.Header, name: str) -> Array | None:
    """None for a sound file that is of a kind for which the engine has no decoder."""
    with as_file(data, name, ".tga" if header.format == "TARGA" else "") as path:
        try:
            return rasters.without_idle_alpha(rasters.with_channels(load_image(path), 4))
        except Error as error:
            if str(error).startswith(f"'{path}' is a kind of"):
                return None
            raise


def _decoded(data: bytes, as_stored: bool) -> Array | None:
    header = headers.inspect(data)
    suits = (header.format, header.orientation) == ("PNG", 1) if as_stored else header.format in ("JPEG", "PNG")
    if not suits or not header.is_complete:
        return None
    try:
        with as_file(data, "") as path:
            pixels = np.atleast_3d(load_image(path))
    except Error:
        return None
    if pixels.shape[2] % 2:
        return np.broadcast_to(pixels, (*pixels.shape[:2], 3))
    return rasters.without_idle_alpha(rasters.with_channels(pixels, 4))


def _load(path: Path) -> Image:
    try:
        return bpy.data.images.load(str(path))
    except RuntimeError as error:
        raise Error(f"'{path.name}' cannot be opened. Check that you may read it.") from error


@contextmanager
def _raw_copy(picture: "Image | Path") -> Iterator[Image]:
    image = _load(picture) if isinstance(picture, Path) else picture.copy()
    try:
        # As data and with its channels apart, nothing is converted or premultiplied.
        image.colorspace_settings.is_data = True
        image.alpha_mode = "CHANNEL_PACKED"
        yield image
    finally:
        bpy.data.images.remove(image)
