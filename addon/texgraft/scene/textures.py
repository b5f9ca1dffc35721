"""Turns results into images that last: packed into the .blend, or written to a folder.

A result is always a new image and a new file. So nothing is overwritten, and undo has all that it needs.
"""

import itertools
import os
import shutil
import tempfile
from collections.abc import Generator, Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Image

from ..engine import Error
from ..engine.arrays import Array
from ..files import encoding, rasters, threads
from . import image_paths, pictures, samples
from .colours import Meaning

SINGLE = 0  # the tile number of an image that has no UDIM tiles
_FINGERPRINT = "texgraft_fingerprint"
_BLOCK_BYTES = 1 << 18  # small enough to stay in the cache


@dataclass
class Texture:
    """A result whose files wait in a temporary folder."""

    is_data: bool
    meaning: Meaning = Meaning()
    files: dict[int, Path] = field(default_factory=dict)  # by tile
    checksums: dict[int, str] = field(default_factory=dict)  # of the files

    def add(self, tile: int, pixels: Array, staging: Path) -> Generator[None, None, None]:
        """Work for `write`."""
        self.files[tile] = Path(tempfile.mkdtemp(dir=staging), "tile" + encoding.extension(pixels))
        yield from encoding.write(self.files[tile], pixels)
        with self.files[tile].open("rb") as file:
            self.checksums[tile] = image_paths.checksum(iter(lambda: file.read(_BLOCK_BYTES), b""))


def write(additions: Iterable[Generator[None, None, None]]) -> Generator[str, None, None]:
    """Adds tiles to their textures, side by side."""
    yield from threads.together(additions, "Packing")


def stage(
    made: dict[str, Texture], maps: samples.Maps, spaces: dict[str, str], tile: int, staging: Path,
) -> Generator[str, None, None]:
    """Adds one tile of the engine's result to the textures."""
    def add(role: str) -> Generator[None, None, None]:
        pixels, alpha = np.atleast_3d(maps[role]), "STRAIGHT"
        if role == "color" and samples.PACKED in maps:
            fourth = rasters.with_depth(np.atleast_3d(maps[samples.PACKED]), pixels.dtype)
            pixels, alpha = np.dstack([pixels[..., :3], fourth]), "CHANNEL_PACKED"
        elif pixels.dtype.kind == "f":  # as every reader of OpenEXR expects
            pixels, alpha = rasters.premultiplied(pixels), "PREMUL"
        made[role].meaning = Meaning(spaces.get(role, ""), alpha)
        yield from made[role].add(tile, pixels, staging)

    roles = [role for role in maps if role != samples.PACKED]
    for role in roles:
        made.setdefault(role, Texture(role not in samples.COLOURS))
    yield from write(map(add, sorted(roles, key=lambda role: -maps[role].nbytes)))


def check_folder(text: str) -> Path | None:
    """Where results go, or None to pack them."""
    if not text:
        return None
    if text.startswith("//") and not bpy.data.filepath:
        raise Error("The output folder is relative to a .blend that is not saved yet. Save it, or clear the folder.")
    folder = pictures.absolute(text)
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise Error(f"The folder '{folder}' cannot be written to. Choose another, or clear it to pack the results.")
    return folder


def create(
    name: str, textures: dict[str, Texture], folder_text: str, undo: ExitStack,
) -> Generator[str, None, dict[str, Image]]:
    """The images by role, with pauses between them. `undo` learns how to take back each thing that is made.

    Nothing uses them yet, so the caller checks that the user has not purged them meanwhile.
    """
    yield "Packing"
    folder, base = check_folder(folder_text), image_paths.file_stem(name)
    stem = _free_stem(base, textures, folder)
    images = {}
    for role, texture in textures.items():
        first = min(texture.files)
        home = folder or texture.files[first].parent
        home.mkdir(parents=True, exist_ok=True)
        for tile, file in texture.files.items():
            target = home / _file_name(stem, role, texture, tile)
            if folder:
                deliver(file, target, undo)
            else:
                file.replace(target)
        pattern = _file_name(stem, role, texture, "<UDIM>" if first else SINGLE)
        image = images[role] = bpy.data.images.load(str(home / _file_name(stem, role, texture, first)))
        undo.callback(_remove, image)
        # Taking a name that is in use may rename the other image.
        names = (f"{base}_{role}" + f".{number:03}" * bool(number) for number in itertools.count())
        image.name = next(name for name in names if name not in bpy.data.images)
        _set_colours(image, texture)
        if first:
            _set_tiles(image, sorted(texture.files), home / pattern)
        if folder is None:
            image.pack()
            for packed in image.packed_files:
                packed.filepath = image_paths.PACKED_FOLDER + Path(packed.filepath).name
            image.filepath_raw = image_paths.PACKED_FOLDER + pattern
        elif folder_text.startswith("//"):
            image.filepath_raw = bpy.path.relpath(str(home / pattern))
        image[_FINGERPRINT] = _fingerprint(image)
        yield "Packing"
    return images


def deliver(source: Path, target: Path, undo: ExitStack) -> None:
    """The target appears whole or not at all. It is a copy, since a moved file keeps the rights of its old folder."""
    partial = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        shutil.copyfile(source, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    undo.callback(target.unlink, missing_ok=True)


def mend_paths() -> None:
    """Results come to share a file name by being copied or appended, and some did from the start in release 1.0."""
    image_paths.mend(image for image in bpy.data.images if _FINGERPRINT in image)


def retire(replaced: Iterable[Image], successors: Iterable[Image]) -> None:
    """Drops earlier results that nothing uses and nobody painted on. Any other image is kept through saving."""
    users = bpy.data.user_map(subset=list(set(replaced)))
    for image in users:
        if any(not isinstance(user, (bpy.types.Screen, bpy.types.WindowManager)) for user in users[image]):
            continue
        if image.use_fake_user or image.is_dirty or image.get(_FINGERPRINT) != _fingerprint(image):
            image.use_fake_user = True
            continue
        name = image.name
        heir = next((new for new in successors if new.name.rpartition(".")[0] == name), None)
        if heir:
            show_instead(image, heir)
        bpy.data.images.remove(image)
        if heir:
            heir.name = name


def show_instead(old: Image, new: Image) -> None:
    for area in (area for screen in bpy.data.screens for area in screen.areas if area.type == "IMAGE_EDITOR"):
        if area.spaces.active.image == old:
            area.spaces.active.image = new


def _remove(image: Image) -> None:
    with suppress(ReferenceError):
        bpy.data.images.remove(image)


def _free_stem(base: str, textures: dict[str, Texture], folder: Path | None) -> str:
    in_use = image_paths.names_in_use()

    def is_taken(stem: str) -> bool:
        names = [_file_name(stem, role, texture, tile) for role, texture in textures.items() for tile in texture.files]
        return any(name.casefold() in in_use or folder and os.path.exists(folder / name) for name in names)

    if folder is None:
        sums = [each for texture in textures.values() for each in texture.checksums.values()]
        base += "_" + image_paths.checksum(map(str.encode, sums))
    return image_paths.free_stem(base, is_taken)


def _file_name(stem: str, role: str, texture: Texture, tile: int | str) -> str:
    return f"{stem}_{role}{f'.{tile}' if tile else ''}{next(iter(texture.files.values())).suffix}"


def _set_colours(image: Image, texture: Texture) -> None:
    # By role or by the sample's own name for it: an OCIO configuration need not have "sRGB" or "Non-Color".
    if texture.is_data:
        image.colorspace_settings.is_data = True
    elif texture.meaning.space:
        image.colorspace_settings.name = texture.meaning.space
    image.alpha_mode = texture.meaning.alpha


def _set_tiles(image: Image, numbers: list[int], pattern: Path) -> None:
    image.source = "TILED"
    image.filepath_raw = str(pattern)
    for number in set(numbers) - {tile.number for tile in image.tiles}:
        image.tiles.new(number)
    for tile in [tile for tile in image.tiles if tile.number not in numbers]:
        image.tiles.remove(tile)


def _fingerprint(image: Image) -> str:
    """Changes when Blender packs the image again after painting. A file in a folder is never removed anyway."""
    return " ".join(str(file.packed_file.size) for file in image.packed_files)
