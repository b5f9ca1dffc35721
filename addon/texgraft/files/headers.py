"""What Blender overlooks in an image file: that it is cut short, stored on its side, or has a see-through colour."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Array

_ORIENTATION, _EXTRA_SAMPLES, _SAMPLE_FORMAT, _PROFILE = 274, 338, 339, 34675  # tags of TIFF and EXIF


@dataclass(frozen=True)
class Header:
    format: str = ""
    is_complete: bool = True
    orientation: int = 1  # as EXIF numbers it
    has_colour_key: bool = False
    # These are known only of a TIFF.
    has_floats: bool = False
    is_premultiplied: bool = False
    has_profile: bool = False


def inspect(data: bytes) -> Header:
    """Goes by the content, whatever the file is called."""
    try:
        if data.startswith(b"\x89PNG"):
            chunks = dict(_chunks(data, 8, ">I4s", 4))
            keyed = b"tRNS" in chunks and chunks[b"IHDR"][9] != 3
            return Header("PNG", b"IEND" in chunks, _orientation(chunks.get(b"eXIf", b"")), keyed)
        if data.startswith(b"\xff\xd8"):
            return _inspect_jpeg(data)
        if data.startswith(b"RIFF"):
            exif = dict(_chunks(data, 12, "<4sI", 0)).get(b"EXIF", b"")
            return Header("WEBP", len(data) >= 8 + struct.unpack_from("<I", data, 4)[0], _orientation(exif))
    except (struct.error, KeyError, IndexError):
        return Header(is_complete=False)
    if data[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
        fields = _fields(data)
        return Header("TIFF", orientation=_orientation(data), has_floats=fields.get(_SAMPLE_FORMAT) == 3,
                      is_premultiplied=fields.get(_EXTRA_SAMPLES) == 1, has_profile=_PROFILE in fields)
    if data.startswith(b"BM"):
        return Header("BMP")
    # Targa has no signature, but its second and third bytes take few values.
    return Header("TARGA" if len(data) > 18 and data[1] < 2 and data[2] in (1, 2, 3, 9, 10, 11) else "")


def upright(pixels: Array, orientation: int) -> Array:
    """The picture as a photo viewer shows it."""
    turned = np.swapaxes(pixels, 0, 1) if orientation >= 5 else pixels
    return turned[::-1 if orientation in (3, 4, 7, 8) else 1, ::-1 if orientation in (2, 3, 6, 7) else 1]


def _chunks(data: bytes, at: int, layout: str, checksum: int) -> Iterator[tuple[bytes, bytes]]:
    """The kind and the start of each whole chunk of a PNG or RIFF file."""
    while at + 8 <= len(data):
        first, second = struct.unpack_from(layout, data, at)
        size, kind = (first, second) if checksum else (second, first)
        if at + 8 + size > len(data):
            return
        yield kind, data[at + 8:at + 8 + min(size, 4096)]
        at += 8 + size + (checksum or size % 2)


def _inspect_jpeg(data: bytes) -> Header:
    at, orientation = 2, 1
    while data[at + 1] != 0xDA:  # the start of the scan
        if data[at] != 0xFF or data[at + 1] == 0xFF:
            at += 1
            continue
        end = at + 2 + struct.unpack_from(">H", data, at + 2)[0]
        if data[at + 1] == 0xE1 and data[at + 4:at + 8] == b"Exif":
            orientation = _orientation(data[at + 4:end])
        at = end
    return Header("JPEG", data.find(b"\xff\xd9", at) > 0, orientation)


def _orientation(exif: bytes) -> int:
    value = _fields(exif.removeprefix(b"Exif\0\0")).get(_ORIENTATION, 1)
    return value if 1 <= value <= 8 else 1


def _fields(tiff: bytes) -> dict[int, int]:
    """By tag, the first value of each field of the first directory, read as a 16-bit number."""
    order, is_big = "<" if tiff.startswith(b"II") else ">", b"+" in tiff[2:4]
    count, offset = (struct.Struct(order + code) for code in ("QQ" if is_big else "HI"))
    short, fields = struct.Struct(order + "H"), {}
    try:
        directory = offset.unpack_from(tiff, offset.size)[0]
        for number in range(min(count.unpack_from(tiff, directory)[0], 1 << 16)):
            # An entry is a tag, a type, a count, and the values or, if they do not fit, their offset.
            entry = directory + count.size + number * (4 + 2 * offset.size)
            at = entry + 4 + offset.size
            if offset.unpack_from(tiff, entry + 4)[0] * short.size > offset.size:
                at = min(offset.unpack_from(tiff, at)[0], len(tiff) - short.size)
            fields[short.unpack_from(tiff, entry)[0]] = short.unpack_from(tiff, at)[0]
    except (struct.error, OverflowError):
        pass  # Missing or damaged notes do not spoil the picture.
    return fields
