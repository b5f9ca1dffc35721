"""Writes PNG and OpenEXR in strips, which are compressed on all cores.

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
from . import threads

_STRIP_BYTES = 1 << 19  # stays in a core's cache while it is filtered and compressed
_ZLIB_START, _DEFLATE_END = b"\x78\x01", b"\x03\x00"  # the latter is an empty last block
_ADLER_PRIME = 65521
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
    height, width, channels = pixels.shape
    file.write(b"\x89PNG\r\n\x1a\n")
    file.write(_chunk(b"IHDR", struct.pack(">IIBB3x", width, height, 8 * pixels.itemsize, _PNG_COLOUR_TYPES[channels])))
    file.write(_chunk(b"IDAT", _ZLIB_START))
    low, high, step = 1, 0, max(1, _STRIP_BYTES // pixels[0].nbytes)
    for chunk, adler, length in threads.each(_png_strip, (pixels[top:top + step] for top in range(0, height, step))):
        file.write(chunk)
        # The two sums of the whole stream's checksum follow from those of its parts.
        high = (high + (adler >> 16) + length * (low - 1)) % _ADLER_PRIME
        low = (low + (adler & 0xFFFF) - 1) % _ADLER_PRIME
        yield
    file.write(_chunk(b"IDAT", _DEFLATE_END + struct.pack(">HH", high, low)) + _chunk(b"IEND", b""))


def _png_strip(rows: Array) -> tuple[bytes, int, int]:
    """A chunk that needs no other to be compressed, with the Adler checksum and the length of what it holds."""
    plain = np.ascontiguousarray(rows, rows.dtype.newbyteorder(">")).view(np.uint8).reshape(len(rows), -1)
    # Differences from the pixel to the left, coded by runs alone, pack a photo nearly as well as a full search.
    filtered, stride = np.empty((len(rows), 1 + plain.shape[1]), np.uint8), rows[0, 0].nbytes
    filtered[:, 0], filtered[:, 1:1 + stride] = 1, plain[:, :stride]
    np.subtract(plain[:, stride:], plain[:, :-stride], out=filtered[:, 1 + stride:])
    packer = zlib.compressobj(1, wbits=-zlib.MAX_WBITS, strategy=zlib.Z_RLE)
    packed = packer.compress(filtered.data) + packer.flush(zlib.Z_SYNC_FLUSH)
    return _chunk(b"IDAT", packed), zlib.adler32(filtered.data), filtered.size


def _chunk(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(body, zlib.crc32(kind)))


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
