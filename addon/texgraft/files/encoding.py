"""Writes PNG and OpenEXR a few rows at a time.

Blender's own writers take floats alone, depend on the scene's colour settings, and hold the window until they end.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..engine.arrays import Array

_BYTES_A_STEP = 1 << 20
_PNG_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
_EXR_CHANNELS = {1: {"B": 0, "G": 0, "R": 0}, 3: {"B": 2, "G": 1, "R": 0}, 4: {"A": 3, "B": 2, "G": 1, "R": 0}}
_EXR_BLOCK = 16  # rows, fixed by its ZIP compression


def extension(pixels: Array) -> str:
    return ".exr" if pixels.dtype.kind == "f" else ".png"


def write(path: Path, pixels: Array) -> Iterator[None]:
    """Writes the format that `extension` names, pausing after each few rows."""
    with path.open("wb") as file:
        yield from _write(file, pixels)


def encoded(pixels: Array) -> bytes:
    """The whole file at once."""
    file = io.BytesIO()
    list(_write(file, pixels))
    return file.getvalue()


def _write(file: BinaryIO, pixels: Array) -> Iterator[None]:
    return (_write_exr if pixels.dtype.kind == "f" else _write_png)(file, np.atleast_3d(pixels))


def _write_png(file: BinaryIO, pixels: Array) -> Iterator[None]:
    def chunk(kind: bytes, body: bytes) -> None:
        file.write(struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body)))

    height, width, channels = pixels.shape
    file.write(b"\x89PNG\r\n\x1a\n")
    chunk(b"IHDR", struct.pack(">IIBB3x", width, height, 8 * pixels.itemsize, _PNG_COLOUR_TYPES[channels]))
    # Differences from the pixel to the left, coded by runs alone, pack a photo nearly as well as a full search.
    packer, stride = zlib.compressobj(1, strategy=zlib.Z_RLE), channels * pixels.itemsize
    step = max(1, _BYTES_A_STEP // (width * stride))
    for top in range(0, height, step):
        rows = np.ascontiguousarray(pixels[top:top + step], pixels.dtype.newbyteorder(">"))
        plain = rows.view(np.uint8).reshape(len(rows), -1)
        filtered = np.hstack([np.ones((len(rows), 1), np.uint8), plain])
        filtered[:, 1 + stride:] -= plain[:, :-stride]
        chunk(b"IDAT", packer.compress(filtered.tobytes()) + (packer.flush() if top + step >= height else b""))
        yield
    chunk(b"IEND", b"")


def _write_exr(file: BinaryIO, pixels: Array) -> Iterator[None]:
    height, width, channels = pixels.shape
    file.write(_exr_header(width, height, list(_EXR_CHANNELS[channels])))
    tops, table, offsets = range(0, height, _EXR_BLOCK), file.tell(), []
    file.write(bytes(8 * len(tops)))
    for top in tops:
        rows = pixels[top:top + _EXR_BLOCK, :, list(_EXR_CHANNELS[channels].values())]
        plain = rows.transpose(0, 2, 1).astype("<f4").tobytes()
        split = np.frombuffer(plain, np.uint8).reshape(-1, 2).T.ravel()
        packed = zlib.compress((np.diff(split, prepend=np.uint8(128)) + np.uint8(128)).tobytes(), 1)
        body = min(plain, packed, key=len)
        offsets.append(file.tell())
        file.write(struct.pack("<ii", top, len(body)) + body)
        yield
    file.seek(table)
    file.write(np.array(offsets, "<u8").tobytes())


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
