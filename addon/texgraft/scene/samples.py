"""Samples with their maps: where each comes from, and their pixels as the engine takes them."""

import zlib
from collections.abc import Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from bpy.types import Image

from ..engine import Error
from ..engine.arrays import Array
from ..files import map_names, rasters
from . import pictures

# The position of each is its number in saved files, so new ones go last.
ROLES = ("color", "normal", "roughness", "height", "metallic", "occlusion", "opacity", "emission")
COLOURS = ("color", "emission")

_NEUTRAL = {"normal": (0.5, 0.5, 1), "roughness": (0.5,), "height": (0.5,), "metallic": (0,), "occlusion": (1,),
            "opacity": (1,), "emission": (0, 0, 0)}
_CONVENTIONS = {"normal_dx": "directx", "normal_gl": "opengl"}  # where both are there, the last is used

Maps = dict[str, Array]  # by role


@dataclass(frozen=True)
class Source:
    picture: "Image | Path"
    channel: int = 0  # of a grey map within its picture
    is_inverted: bool = False  # gloss for roughness


@dataclass
class Sample:
    sources: dict[str, Source] = field(default_factory=dict)  # by role
    normals: str = "auto"  # or "opengl" or "directx"
    group: str = ""  # the vertex group that says where it goes

    @property
    def picture(self) -> "Image | Path":
        return self.sources["color"].picture

    def colour_space(self, pixels: Array) -> str:
        """The name of the space that the colours are in. Empty leaves it to Blender's default for such a file."""
        if isinstance(self.picture, Path) or pixels.dtype.kind == "f":
            return ""
        return self.picture.colorspace_settings.name


def with_neighbours(picture: "Image | Path") -> Sample:
    """The sample that a picture belongs to, going by the names of the files beside it."""
    path = pictures.path_of(picture)
    if path is None or not path.is_file():
        return Sample({"color": Source(picture)})
    files = {kind: picture if file == path else file for kind, file in map_names.find_set(path).items()}
    sample = Sample()
    if "packed" in files:
        sample.sources = {role: Source(files["packed"], channel)
                          for channel, role in enumerate(("occlusion", "roughness", "metallic"))}
    if "gloss" in files:
        sample.sources["roughness"] = Source(files["gloss"], is_inverted=True)
    sample.sources.update({role: Source(files[role]) for role in ROLES if role in files})
    for kind, convention in _CONVENTIONS.items():
        if kind in files:
            sample.sources["normal"], sample.normals = Source(files[kind]), convention
    return sample


def convention_by_name(picture: "Image | Path") -> str:
    return _CONVENTIONS.get(map_names.kind_of(Path(picture.name)), "auto")


def read_all(samples: list[Sample], cache: dict[Any, Array]) -> Generator[str, None, list[Maps]]:
    """Every sample with the same maps, in the depth of the first, and with normals as Blender wants them."""
    sets = []
    for sample in samples:
        maps = {}
        for role in (role for role in ROLES if role in sample.sources):
            yield f"Reading {sample.sources[role].picture.name}"
            maps[role] = _read_map(sample, role, cache)
            _check_shape(sample, role, maps)
        sets.append(maps)
    for role in ROLES:
        present = [maps[role] for maps in sets if role in maps]
        # Packed maps carry these even where they say nothing.
        is_idle = role in ("metallic", "occlusion", "opacity") and all(
            abs(rasters.to_unit(np.array([pixels.min(), pixels.max()])) - _NEUTRAL[role]).max() < 0.02
            for pixels in present)
        for maps in sets if present else ():
            if is_idle:
                maps.pop(role, None)
            else:
                pixels = maps[role] if role in maps else neutral(role, maps["color"])
                maps[role] = rasters.with_depth(pixels, present[0].dtype, role in COLOURS)
    return sets


def neutral(role: str, like: Array) -> Array:
    return np.broadcast_to(np.array(_NEUTRAL[role], np.float32), (*like.shape[:2], len(_NEUTRAL[role])))


def as_options(sets: list[Maps], images: str = "sample", maps: str = "maps") -> dict[str, Any]:
    return {
        images: [one["color"] for one in sets] or None,
        maps: [{role: pixels for role, pixels in one.items() if role != "color"} for one in sets] or None,
    }


def plane(role: str, source: Source, pixels: Array) -> Array:
    """The part of a picture that a map takes up."""
    if role == "color":
        return pixels
    if role in ("normal", "emission"):
        return pixels[..., :3]
    grey = rasters.with_channels(pixels, 4 if source.channel == 3 else pixels.shape[2])[..., source.channel, None]
    return rasters.white(grey.dtype) - grey if source.is_inverted else grey


def _read_map(sample: Sample, role: str, cache: dict[Any, Array]) -> Array:
    source = sample.sources[role]
    key = _version(source.picture)
    if key is None or key not in cache:
        cache[key] = pictures.read(source.picture)
    pixels = plane(role, source, cache[key])
    if role == "normal" and (sample.normals == "directx" or sample.normals == "auto" and rasters.is_directx(pixels)):
        return rasters.green_flipped(pixels)
    return pixels


def _version(picture: "Image | Path") -> Any:
    """What tells this state of a picture from every other, or None if nothing does."""
    path = pictures.path_of(picture)
    if not isinstance(picture, Path) and (picture.is_dirty or picture.packed_file):
        return None if picture.is_dirty else (picture.name, zlib.crc32(picture.packed_file.data))
    return (path, path.stat().st_mtime_ns) if path and path.is_file() else None


def _check_shape(sample: Sample, role: str, maps: Maps) -> None:
    (height, width), (rows, columns) = maps["color"].shape[:2], maps[role].shape[:2]
    if abs(columns * height - rows * width) > max(width, height, rows, columns):
        raise Error(f"The {role} map '{sample.sources[role].picture.name}' is {columns} x {rows} pixels, not the shape "
                    f"of '{sample.picture.name}', {width} x {height}. Crop both alike, or remove the map.")
