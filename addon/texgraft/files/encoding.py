"""Writes whole numbers as PNG, through the library, and floats as OpenEXR, which is compressed on all cores.

Blender's own writers take floats alone, depend on the scene's colour settings, and hold the window until they end.
"""

import struct
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..engine import save_image
from ..engine.arrays import Array
from . import threads

_EXR_CHANNELS = {1: {"B": 0, "G": 0, "R": 0}, 3: {"B": 2, "G": 1, "R": 0}, 4: {"A": 3, "B": 2, "G": 1, "R": 0}}
_EXR_BLOCK = 16  # rows, fixed by its ZIP compression


def extension(pixels: Array) -> str:
    return ".exr" if pixels.dtype.kind == "f" else ".png"


def write(path: Path, pixels: Array) -> Iterator[None]:
    """`path` ends as `extension` says. OpenEXR takes long, and pauses after each few rows."""
    if pixels.dtype.kind != "f":
        save_image(path, pixels)
        return
    with path.open("wb") as file:
        yield from _write_exr(file, np.atleast_3d(pixels))


def encoded(pixels: Array) -> bytes:
    """The whole file at once."""
    with tempfile.TemporaryDirectory(prefix="texgraft") as folder:
        path = Path(folder, "picture" + extension(pixels))
        list(write(path, pixels))
        return path.read_bytes()


def _write_exr(file: BinaryIO, pixels: Array) -> Iterator[None]:
    height, width, channels = pixels.shape
    file.write(_exr_header(width, height, list(_EXR_CHANNELS[channels])))
    tops, table, offsets = range(0, height, _EXR_BLOCK), file.tell(), []
    file.write(bytes(8 * len(tops)))
    for top, body in zip(tops, threads.each(_exr_block, (pixels[top:top + _EXR_BLOCK] for top in tops))):
        offsets.append(file.tell())
        file.write(struct.pack("<ii", top, len(body)) + body)
        yield
    file.seek(table)
    file.write(np.array(offsets, "<u8").tobytes())


def _exr_block(rows: Array) -> bytes:
    plain = rows[..., list(_EXR_CHANNELS[rows.shape[2]].values())].transpose(0, 2, 1).astype("<f4").tobytes()
    split = np.frombuffer(plain, np.uint8).reshape(-1, 2).T.ravel()
    return min(plain, zlib.compress((np.diff(split, prepend=np.uint8(128)) + np.uint8(128)).tobytes(), 1), key=len)


def _exr_header(width: int, height: int, channels: list[str]) -> bytes:
    window = struct.pack("<4i", 0, 0, width - 1, height - 1)
    attributes = (
        ("channels", "chlist", b"".join(struct.pack("<2si4xii", name.encode(), 2, 1, 1) for name in channels) + b"\0"),
        ("compression", "compression", b"\3"),
        ("dataWindow", "box2i", window),
        ("displayWindow", "box2i", window),
        ("lineOrder", "lineOrder", b"\0"),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", bytes(8)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)),
    )
    fields = (f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value for name, kind, value in attributes)
    return struct.pack("<ii", 20000630, 2) + b"".join(fields) + b"\0"
