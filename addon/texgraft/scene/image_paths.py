"""Keeps the file names of results apart.

Unpacking and FBX know an image by its file's name alone, so of two images with one name, one takes the other's place.
Unpacking also trusts a file that it finds there, which may be another .blend's. Hence a packed result has a checksum
of its content in its name.
"""

import itertools
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

import bpy
from bpy.types import Image

PACKED_FOLDER = "//textures/"


def file_stem(name: str) -> str:
    """A name that every file system takes, short enough to leave room for a suffix in Blender's 63 bytes."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*#]', "_", name).encode()[:40].decode(errors="ignore").strip(" .") or "Texture"


def free_stem(base: str, is_taken: Callable[[str], bool]) -> str:
    """The first of `base`, `base_2`, `base_3`... that is not taken."""
    stems = itertools.chain([base], (f"{base}_{number}" for number in itertools.count(2)))
    return next(stem for stem in stems if not is_taken(stem))


def checksum(contents: Iterable[bytes]) -> str:
    total = 0
    for content in contents:
        total = zlib.crc32(content, total)
    return f"{total:08x}"


def names_in_use() -> set[str]:
    """In lower case, since Windows and macOS do not tell the cases apart."""
    return {name for image in bpy.data.images for name in _names(image)}


def mend(results: Iterable[Image]) -> None:
    """Renames the packed files of each result that shares a name with another image, or with an unpacked file."""
    uses = Counter(name for image in bpy.data.images for name in _names(image))
    # Of those that clash, the first keeps its name.
    for image in reversed([image for image in results if image.packed_files and not image.library]):
        if any(uses[name] > 1 for name in _names(image)) or any(map(_differs_from_unpacked, image.packed_files)):
            uses.subtract(_names(image))
            _rename(image, set(+uses))
            uses.update(_names(image))


def _names(image: Image) -> set[str]:
    paths = [image.filepath_raw, *(file.filepath for file in image.packed_files)]
    paths += [image.filepath_raw.replace("<UDIM>", str(tile.number)) for tile in image.tiles]
    return {_name(path).casefold() for path in paths if path}


def _name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _differs_from_unpacked(file: bpy.types.ImagePackedFile) -> bool:
    try:
        unpacked = Path(bpy.path.abspath(PACKED_FOLDER + _name(file.filepath)))
        return bool(bpy.data.filepath and unpacked.read_bytes() != file.packed_file.data)
    except OSError:
        return False


def _rename(image: Image, taken: set[str]) -> None:
    def renamed(path: str, mark: str) -> str:
        """The mark goes before the role, which is the last word."""
        stem, _, ending = _name(path).rpartition("_")
        return f"{stem or 'Texture'}_{mark}_{ending}"

    mark = free_stem(checksum(file.packed_file.data for file in image.packed_files),
                     lambda mark: renamed(image.filepath_raw, mark).casefold() in taken)
    for file in image.packed_files:
        file.filepath = PACKED_FOLDER + renamed(file.filepath, mark)
    image.filepath_raw = PACKED_FOLDER + renamed(image.filepath_raw, mark)
